"""Tables, notebooks and pictures. Users' text stays text in all of them."""

from xml.etree import ElementTree

import numpy as np
import pytest

import sandslash_compiler as ss
from sandslash_compiler.display import drawing
from sandslash_compiler.display.tables import text_table
from sandslash_compiler.frontend import builtin

MARKUP = "<i>$\\bad{$&"
ODD = ss.Pattern([("a", "b", MARKUP)], labels={"a": MARKUP, "b": "\x1b[2J"}, name=MARKUP)


def test_tables_align_and_group_digits():
    assert text_table(["name", "count"], [["東京", 1234567], ["a\x1b", 8]]).splitlines() == [
        "name       count",
        "東京   1,234,567",
        "a\\x1b          8",
    ]


def test_notebooks_get_well_formed_markup_with_text_escaped():
    local = ss.LocalCounts(np.array([MARKUP], object), np.array([[1]]), (MARKUP,), MARKUP)
    for shown in (
        ODD._repr_svg_(),
        ss.Counts([(ODD, 1)], MARKUP)._repr_html_(),
        local._repr_html_(),
    ):
        assert "<i>" not in shown
        assert MARKUP in "".join(ElementTree.fromstring(shown).itertext())


def test_a_long_result_is_cut_at_the_prompt_but_prints_whole():
    rows = [(ss.Pattern([(0, 1)], labels={0: label}), label) for label in range(100)]
    counts = ss.Counts(rows, "Some meaning")
    assert repr(counts).endswith("40 more rows") and len(str(counts).splitlines()) == 102


def test_no_line_runs_through_a_vertex():
    for pattern in (motif for size in range(2, 8) for motif in builtin.named_motifs(size)):
        dots, lines = drawing.draw(pattern)
        assert len(lines) == len(pattern.edges) and all(abs(dot.at) < 1.001 for dot in dots)
        for line in lines:
            points = np.linspace(line.start, line.end, 50)
            others = [dot.at for dot in dots if dot.at not in (line.start, line.end)]
            assert all(np.abs(points - at).min() > 0.2 for at in others), pattern.name


@pytest.mark.parametrize(
    ("subject", "order", "texts"),
    [
        (ODD, ["b", "a"], [MARKUP, "b\n#1", "a\n#2"]),
        ("a; without x { x -> a }", None, ["x"]),
        (ss.Counts([(ODD, 10**400), (ss.Pattern("300"), 0)], "Title"), None, ["1.00e400", "0"]),
        (ss.Counts([(ODD, 1234)], "Title", "support"), None, [MARKUP, "support 1,234"]),
        (ss.Counts([], "Title", "support"), None, ["Title: none"]),
        (ss.Counts([], "Title"), None, ["Title: none"]),
    ],
)
def test_pictures_hold_their_text(subject, order, texts, tmp_path):
    text = pytest.importorskip("matplotlib.text")
    figure = ss.plot(subject, tmp_path / "picture.png", order=order)
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
    assert set(texts) <= {each.get_text() for each in figure.findobj(text.Text)}


@pytest.mark.parametrize(
    "words",
    [
        "motifs 3 examples/graphs/friends.txt",
        "fsm examples/graphs/proteins.lg --min-support 30 --max-edges 1",
        "explain triangle",
    ],
)
def test_commands_draw(sandslash, words, tmp_path):
    pytest.importorskip("matplotlib")
    assert sandslash(*words.split(), "--plot", "picture.svg").status == 0
    assert ElementTree.parse(tmp_path / "picture.svg").getroot().tag.endswith("svg")

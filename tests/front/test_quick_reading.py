"""Plain patterns are read without lark, and huge ones are refused without reading them all."""

import random

import pytest

import sandslash_compiler as ss
from sandslash_compiler.frontend import graph_file, syntax
from sandslash_compiler.frontend.parser import parse
from sandslash_compiler.frontend.plain import read_plain

VERTICES = [*"abc01é" * 4, "a:x", "b : 07", "c:1.5", "a:*", "where", "pattern", "induced", "count"]
LINKS = [*["-", " - "] * 6, "->", " <- ", "<->", " !- ", "!->", "!<->", "--", " ", "-[x]-", "- >"]
ENDS = [";", "; ", "\n", "\r\n", "\r", ' # "c-d}\n', ";;", ",", "\x0c"]
FRAMES = ["%s"] * 3 + [
    "pattern p{%s}",
    "# c\npattern 5-x induced\n{ %s\n};\n",
    "pattern induced {%s}",
]


def test_a_plain_reading_is_the_grammars():
    pick, read = random.Random(1), 0
    for _ in range(3000):
        body = "".join(
            pick.choice(VERTICES) + pick.choice(LINKS if pick.random() < 0.75 else ENDS)
            for _ in range(pick.randint(0, 5))
        )
        text = pick.choice(FRAMES) % (body + pick.choice(VERTICES))
        if plain := read_plain(text):
            full, read = parse(text), read + 1
            assert plain == full, text
            assert plain.patterns[0].name == full.patterns[0].name, text
    assert read > 300


def test_a_plain_body_needs_no_lark(python):
    python(
        "import sys, sandslash_compiler as ss\n"
        "assert ss.Pattern('a-b-c-a; c -> d:red').size == 4\n"
        "assert 'lark' not in sys.modules"
    )


@pytest.mark.parametrize(
    ("opening", "row", "spoilt"),
    [
        ("", "{0} {1}\n", "1 2 3 4\n"),
        ("t 1 2\n", "v {0} 1\n", "?\n"),
        ("pattern p {\n", "v{0} - v{1}\n", "?\n"),
        ("a - ", "v{0} - ", "?\n"),
    ],
)
def test_a_huge_pattern_is_refused_before_its_end_is_read(opening, row, spoilt, tmp_path):
    rows = "".join(row.format(v, v + 1) for v in range(30_000))
    (path := tmp_path / "huge").write_text(opening + rows + spoilt)
    with pytest.raises(ss.InputError, match=r"huge:.*too (many|large)"):
        ss.Pattern(path)


def test_a_long_file_of_small_patterns_is_no_huge_pattern(monkeypatch):
    monkeypatch.setattr(syntax, "_LONG_TEXT", 0)
    monkeypatch.setattr(graph_file, "_FIRST_ROWS", 1)
    bodies = [f"{{ a{n} - b{n}; without x{n} {{ x{n} - a{n} }} }}" for n in range(300)]
    assert len(parse("".join(f"pattern p{n} {b}\n" for n, b in enumerate(bodies))).patterns) == 300
    assert len(parse(f"count {', '.join(bodies)}").statements[0].patterns) == 300
    assert graph_file.read_graph_patterns("1 2\n2 3\n3 4\n", "path", "edges", False)[0].size == 4


@pytest.mark.parametrize("how", ["sys.platform = 'win32'", "del os.register_at_fork"])
def test_a_system_that_is_not_supported_is_told_so(how, python):
    printed = python(
        f"import os, sys\nimport sandslash_compiler as ss, sandslash_compiler.cli as cli\n{how}\n"
        "sys.stderr = sys.stdout\n"
        "print(cli.main(['count', 'triangle', 'graph.txt']))\n"
        "try:\n    ss.count\nexcept ss.SandslashError as error:\n    print(error)"
    )
    command, status, library = printed.splitlines()
    assert command == library
    assert "not supported" in command
    assert status == "3"

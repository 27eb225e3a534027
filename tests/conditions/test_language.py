"""The language of conditions: what it reads, what it refuses, and which symmetries it keeps."""

import re

import pytest

import sandslash_compiler as ss
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.frontend.parser import parse

TRIANGLE, PATH = "a - b - c - a", "a - b - c"


@pytest.mark.parametrize(
    "text",
    [
        "where - in",
        "a:and - where",
        "where -> a; where -a.x < 5",
        "not - in; where not not.x > 1 and not == 3 and in in (3, 4)",
        "0 - 1 - 2; where 0.age > 1.5 and 1 == 007 and 1 < 0.x - (1.y - 3) * -2 <= 4",
        'a -[p]- b; where (b - a)."a b" != "x;}#"; where through(1, "a")',
        "edge - vertex; where edge.x > vertex.x",
    ],
)
def test_no_word_is_reserved_and_a_pattern_prints_as_it_reads(text):
    pattern = ss.Pattern(text)
    assert parse(text).patterns == (pattern,) == (ss.Pattern(str(pattern)),)
    assert len(pattern.conditions) == len(re.findall("; where", text))


@pytest.mark.parametrize(
    ("body", "where", "automorphisms"),
    [
        (TRIANGLE, "edge.w > 1 and vertex.x > 1", 6),
        (TRIANGLE, "a.x > 1 and 1.0 < b.x", 2),
        (TRIANGLE, "a.x > 1 and b.x > 2", 1),
        (TRIANGLE, "a.x == b.x and c.x == b.x", 6),
        (TRIANGLE, "a.x + b.x + c.x > 5", 6),
        (TRIANGLE, "a.x < b.x or b.x < c.x or c.x < a.x", 3),
        (TRIANGLE, "through(7)", 6),
        (PATH, "a.x < c.x", 1),
        (PATH, "abs(a.x - c.x) < 3", 2),
        (PATH, "a.x - c.x < 3 and a.x - c.x > -3", 2),
        (PATH, "(a - b).t * (c - b).t >= 2", 2),
        (PATH, "(a - b).t / (c - b).t >= 2", 1),
        (PATH, "a.k in ('x', 'y') and (c.k == 'y' or 'x' == c.k)", 2),
        (PATH, "not (a.x < 1 or c.x < 1)", 2),
        (PATH, "not a.x < 1 and c.x >= 1", 1),  # they differ on a missing value
        (PATH, "a in (1, 2) and (c == 2 or c == 1)", 2),
    ],
)
def test_a_symmetry_keeps_the_conditions_however_they_are_written(body, where, automorphisms):
    assert automorphism_count(ss.Pattern(body, where=where)) == automorphisms


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("a.x = 5", "equality is written =="),
        ("a.x", "expected a comparison"),
        ("a.x > 1 && b.x > 1", "write 'and'"),
        ("d.x > 1", "its vertices are a, b, c"),
        ("a == AVAL", r'needs quotes \("AVAL"\)'),
        ("a < b", "compare it with an id"),
        ("(a -> b).w > 1", r"no such edge; it has \(a - b\)"),
        ("1 < 2", "constants only"),
        ("a.x > 1e999", "too large"),
        ("(" * 5000 + "a.x > 1", "nested more than 40 deep"),
        ("not " * 5000 + "a.x > 1", "nested more than 40 deep"),
        ("a.x" + " + 1" * 5000 + " > 1", "nested more than 40 deep"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_pointed_at(where, message):
    with pytest.raises(ss.InputError, match=f"(?s){message}.*\\^"):
        ss.Pattern(PATH, where=where)


def test_a_file_names_the_line_of_a_fault(tmp_path):
    file = tmp_path / "rings.pat"
    file.write_text("pattern p {\n  a - b\n  where a.x >\n}\n")
    with pytest.raises(ss.InputError, match=r"rings\.pat:3: expected an attribute"):
        ss.run(file, [(0, 1)])
    file.write_text("pattern p {\n  a - b\n  where a.degre > 1\n}\n")
    with pytest.raises(ss.InputError, match=r"rings\.pat:3: .*did you mean 'degree'"):
        ss.run(file, [(0, 1)])

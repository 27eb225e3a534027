"""Formats that are not read. They are named, so that none is taken for an edge list."""

from __future__ import annotations

import re
from collections.abc import Callable

from sandslash_compiler.io.readers.text import Text, whole_numbers
from sandslash_compiler.io.tables.fields import FRACTION, is_integer, is_number, kind_of

_EXPORT = "which is not read; export the graph as GraphML, GML or an edge list"
_BY_THEIR_START = {
    r'(\{\s*("|$)|\[\s*([\[{(]|$))': f"JSON, {_EXPORT}",
    r"(?:\s|//.*|/\*(?s:.*?)\*/)*+(strict\s+)?(di)?graph\b[^{\n]*\s*\{": f"Graphviz DOT, {_EXPORT}",
    r"dl[\s,]+(n[rcm]?[\s=]+\d|format\b)": f"UCINET DL, {_EXPORT}",
    r"nodedef>": f"GDF, {_EXPORT}",
    r"version https://git-lfs": "a Git LFS pointer, not the file itself",
    r"pattern\s+\S+(\s+induced)?\s*\{": "a pattern file, which comes before the graph",
}

Rows = list[list[str]]


def refuse(text: Text, may_be_table: bool) -> None:
    """Raises an error if the file is in one. The user may have said that it is a table."""
    content = list(text.content())
    line, rows = content[0][0] if content else 1, [fields for _, fields in content]
    start = "\n".join(text.sample[line - 1 :]).lstrip()
    for pattern, what in _BY_THEIR_START.items():
        if re.match(pattern, start, re.I):
            raise text.error(line, f"this looks like {what}")
    if may_be_table or not rows:
        return
    if _are_printed_edges([" ".join(row) for row in rows]):
        raise text.error(line, "each edge is in brackets; remove them, and put it on its own line")
    if text.sample_is_whole and _are_two_long_rows(rows):
        raise text.error(
            line,
            "two long rows may be an edge_index, with a column for each edge; transpose them, or "
            "give --columns 1,2 if each row is an edge",
        )
    for what, is_such in _BY_THEIR_ROWS.items():
        if is_such(text, rows):
            raise text.error(
                line,
                f"this looks like {what}, {_EXPORT}. If it is an edge list, give --format edges",
            )


def _are_printed_edges(lines: list[str]) -> bool:
    """Whether it is `(1, 2)` or `[1, 2]` on each line, or many of those on one."""
    edge = r"[(\[][^()\[\]]*,[^()\[\]]*[)\]][ ,]*"
    return all(re.fullmatch(f"{edge}|(?:{edge}){{3,}}+", line) for line in lines)


def _are_two_long_rows(rows: Rows) -> bool:
    if len(rows) != 2:
        return False
    first, second = (whole_numbers(" ".join(row).replace(",", " ").split()) or [] for row in rows)
    return len(first) == len(second) > 4 and max(first + second) > 1


def _is_vf(text: Text, rows: Rows) -> bool:
    """The number of vertices; `number label` for each; then each one's count of edges, and them."""
    count = _lone_count(rows)
    vertices, after = rows[1 : count + 1], rows[count + 1 : count + 2]
    numbered = all(row[0] == str(number) for number, row in enumerate(vertices))
    return bool(vertices) and numbered and all(len(row) == 1 for row in after)


def _is_ri(text: Text, rows: Rows) -> bool:
    """`#name`; the number of vertices; a label for each; the number of edges; and the edges."""
    count = _lone_count(rows)
    is_named = text.sample[0].startswith("#") or text.source.ending[:3] in (".gf", ".ge")
    return is_named and count > 0 and all(len(row) == 1 for row in rows[: count + 2])


def _is_lgl(text: Text, rows: Rows) -> bool:
    """`# vertex`, and under it a line for each neighbour, perhaps with a weight."""
    lines = [line.split() for line in text.sample if line.strip()]
    heads = [fields[1:] for fields in lines if fields[0] == "#"]
    if lines[0][0] != "#" or any(len(head) != 1 for head in heads):
        return False
    if any(len(row) > 2 or not all(map(is_number, row[1:])) for row in rows):
        return False
    if text.source.ending == ".lgl":
        return True
    if not text.letters.isdisjoint(",;|") or kind_of(row[0] for row in rows) == FRACTION:
        return False
    if not all(len(row) == 2 and is_integer(row[1]) for row in rows):
        return True
    neighbours = {row[0] for row in rows}
    return len(heads) > 1 and lines[1][0] != "#" and any(name in neighbours for (name,) in heads)


def _is_glasgow(text: Text, rows: Rows) -> bool:
    """`a>b,label` for an arc, and `a,,label` for a vertex's label."""
    lines = [" ".join(row).split(",") for row in rows]
    arcs = [re.fullmatch(r"([^\s<>]*[^\s<>=-])>([^\s<>]+)", fields[0]) for fields in lines]
    labels = [fields for fields in lines if len(fields) == 3 and not fields[1] and fields[2]]
    sources, targets = ({arc[end] for arc in arcs if arc} for end in (1, 2))
    if sum(map(bool, arcs)) + len(labels) == len(lines) and sources:
        return (
            len(lines[0]) == 1
            or bool(labels)
            or not sources.isdisjoint(targets)
            or all(map(is_integer, sources))
        )
    return len(labels) > 1 and len({fields[0] for fields in labels}) == len(labels)


def _lone_count(rows: Rows) -> int:
    numbers = whole_numbers(rows[0])
    return numbers[0] if numbers and len(numbers) == 1 else 0


_BY_THEIR_ROWS: dict[str, Callable[[Text, Rows], bool]] = {
    "the format of VF2 and VF3": _is_vf,
    "the format of RI": _is_ri,
    "LGL": _is_lgl,
    "the Glasgow Subgraph Solver's CSV": _is_glasgow,
}

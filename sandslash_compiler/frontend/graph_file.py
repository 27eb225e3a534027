"""Patterns that are written as small graphs: edge lists, `t/v/e` queries and Peregrine's files."""

import re
from collections.abc import Callable
from itertools import islice, pairwise
from typing import NamedTuple

from sandslash_compiler.checks import located
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import MAX_VERTICES, SIZE_LIMITS, Clause, Draft
from sandslash_compiler.frontend.listed import usable_names
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.notes import note

_COMMENT = ("#", "%", "//")
_FIELD = re.compile(r'"([^"]*)"|([^\s,;]+)')
# A comment, or the attributes that networkx writes after an edge.
_TRAILER = re.compile(r"\s#\s.*|(?<=\s)\{('.*)?\}\s*$")
_PUNCTUATION = re.compile(r'[",;#{]')  # a line without any is split at its blanks
_LANGUAGE = re.compile(
    r"^(pattern|count|list|exists|mine|option|search) |(^| )-(?![0-9])|-( |$)|[<>!{\[]", re.I
)
_FIRST_ROWS = 2000
_HEADERS = (["source", "target"], ["from", "to"])
_PEREGRINE_WILDCARD = "-1"


class _FieldLine(NamedTuple):
    line: int
    fields: list[str]


class _Entry(NamedTuple):
    """A vertex with its label when there is one end, else an edge with its label."""

    line: int
    ends: tuple[str, ...]
    label: str | None = None
    anti: bool = False


def graph_format(text: str) -> str | None:
    """The format of a small graph file, `tve` or `edges`; None for the pattern language."""
    rows = [row.fields for row in _rows(text, 2)]
    if not rows or _LANGUAGE.search(" ".join(rows[0])):
        return None
    if any(fields[0].lower() == "v" and len(fields) > 2 for fields in rows):
        return "tve"
    bodies = all("-" in field[1:] for field in rows[0]) and ";" in text  # as in a-b; b-c
    return None if len(rows[0]) < 2 or bodies else "edges"


def read_graph_patterns(text: str, path: str, format: str, directed: bool) -> list[Pattern]:
    """The patterns in the text of a small graph file: one, or one for each `t` row."""
    # A whole graph, given by mistake, shows in its first rows.
    if text.count("\n") > _FIRST_ROWS:
        first, *_ = _graphs(_rows(text, _FIRST_ROWS), format)
        _refuse_too_many(_entries(first, format, path), path)
    return [_graph_pattern(rows, path, format, directed) for rows in _graphs(_rows(text), format)]


def _graphs(rows: list[_FieldLine], format: str) -> list[list[_FieldLine]]:
    """The rows of each graph. gSpan's last row, `t # -1`, opens none."""
    headers = (i for i, row in enumerate(rows[1:-1], 1) if row.fields[0] in ("t", "T"))
    bounds = [0, *(headers if format == "tve" else ()), len(rows)]
    return [rows[start:end] for start, end in pairwise(bounds)]


def _graph_pattern(rows: list[_FieldLine], path: str, format: str, directed: bool) -> Pattern:
    entries = _entries(rows, format, path)
    _refuse_too_many(entries, path)
    if format == "edges" and _may_open_with_counts(rows):
        note(
            f"{path}:{rows[0].line}: this row was read as an edge of the pattern; "
            "if it gives the numbers of vertices and edges, delete it"
        )
    if format == "tve":
        entries = _checked_query(rows, entries, path)
    return _pattern(entries, path, directed)


def _entries(rows: list[_FieldLine], format: str, path: str) -> list[_Entry]:
    entries = []
    try:
        for row in _without_headers(rows, format):
            entries += _READERS[format](row)
    except InputError:
        with located(path, row.line):
            raise
    return entries


def _refuse_too_many(entries: list[_Entry], path: str) -> None:
    if len({end for entry in entries for end in entry.ends}) > MAX_VERTICES:
        raise InputError(
            f"{path}: it has too many vertices, since {SIZE_LIMITS}; "
            "the pattern comes first, and then the graph"
        )


def _rows(text: str, limit: int | None = None) -> list[_FieldLine]:
    rows = (
        _FieldLine(number, _fields(line))
        for number, line in enumerate(text.splitlines(), 1)
        if not line.lstrip().startswith(_COMMENT)
    )
    return list(islice((row for row in rows if row.fields), limit))


def _fields(line: str) -> list[str]:
    if not _PUNCTUATION.search(line):
        return line.split()
    return [quoted or bare for quoted, bare in _FIELD.findall(_TRAILER.sub("", line))]


def _without_headers(rows: list[_FieldLine], format: str) -> list[_FieldLine]:
    if format == "edges" and rows and [field.lower() for field in rows[0].fields] in _HEADERS:
        return rows[1:]
    return rows


def _may_open_with_counts(rows: list[_FieldLine]) -> bool:
    """Whether the first row is the numbers of vertices and edges of the rest."""
    vertices = {end for row in rows[1:] for end in row.fields}
    return len(rows) > 1 and rows[0].fields == [str(len(vertices)), str(len(rows) - 1)]


def _edge_row(row: _FieldLine) -> list[_Entry]:
    if len(row.fields) != 2:
        raise InputError(
            f"a pattern's edge list has two vertices a row, but this row has {len(row.fields)} "
            "fields; for one of Peregrine's pattern files pass --pattern-format peregrine"
        )
    return [_Entry(row.line, tuple(row.fields))]


def _query_row(row: _FieldLine) -> list[_Entry]:
    match row.fields:
        case ["t" | "T", *_]:
            return []
        case ["v" | "V", vertex, *rest]:
            return [_Entry(row.line, (vertex,), rest[0] if rest else None)]
        case ["e" | "E", source, target, *rest]:
            return [_Entry(row.line, (source, target), rest[0] if rest else None)]
    raise InputError("a row of a query graph is 'v ID LABEL' or 'e SOURCE TARGET [LABEL]'")


def _peregrine_row(row: _FieldLine) -> list[_Entry]:
    fields, anti = row.fields, len(row.fields) % 2 == 1
    if not 2 <= len(fields) <= 5 or not all(re.fullmatch(r"-?[0-9]+", each) for each in fields):
        raise InputError(
            "a row of Peregrine's is 'u v' or 'u label v label', all integers, "
            "and one more integer marks an anti-edge"
        )
    if len(fields) < 4:
        return [_Entry(row.line, (fields[0], fields[1]), anti=anti)]
    return [
        _Entry(row.line, (vertex,), None if label == _PEREGRINE_WILDCARD else label)
        for vertex, label in (fields[0:2], fields[2:4])
    ] + [_Entry(row.line, (fields[0], fields[2]), anti=anti)]


_READERS: dict[str, Callable[[_FieldLine], list[_Entry]]] = {
    "edges": _edge_row,
    "tve": _query_row,
    "peregrine": _peregrine_row,
}
GRAPH_FORMATS = tuple(_READERS)


def _checked_query(rows: list[_FieldLine], entries: list[_Entry], path: str) -> list[_Entry]:
    declared = {entry.ends[0] for entry in entries if len(entry.ends) == 1}
    edges = [entry for entry in entries if len(entry.ends) == 2]
    for edge in edges:
        if missing := [end for end in edge.ends if end not in declared]:
            raise InputError(f"{path}:{edge.line}: the vertex {missing[0]} has no 'v' row")
    counts = rows and re.fullmatch(r"[tT] ([0-9]{1,9}) ([0-9]{1,9})", " ".join(rows[0].fields))
    if not counts:
        return entries
    # A header that does not give the number of vertices is a graph's id and its size.
    if int(counts[1]) == len(declared) and int(counts[2]) > len(edges):
        raise InputError(
            f"{path}:{rows[0].line}: the header promises {counts[2]} edges, but {len(edges)} "
            "follow; the file may be cut short"
        )
    if all(edge.label == "0" for edge in edges):  # in this dialect, padding and not a label
        return [entry._replace(label=None) if len(entry.ends) == 2 else entry for entry in entries]
    return entries


def _pattern(entries: list[_Entry], path: str, directed: bool) -> Pattern:
    """As in Peregrine, a vertex with only anti-edges is one that must not exist."""
    names = usable_names(end for entry in entries for end in entry.ends)
    edges = [entry for entry in entries if len(entry.ends) == 2]
    outside = {end for edge in edges for end in edge.ends}
    outside -= {end for edge in edges if not edge.anti for end in edge.ends}

    draft = Draft()
    clauses: dict[str, Clause] = {}
    try:
        for entry in sorted(entries, key=lambda entry: not outside.isdisjoint(entry.ends)):
            ends = [names[end] for end in entry.ends]
            clause = None
            for end in outside.intersection(entry.ends):
                clause = clauses[end] = clauses.get(end) or draft.without(names[end])
            if len(ends) == 1:
                draft.vertex(ends[0], entry.label, clause)
            else:
                anti = entry.anti and clause is None
                draft.edge(*ends, directed=directed, label=entry.label, anti=anti, clause=clause)
    except InputError:
        with located(path, entry.line):
            raise
    with located(path, entries[0].line if entries else 1):
        return Pattern.from_parts(**draft.finish())

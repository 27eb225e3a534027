"""Which of a table's first rows are its header and its titles."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sandslash_compiler.io.readers.scanner import BLANKS, Row, split
from sandslash_compiler.io.readers.text import is_comment
from sandslash_compiler.io.tables import names
from sandslash_compiler.io.tables.fields import MISSING_MARKS, TIME, is_integer, is_number, kind_of

_MAX_TITLES = 12


def is_tight_comment(line: str) -> bool:
    """Whether text follows a # or % at once, so that the line could be a row or a header."""
    start = line.lstrip()[:2]
    return len(start) == 2 and start[0] in "#%" and start[1] not in "#%" and not start[1].isspace()


def only_header_is_marked(rows: list[Row]) -> bool:
    """Whether no field but the very first starts with # or %, as in `#Drug,Gene`."""
    marked = [field for row in rows for field in row.fields[:2] if is_comment(field)]
    if len(rows) < 2 or marked != rows[0].fields[:1] or len(rows[0].fields) != len(rows[1].fields):
        return False
    ids = {field for row in rows[1:] for field in row.fields[:2]}
    return ids.isdisjoint(rows[0].fields[:2]) and not any(map(is_number, rows[0].fields))


def candidates(
    rows: list[Row], wanted: set[str], is_vertex: Callable[[str], bool]
) -> Iterator[int]:
    """Rows that may be the header, on the best evidence first."""
    tops = list(enumerate(rows[:_MAX_TITLES]))
    named = [len(wanted.intersection(map(names.plain, row.fields))) for _, row in tops]
    if any(named):
        yield named.index(max(named))
    if len(rows) > 1 and not is_vertex(rows[0].fields[0]) and _has_corner(rows, is_vertex):
        yield 0
    for evidence in (_names_ends, _stands_over_numbers, _reads_as_names):
        for at, row in tops:
            if is_vertex(row.fields[0]) or all(map(is_integer, row.fields[:2])):
                break
            below = [other.fields for other in rows[at + 1 :] if other.fields != row.fields]
            below = below[1:] if below and not "".join(below[0]).strip("-=:_") else below
            if evidence(row.fields, below) and _may_head(rows[: at + 1], below, evidence):
                yield at


def _has_corner(rows: list[Row], is_vertex: Callable[[str], bool]) -> bool:
    """Whether only the first row starts with an empty field, as under pandas' and R's row names."""
    top, firsts = rows[0].fields, [row.fields[0] for row in rows[1:]]
    if len(top) == 1 and is_vertex(firsts[0]):
        return all(len(row.fields) == 2 for row in rows[1:]) and rows[1].line == rows[0].line + 1
    if top[0] or not all(firsts) or not all(top[1:]):
        return False
    is_index = len(top) > 2 and len(set(top)) == len(top) and len(set(firsts)) == len(firsts)
    return is_index or not any(map(is_number, top))


def _reads_as_names(fields: list[str], below: list[list[str]]) -> bool:
    """Whether two or more fields end in words such as `id` and `name`, which their columns lack."""
    telling = [i for i, field in enumerate(fields) if names.is_about_edges(_head_noun(field))]
    if len(telling) < 2 or not below or any(map(is_number, fields)):
        return False
    return not any(names.is_about_edges(row[i]) for row in below for i in telling if i < len(row))


def _head_noun(field: str) -> str:
    """Its last word: `first gene` is a gene, and `Gene Wilder` is not."""
    return "".join(names.words(field)[-1:])


def _names_ends(fields: list[str], below: list[list[str]]) -> bool:
    """`node1,node2` is a header, unless the rows below hold the likes of `node3`."""
    pairs = names.end_pairs(fields)
    if not pairs:
        return False
    first, second = (names.words(fields[i]) for i in pairs[0])
    if shared := [word for word in first if word in second]:
        spelled = (names.words(field) for row in below for field in row[: max(pairs[0]) + 1])
        return not any([word for word in each if word in shared] == shared for each in spelled)
    return True


def _stands_over_numbers(fields: list[str], below: list[list[str]]) -> bool:
    if not below or any(map(is_number, fields[:2])):
        return False
    next_rows = [row for row in below[:5] if len(row) > 1]
    return any(
        name
        and not is_number(name)
        and name not in MISSING_MARKS
        and (column := [row[i] for row in next_rows if i < len(row) and row[i]])
        and (i < len(below[0]) and (all(map(is_number, column)) or _is_over_times(name, column)))
        for i, name in enumerate(fields)
    )


def _is_over_times(name: str, column: list[str]) -> bool:
    return column[0][0].isdigit() and kind_of(column) == TIME != kind_of([name])


def _may_head(top: list[Row], below: list[list[str]], evidence: object) -> bool:
    """Whether these rows, a header and the titles above it, can be left out without loss."""
    *titles, header = top
    ids = {field for row in below for field in row[:2]} - {""}
    if any(field in ids for row in top for field in row.fields[:2]):
        return False
    set_apart = bool(titles) and header.line > titles[-1].line + 1
    return (
        evidence is _names_ends
        or set_apart
        or all(len(row.fields) != len(header.fields) or is_comment(row.fields[0]) for row in titles)
    )


def count_titles(rows: list[Row]) -> int:
    """With no header, how many rows are titles: lone fields with a blank line after them."""
    for at, row in enumerate(rows[:-1][:_MAX_TITLES]):
        if len(row.fields) > 1 or is_number(row.fields[0]):
            break
        if rows[at + 1].line > row.line + 1:
            return at + 1
    return 0


def commented_header(above: list[str], delimiter: str, wanted: set[str]) -> Row | None:
    """The last comment above the rows, if it reads as a header rather than as prose."""
    written = [(number, line) for number, line in enumerate(above, 1) if line.strip()]
    if not written or not is_comment(written[-1][1]):
        return None
    number, line = written[-1]
    for row in split([line.lstrip().lstrip("#%").lstrip(" ")], delimiter):
        telling = wanted or names.end_pairs(row.fields) or is_tight_comment(line)
        if telling and not any(map(is_number, row.fields[:2])):
            return Row(number, row.fields)
    return None


def fitted(
    header: Row, rows: list[Row], delimiter: str, is_vertex: Callable[[str], bool]
) -> Row | None:
    """The header with a name for each column, or None if it is only a title."""
    fields = [header.fields[0].lstrip("#%").strip(), *header.fields[1:]]
    if delimiter == BLANKS and any("," in field for field in fields):
        fields = [name.strip() for name in " ".join(fields).split(",")]
    width = len(rows[0].fields) if rows else len(fields)
    numbered = all(row.fields[0] == str(i) for i, row in enumerate(rows, 1))
    named = len(rows) > 1 and all(is_number(field) for row in rows for field in row.fields[1:])
    named = named and not any(is_number(row.fields[0]) for row in rows)
    if len(fields) == width - 1 > 1 and (named or (numbered and len(rows) > 2)):
        fields.insert(0, "")  # R leaves its row names out of the header
    if len(fields) == 1 and width == 2 and is_vertex(rows[0].fields[0]):
        fields.insert(0, "")  # the same, in a table of labels
    fits = len(fields) == width if delimiter == BLANKS else len(fields) > 1
    return Row(header.line, fields) if fits else None


def is_subheading(row: Row, below: list[Row]) -> bool:
    """Whether a row under a header is a rule of dashes, or the units of columns of numbers."""
    if all(not field.strip("-=:_") for field in row.fields):
        return True
    if len(below) < 3 or any(map(is_number, row.fields)):
        return False
    return all(is_number(field) for other in below for field in other.fields[:2])

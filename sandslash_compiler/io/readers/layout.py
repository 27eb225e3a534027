"""The shape of a table, judged from its first lines: delimiter, titles, header and comments."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.delimiters import NAMES, find_delimiter, has_tuples
from sandslash_compiler.io.readers.scanner import BLANKS, Block, Comments, Row, Scanner, split
from sandslash_compiler.io.readers.text import Text, is_comment
from sandslash_compiler.io.request import Column
from sandslash_compiler.io.tables import names
from sandslash_compiler.io.tables.fields import MISSING_MARKS, is_integer, is_number

_EXPECTED = {"csv": ",", "tsv": "\t", "tab": "\t"}
_MAX_TITLES = 12
_ODD_ROWS_EXAMINED = 50  # in each block


class Layout(NamedTuple):
    """How a table is split, and where its header and its rows are."""

    text: Text
    delimiter: str
    comments: Comments
    header: Row | None
    rows: list[Row]  # the first rows of data
    first_line: int  # of the data
    groups: bool  # the ids are tuples in brackets
    usual_row: list[str]  # one of the commonest width
    warnings: list[str]

    @property
    def names(self) -> list[str]:
        """The names in the header, if there is one."""
        return self.header.fields if self.header else []

    @property
    def header_text(self) -> str:
        """The header's line, or nothing."""
        return self.text.sample[self.header.line - 1] + "\n" if self.header else ""

    @property
    def width(self) -> int:
        """The number of columns in the sample."""
        return max([2, len(self.names), *(len(row.fields) for row in self.rows)])

    @property
    def place(self) -> str:
        """The file and the line on which the table starts."""
        return f"{self.text.name}:{self.header.line if self.header else self.first_line}"

    def column(self, column: Column) -> int:
        """The index of the column that the user named."""
        return names.find_column(column, self.names, self.width, self.place)

    def without_first_row(self) -> Layout:
        """The layout of the same table when its first row turns out to be no data."""
        return self._replace(rows=self.rows[1:], first_line=self.rows[0].line + 1)

    def scanner(self, columns: Sequence[int] = ()) -> Scanner:
        """A scanner for these columns of the table, or for all of them."""
        return Scanner(self.delimiter, columns, self.comments, self.groups)

    def filled_columns(self) -> Iterator[int]:
        """Those that hold anything: a table may have a margin, or be aligned with doubled tabs."""
        columns = zip_longest(*(row.fields for row in self.rows))
        return (index for index, fields in enumerate(columns) if any(fields))

    def describe(self, columns: Sequence[int]) -> str:
        """What was detected, for the user."""
        chosen = [shown(self.names[i]) if i < len(self.names) else str(i + 1) for i in columns]
        return f"split at {NAMES[self.delimiter]}, columns {' and '.join(chosen)}"

    def texts(self, scanner: Scanner) -> list[str]:
        """The scanner's texts, less the apostrophes that keep formulas from spreadsheets."""
        texts = scanner.texts()
        if self.delimiter == BLANKS or "\0'" not in "\0".join(["", *texts]):
            return texts
        from sandslash_compiler.io.writers.formulas import restored

        plain = list(map(restored, texts))
        return plain if len(set(plain)) == len(plain) else texts

    def check_widths(self, block: Block, last_column: int, remedy: str) -> None:
        """Refuses rows whose further fields may be vertices, or pieces of a name."""
        usual = self.usual_row
        if self.delimiter != BLANKS and self.header:
            problem = "has more fields than the header; quote a field that holds the delimiter"
            unnamed_numbers = all(map(is_number, usual[len(self.names) :]))
            width = max(len(self.names), len(usual) * unnamed_numbers)
            block.refuse(self.text, block.widths > width, problem)
            return
        odd = np.flatnonzero(block.widths != len(usual))[:_ODD_ROWS_EXAMINED]
        for row, line in zip(odd, block.texts(odd) if len(odd) else (), strict=True):
            wider = max(
                [
                    usual,
                    *(each.fields for each in split([line], self.delimiter, groups=self.groups)),
                ],
                key=len,
            )
            if len(wider) > last_column + 1 and _are_alike(*wider[last_column : last_column + 2]):
                problem = f"has {block.widths[row]} fields where other rows have {len(usual)}"
                raise self.text.error(block.line(row), f"{shown(line)} {problem}; {remedy}")


def find_layout(
    text: Text,
    format: str | None = None,
    wanted: Sequence[Column] = (),
    is_vertex: Callable[[str], bool] = lambda _: False,
) -> Layout:
    """Judges the sample. Each line above the rows is a comment, the header, or gets a warning.

    A row that holds the `wanted` names is the header, and one that starts with a vertex is not.
    """
    lines = list(text.sample)
    declared = _declared_delimiter(lines)
    content = [line for line in lines if line.strip() and not is_comment(line)]
    tight = list(filter(_is_tight_comment, lines))
    delimiter = declared or text.source.delimiter or _delimiter(text, content or tight, format)
    groups = has_tuples(content)

    comments, rows = Comments.ALL, split(lines, delimiter, Comments.ALL, groups)
    if _marks_may_start_ids(rows, tight, delimiter):
        spaced = split(lines, delimiter, Comments.SPACED, groups)
        if not _only_header_is_marked(spaced):
            comments, rows = Comments.SPACED, spaced
        else:
            comments, rows = Comments.SPACED, spaced[1:]
    named = {names.plain(str(column)) for column in wanted if not names.is_position(column)}
    at = next(_header_candidates(rows, named, is_vertex), None)
    if at is None:
        at = _count_titles(rows)
        titles, rows = rows[:at], rows[at:]
        first_line = rows[0].line if rows else len(lines) + 1
        header = _commented_header(lines[: first_line - 1], delimiter, named)
        header = header and _fitted(header, rows, delimiter, is_vertex)
        if not header and first_line > 1 and _is_tight_comment(lines[first_line - 2]):
            first_line -= 1 if comments == Comments.ALL else 0  # the scanner counts it as doubtful
    else:
        top, titles, rows = rows[at], rows[:at], rows[at + 1 :]
        first_line = top.line + 1 + "".join(top.fields).count("\n")
        if not (header := _fitted(top, rows, delimiter, is_vertex)):
            titles.append(top)
    widths = [len(row.fields) for row in rows]
    usual = rows[widths.index(max(set(widths), key=widths.count))].fields if rows else []
    warnings = _account_for(titles, rows, text, delimiter)
    return Layout(text, delimiter, comments, header, rows, first_line, groups, usual, warnings)


def _declared_delimiter(lines: list[str]) -> str | None:
    """Excel's way to name the delimiter is a first line `sep=;`, which is blanked here."""
    if not lines or "sep=" not in lines[0][:5].lower():
        return None
    if declared := re.fullmatch(r'"?sep=([\t;,|])"?[\t;,|]*', lines[0], re.I):
        lines[0] = ""
    return declared[1] if declared else None


def _delimiter(text: Text, lines: list[str], format: str | None) -> str:
    if format == "tsv":
        return "\t"
    expected = _EXPECTED.get(format or text.source.ending[1:])
    delimiter = find_delimiter(lines, expected, insist=format == "csv")
    return "," if format == "csv" and delimiter == BLANKS else delimiter


def _is_tight_comment(line: str) -> bool:
    """Whether text follows a # or % at once, so that the line could be a row or a header."""
    start = line.lstrip()[:2]
    return len(start) == 2 and start[0] in "#%" and start[1] not in "#%" and not start[1].isspace()


def _only_header_is_marked(rows: list[Row]) -> bool:
    """Whether no field but the very first starts with # or %, as in `#Drug,Gene`."""
    marked = [field for row in rows for field in row.fields[:2] if is_comment(field)]
    if len(rows) < 3 or marked != rows[0].fields[:1] or len(rows[0].fields) != len(rows[1].fields):
        return False
    ids = {field for row in rows[1:] for field in row.fields[:2]}
    return ids.isdisjoint(rows[0].fields[:2]) and not any(map(is_number, rows[0].fields))


def _account_for(titles: list[Row], rows: list[Row], text: Text, delimiter: str) -> list[str]:
    """The warning about the lines that were skipped. One that may be an edge is an error."""
    ids = {field for row in rows for field in row.fields[:2]}
    for title in titles:
        words = re.split(r"[\s,;|]+", text.sample[title.line - 1].strip())
        is_pair = 1 < len(words) <= max(len(row.fields) for row in rows or titles)
        if is_pair and (all(map(is_integer, words[:2])) or not ids.isdisjoint(words[:2])):
            raise text.error(
                title.line,
                f"{shown(text.sample[title.line - 1])} is not split at {NAMES[delimiter]}, as the "
                "rows below are; mend it, or start it with # if it is no edge",
            )
    if not titles:
        return []
    lines = f"line {titles[0].line}" if len(titles) == 1 else f"{len(titles)} lines"
    return [f"skipped {lines} as a title: {shown(text.sample[titles[0].line - 1])}"]


def _are_alike(end: str, further: str) -> bool:
    if is_integer(end):
        return is_integer(further)
    return bool(further) and not is_number(further) and further[0] not in "#%{"


def _marks_may_start_ids(rows: list[Row], tight: list[str], delimiter: str) -> bool:
    """Hashtags are ids. Among numbers, or between blanks, `#a b` is more often a comment."""
    if not rows:
        return len(tight) > 1
    if delimiter != BLANKS:
        return len(tight) > len(rows) + 5 or not is_number(rows[-1].fields[0])
    return any(_is_tight_comment(field) for row in rows for field in row.fields[1:2])


def _header_candidates(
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
    """Whether two or more fields have words such as `id` and `name`, which their columns lack."""
    telling = [i for i, field in enumerate(fields) if names.is_about_edges(field)]
    if len(telling) < 2 or not below or any(map(is_number, fields)):
        return False
    return not any(names.is_about_edges(row[i]) for row in below for i in telling if i < len(row))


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
        and (i < len(below[0]) and all(map(is_number, column)))
        for i, name in enumerate(fields)
    )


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


def _count_titles(rows: list[Row]) -> int:
    """With no header, a title is a lone field with a blank line after it."""
    for at, row in enumerate(rows[:-1][:_MAX_TITLES]):
        if len(row.fields) > 1 or is_number(row.fields[0]):
            break
        if rows[at + 1].line > row.line + 1:
            return at + 1
    return 0


def _commented_header(above: list[str], delimiter: str, wanted: set[str]) -> Row | None:
    """The last comment above the rows, if it reads as a header rather than as prose."""
    written = [(number, line) for number, line in enumerate(above, 1) if line.strip()]
    if not written or not is_comment(written[-1][1]):
        return None
    number, line = written[-1]
    for row in split([line.lstrip().lstrip("#%").lstrip(" ")], delimiter):
        telling = wanted or names.end_pairs(row.fields) or _is_tight_comment(line)
        if telling and not any(map(is_number, row.fields[:2])):
            return Row(number, row.fields)
    return None


def _fitted(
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

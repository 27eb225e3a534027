"""The shape of a table, judged from its first lines: delimiter, titles, header and comments."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers import headers
from sandslash_compiler.io.readers.delimiters import NAMES, find_delimiter, has_tuples
from sandslash_compiler.io.readers.scanner import BLANKS, Block, Comments, Row, Scanner, split
from sandslash_compiler.io.readers.text import Text, is_comment
from sandslash_compiler.io.request import Column
from sandslash_compiler.io.tables import names
from sandslash_compiler.io.tables.fields import is_integer, is_number

_EXPECTED = {"csv": ",", "tsv": "\t", "tab": "\t"}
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
            found = split([line], self.delimiter, groups=self.groups)
            wider = max([usual, *(each.fields for each in found)], key=len)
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
    tight = list(filter(headers.is_tight_comment, lines))
    delimiter = declared or text.source.delimiter or _delimiter(text, content or tight, format)
    groups = has_tuples(content)

    comments, rows = Comments.ALL, split(lines, delimiter, Comments.ALL, groups)
    if _marks_may_start_ids(rows, tight, delimiter):
        spaced = split(lines, delimiter, Comments.SPACED, groups)
        comments = Comments.SPACED
        rows = spaced[1:] if headers.only_header_is_marked(spaced) else spaced
    named = {names.plain(str(column)) for column in wanted if not names.is_position(column)}
    at = next(headers.candidates(rows, named, is_vertex), None)
    if at is None:
        at = headers.count_titles(rows)
        titles, rows = rows[:at], rows[at:]
        first_line = rows[0].line if rows else len(lines) + 1
        header = headers.commented_header(lines[: first_line - 1], delimiter, named)
        header = header and headers.fitted(header, rows, delimiter, is_vertex)
        if not header and first_line > 1 and headers.is_tight_comment(lines[first_line - 2]):
            first_line -= 1 if comments == Comments.ALL else 0  # the scanner counts it as doubtful
    else:
        top, titles, rows = rows[at], rows[:at], rows[at + 1 :]
        first_line = top.line + 1 + "".join(top.fields).count("\n")
        if rows and not is_vertex(rows[0].fields[0]) and headers.is_subheading(rows[0], rows[1:]):
            titles.append(rows.pop(0))
            first_line = titles[-1].line + 1 + "".join(titles[-1].fields).count("\n")
        if not (header := headers.fitted(top, rows, delimiter, is_vertex)):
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
    return any(headers.is_tight_comment(field) for row in rows for field in row.fields[1:2])

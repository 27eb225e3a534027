"""Which character separates the fields of a table."""

from __future__ import annotations

import re

from sandslash_compiler.io.readers.scanner import BLANKS

NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", BLANKS: "blanks"}
_QUOTED = r'(?<![^\s,;|])"(?:[^"]|"")*+"(?![^\s,;|])'
_JUDGED_LINES = 30

Tables = dict[str, list[list[str]]]  # the rows, as each delimiter would split them


def has_tuples(lines: list[str]) -> bool:
    """Whether the ids are in brackets, as networkx writes those of a lattice: `(0, 1) (1, 1)`."""
    starts = [line for line in lines[:_JUDGED_LINES] if line.lstrip()[:1] == "(" and "," in line]
    return 2 * len(starts) > len(lines[:_JUDGED_LINES])


def find_delimiter(lines: list[str], expected: str | None, insist: bool = False) -> str:
    """The delimiter of these lines, which hold no comments. What is in quotes does not count.

    `expected` is what the file's name suggests, and wins a doubt. With `insist`, it wins a tie too.
    """
    lines = _masked(lines)
    tables = {mark: [_fields(line, mark) for line in lines] for mark in NAMES}
    if any(map(_mixes_blanks, tables["\t"])):
        del tables["\t"]  # tabs in some places, and blanks in others
    # Titles and headers come first, so later rows say more.
    tables = {delimiter: rows[len(rows) // 3 :] for delimiter, rows in tables.items()}
    shares = {
        delimiter: sum(len(row) > 1 for row in rows) / len(rows)
        for delimiter, rows in tables.items()
        if rows and delimiter != BLANKS
    }
    # A rare character is someone's text, and a common one is the delimiter, even if rows lack it.
    usual = [delimiter for delimiter, share in shares.items() if share >= 0.5]
    usual.sort(key=lambda mark: (-round(shares[mark], 1), not (insist and mark == expected)))
    for delimiter in usual:
        rivals = [other for other in usual if other != delimiter and delimiter != "\t"]
        if not _is_within_fields(delimiter, tables, rivals, expected):
            return delimiter
    is_present = expected and any(expected in line for line in lines)
    if expected and is_present and not any(len(row) > 1 for row in tables[BLANKS]):
        return expected
    return BLANKS


def _masked(lines: list[str]) -> list[str]:
    """The first lines, with a plain word for each quoted field, dict and tuple."""
    text = "\n".join(lines)
    if '"' in text:
        text = re.sub(_QUOTED, "x", text)
    if "{" in text:  # networkx's dict of attributes
        text = re.sub(r"(?m)\{.*\}$", "x", text)
    if has_tuples(lines):
        for _ in range(3):  # tuples of tuples
            text = re.sub(r"\([^()\n]*\)", "x", text)
    return text.split("\n")[:_JUDGED_LINES] if lines else []


def _fields(line: str, delimiter: str) -> list[str]:
    if delimiter == BLANKS:
        return line.split()
    fields = [field.strip() for field in line.split(delimiter)]
    while len(fields) > 1 and not fields[-1]:
        fields.pop()
    return fields


def _mixes_blanks(row: list[str]) -> bool:
    """Whether a row that was split at tabs has numbers with blanks between, where an end is due."""
    if len(row) > 1 and row[0].isdecimal():
        words = row[1].split()
        return len(words) > 1 and all(word.strip("0123456789.-+e") == "" for word in words)
    return _is_two_integers(row[0])


def _is_two_integers(field: str) -> bool:
    words = [word.removeprefix("-") for word in field.split()[:2]]
    return len(words) == 2 and all(map(str.isdecimal, words))


def _is_within_fields(
    delimiter: str, tables: Tables, rivals: list[str], expected: str | None
) -> bool:
    """Whether what comes before the delimiter is itself a row, as in `1 2 0,5`."""
    firsts = [row[0] for row in tables[delimiter]]
    if all(map(_is_two_integers, firsts)):
        # Spreadsheets may set thousands apart with blanks: `1 200;7;8`.
        is_wide = all(len(row) > 2 for row in tables[delimiter])
        return not (is_wide and all(re.fullmatch(r"\d{1,3}( \d{3})+", first) for first in firsts))
    if any(all(first.count(rival) > 1 for first in firsts) for rival in rivals):
        return True
    if delimiter == expected or delimiter == "\t":
        return False
    if delimiter == "|":  # as in `sp|P1 sp|P2`
        widths = set(map(len, tables[BLANKS]))
        bare = all("|" not in row for row in tables[BLANKS])
        return bare and len(widths) == 1 and 1 not in widths
    return expected is None and all(len(first.split()) > 2 for first in firsts)

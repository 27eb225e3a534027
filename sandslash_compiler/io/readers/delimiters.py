"""Which character separates the fields of a table."""

from __future__ import annotations

import re
from collections import Counter

from sandslash_compiler.io.readers.scanner import BLANKS, split

NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", BLANKS: "blanks"}
_TWO_INTEGERS = re.compile(r"-?\d+[ \t]+-?\d+(\s|$)")
_JUDGED_LINES = 30


def find_delimiter(lines: list[str], expected: str | None) -> str:
    """`lines` hold no comments. `expected` is what the file's name suggests, and wins a doubt."""
    lines = lines[:_JUDGED_LINES]
    tables = {
        delimiter: [row.fields for row in split(lines, delimiter)]
        for delimiter in NAMES
        if any(delimiter in line for line in lines)
    }
    # Titles and headers come first, so later rows say more.
    tables = {delimiter: rows[len(rows) // 3 :] for delimiter, rows in tables.items()}
    shares = {
        delimiter: sum(len(row) > 1 for row in rows) / len(rows)
        for delimiter, rows in tables.items()
        if rows and delimiter != BLANKS
    }
    # A rare character is someone's text, and a common one is the delimiter, even if rows lack it.
    usual = [delimiter for delimiter, share in shares.items() if share >= 0.5]
    for delimiter in sorted(usual, key=lambda delimiter: -round(shares[delimiter], 1)):
        rivals = [other for other in usual if other != delimiter and delimiter != "\t"]
        if not _is_within_fields(delimiter, tables, rivals, expected):
            return delimiter
    if expected and expected in tables and not any(len(row) > 1 for row in tables[BLANKS]):
        return expected
    return BLANKS


def _is_within_fields(
    delimiter: str, tables: dict[str, list[list[str]]], rivals: list[str], expected: str | None
) -> bool:
    """Whether what comes before the delimiter is itself a row, as in `1 2 0,5`."""
    firsts = [row[0] for row in tables[delimiter]]
    pairs = [bool(_TWO_INTEGERS.match(first)) for first in firsts]
    if all(pairs) or (delimiter == "\t" and any(pairs)):
        return True
    if any(all(first.count(rival) > 1 for first in firsts) for rival in rivals):
        return True
    if delimiter == expected or delimiter == "\t":
        return False
    widths = Counter(map(len, tables[BLANKS]))
    if delimiter == "|":  # as in `sp|P1 sp|P2`
        bare = all("|" not in row for row in tables[BLANKS])
        return bare and len(widths) == 1 and 1 not in widths
    return expected is None and all(len(first.split()) > 2 for first in firsts)

"""Signs that a table which reads as an edge list is not the one that its owner has in mind."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import filterfalse, islice

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.layout import MISSING_MARKS, Layout, is_integer, is_number
from sandslash_compiler.io.readers.scanner import Comments
from sandslash_compiler.io.readers.text import shown
from sandslash_compiler.io.summary import counted

_ZERO_OR_ONE = re.compile(r"[01](\.0*(e\+00)?)?")
_THOUSANDS = re.compile(r"[,. ](?<=\d.)(?=\d{3}\b)")
_EXPONENT = re.compile(r"\0(-?\d(\.\d+)?e\+\d+)(?=\0)")
_FINAL_POINT = re.compile(r"\.0*\0")
_MARKED = re.compile(r"\0([#%][^\0]*)")
_ROWS_TO_JUDGE = 4
_MAX_STRAYS = 10


def refuse_other_shapes(layout: Layout) -> None:
    """Matrices and triples, whose first two columns would give a graph, though a wrong one."""
    rows = [row.fields for row in layout.rows]
    if len(rows) < 3 or min(map(len, rows)) < 3:
        return
    if _is_matrix(layout, rows):
        raise InputError(
            f"{layout.place}: this looks like an adjacency matrix, not a row for each edge; in "
            "Python, pass it to Graph.from_scipy. If it is an edge list, give --columns 1,2"
        )
    first, middle, last = ({row[i] for row in rows} for i in range(3))
    unnamed_triples = not layout.header and len(rows) >= _ROWS_TO_JUDGE
    if unnamed_triples and not middle & (first | last) and not all(map(is_number, last)):
        few_relations = 2 * len(middle) <= min(len(first), len(last))
        if first & last or few_relations:
            raise InputError(
                f"{layout.place}: the second column looks like a relation, not a vertex; give "
                "--columns 1,3 (and --edge-label-column 2), or else --columns 1,2"
            )


def _is_matrix(layout: Layout, rows: list[list[str]]) -> bool:
    top, *below = [layout.names, *rows] if layout.header else rows
    if len(top) > 3 and top[1:4] == [row[0] for row in below[:3]] and not is_number(top[0]):
        return True  # the rows and the columns have the same names
    width = len(rows[0])
    square = len(rows) == width if layout.text.sample_is_whole else len(rows) <= width
    if not square or any(len(row) != width for row in rows):
        return False
    if all(_ZERO_OR_ONE.fullmatch(field) for row in rows for field in row):
        return True
    places = range(len(rows))
    symmetric = all(rows[i][j] == rows[j][i] for i in places for j in range(i))
    return symmetric and all(rows[i][i].strip("0.e+") == "" for i in places)


def doubts_about(raw: RawGraph, layout: Layout, doubtful_comments: int) -> Iterator[str]:
    if not len(raw.pairs):
        yield "it has no rows of edges"
    if doubtful_comments:
        yield f"skipped {counted(doubtful_comments, 'line')} that began with # or % and no space"
    if raw.ids.dtype != object:
        return
    ids = raw.ids.tolist()
    joined = "\0".join(["", *ids, ""])
    # Ids are numbered by first mention, so the first row holds 0 and 1.
    may_be_header = not layout.header and not any(map(is_number, ids[:2]))
    if may_be_header and 2 < len(ids) < 2 * len(raw.pairs) and raw.pairs[1:].min() > 1:
        yield (
            f"line {layout.first_line} was read as an edge, though no other row has its ids "
            f"(if it is a header, give --columns {shown(','.join(ids[:2]))})"
        )
    elif stray := _stray_text(ids):
        yield f"{shown(stray)} was read as a vertex, though nearly all the other ids are integers"
    elif marks := MISSING_MARKS.intersection(ids):
        yield f"{shown(min(marks))} was read as a vertex, not as a missing value"
    if layout.comments == Comments.SPACED and (marked := _MARKED.search(joined)):
        yield f"{shown(marked[1])} was read as a vertex (a comment needs a space after its mark)"
    if twins := _look_alikes(ids, joined):
        yield f"{shown(twins[0])} and {shown(twins[1])} look alike, but were kept apart"


def _stray_text(ids: list[str]) -> str | None:
    texts = list(islice(filterfalse(is_integer, ids), _MAX_STRAYS + 1))
    return texts[0] if texts and len(texts) <= min(_MAX_STRAYS, len(ids) // 10) else None


def _look_alikes(ids: list[str], joined: str) -> tuple[str, str] | None:
    """Two ids that differ only in case, in how accents are stored, or in how a number is spelt."""
    folded = unicodedata.normalize("NFKC", joined).casefold()
    for unseen in "\u200b\u200e\u00ad":
        folded = folded.replace(unseen, "")
    folded = _FINAL_POINT.sub("\0", _THOUSANDS.sub("", folded))
    if "e+" in folded:
        folded = _EXPONENT.sub(lambda number: f"\0{float(number[1]):.17g}", folded)
    if folded == joined or len(set(forms := folded.split("\0")[1:-1])) == len(ids):
        return None
    first: dict[str, str] = {}
    twins = ((first.setdefault(form, name), name) for form, name in zip(forms, ids, strict=True))
    return next((one, other) for one, other in twins if one != other)

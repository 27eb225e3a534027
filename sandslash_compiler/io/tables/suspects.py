"""Format warnings about ids of text: a header among them, missing values, and look-alikes."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import filterfalse, islice

from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.tables.fields import MISSING_MARKS, is_integer, is_number

_THOUSANDS = re.compile(r"[,. ](?<=\d.)(?=\d{3}\b)")
_EXPONENT = re.compile(r"\0(-?\d(\.\d+)?e\+\d+)(?=\0)")
_FINAL_POINT = re.compile(r"\.0*\0")
_MARKED = re.compile(r"\0([#%][^\0]*)")
_MAX_STRAYS = 10


def suspect_ids(raw: RawGraph, first_line: int | None, marks_start_ids: bool) -> Iterator[str]:
    """The warnings about a graph with ids of text. `first_line` is None if there is a header."""
    ids = raw.ids.tolist()
    joined = "\0".join(["", *ids, ""])
    # Ids are numbered by first mention, so the first row holds 0 and 1.
    may_be_header = first_line and not any(map(is_number, ids[:2]))
    if may_be_header and 2 < len(ids) < 2 * len(raw.pairs) and raw.pairs[1:].min() > 1:
        yield (
            f"line {first_line} was read as an edge, though no other row has its ids "
            f"(if it is a header, give --columns {shown(','.join(ids[:2]))})"
        )
    elif stray := _stray_text(ids):
        yield f"{shown(stray)} was read as a vertex, though nearly all the other ids are integers"
    elif marks := MISSING_MARKS.intersection(ids):
        yield f"{shown(min(marks))} was read as a vertex, not as a missing value"
    if marks_start_ids and (marked := _MARKED.search(joined)):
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

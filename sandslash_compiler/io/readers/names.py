"""What the names in a header say about a table's columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import permutations

from sandslash_compiler.errors import InputError
from sandslash_compiler.io.readers.request import Column
from sandslash_compiler.io.readers.text import shown


def _pairs(text: str) -> set[tuple[str, ...]]:
    return {tuple(pair.split("/")) for pair in text.split()}


_ROLES = _pairs(
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest "
    "origin/destination start/end parent/child sender/receiver sender/recipient bait/prey "
    "ego/alter regulator/target tf/target subject/object left/right pre/post"
)
_SIDES = _pairs("1/2 0/1 a/b x/y u/v i/j one/two")
_VERTEX_NOUNS = re.compile(
    "node|vertex|id|name|gene|protein|interactor|symbol|user|person|character|author|actor|item|"
    "entity|col|column|v"
)
_ABOUT_AN_EDGE = re.compile(
    "id|index|row|no|number|unnamed|0|edge|link|interaction|relation|relationship|predicate|type|"
    "kind|weight|score|count|time|timestamp|date|year|label|notes?|comments?"
)
_SECOND_MODE = re.compile("(item|movie|film|product|paper|book|song|group|event)( id)?")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")
_MAX_COMPARED = 100


def words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def end_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns that are named as the two ends of an edge, source first."""
    split_names = [words(name) for name in names[:_MAX_COMPARED]]
    found = []
    for (i, first), (j, second) in permutations(enumerate(split_names), 2):
        if len(first) == len(second):
            differing = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
            if len(differing) == 1 and (
                differing[0] in _ROLES
                or (differing[0] in _SIDES and any(map(_VERTEX_NOUNS.fullmatch, first)))
            ):
                found.append((i, j))
    leading = tuple(role for name in split_names[:2] for role in _roles(name))
    return found or [(0, 1)] * (leading in _ROLES)


def _roles(name: list[str]) -> list[str]:
    """`Target gene` is a target. A name with more to say, or less, has no one role."""
    rest = [word for word in name if not _VERTEX_NOUNS.fullmatch(word)]
    return rest if len(rest) == 1 else []


def names_two_modes(first: str, second: str) -> bool:
    """Whether the columns hold different kinds of thing, as `user_id` and `item_id` do."""
    kinds = " ".join(words(first)), " ".join(words(second))
    return bool(_SECOND_MODE.fullmatch(kinds[1])) and kinds[1].split()[0] not in kinds[0]


def choose_ends(names: Sequence[str], place: str) -> tuple[int, int]:
    """The columns that hold the ends. Unnamed ones at the left are row numbers, or a margin."""
    first = next((i for i, name in enumerate(names[:-1]) if name), 0)
    leading = first, first + 1
    pairs = end_pairs(names)
    if leading[::-1] in pairs:
        return first + 1, first
    if len(names) - first == 2 and words(names[-1]) == ["weight"]:
        raise InputError(f"{place}: a column of vertices is missing; or else give --columns 1,2")
    if leading in pairs or len(names) - first <= 2:
        return leading
    no_ends = {i for i in leading if all(map(_ABOUT_AN_EDGE.fullmatch, words(names[i])))}
    if not pairs and not no_ends:
        return leading
    if len(pairs) == 1:
        (i, j), *_ = pairs
        if set(leading) <= {i, j, *no_ends} or (j == i + 1 and words(names[i]) == ["source"]):
            return i, j
    i, j = pairs[0] if pairs else (first + 1, first + 2)
    raise InputError(
        f"{place}: it is unclear which columns hold the vertices: the first two are "
        f"{shown(names[first])} and {shown(names[first + 1])}. Name the two with --columns, "
        f"as in --columns {shown(f'{names[i]},{names[j]}')}"
    )


def plain(name: str) -> str:
    """A name as it is compared: in any letter case, and with or without a header's #."""
    return name.lstrip("#%").strip().casefold()


def is_position(column: Column) -> bool:
    return isinstance(column, int) or bool(re.fullmatch(r"[0-9]{1,6}", column))


def find_column(column: Column, names: Sequence[str], width: int, place: str) -> int:
    """A name wins over a position, and an exact name over one in another case."""
    if isinstance(column, str):
        for found in (
            [i for i, name in enumerate(names) if name == column],
            [i for i, name in enumerate(names) if plain(name) == plain(column)],
        ):
            if len(found) > 1:
                raise InputError(
                    f"{place}: several columns are named {shown(column)}; give its position, from 1"
                )
            if found:
                return found[0]
    if is_position(column) and 1 <= int(column) <= width:
        return int(column) - 1
    known = ", ".join(map(shown, names[:40])) if names else f"unnamed: use 1 to {width}"
    raise InputError(f"{place}: there is no column {shown(str(column))}; the columns are {known}")

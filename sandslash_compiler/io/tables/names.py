"""What the names in a header say about a table's columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import permutations

from sandslash_compiler.errors import InputError
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.request import Column


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _pairs(text: str) -> set[tuple[str, ...]]:
    return {tuple(pair.split("/")) for pair in text.split()}


_ROLES = _pairs(
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest "
    "origin/destination start/end parent/child sender/receiver sender/recipient bait/prey "
    "ego/alter regulator/target tf/target subject/object left/right pre/post regulator/regulated"
)
_SIDES = _pairs("1/2 0/1 a/b x/y u/v i/j one/two")
_USUAL_NAMES = ((["source"], ["target"]), (["src"], ["dst"]), (["from"], ["to"]))
_LETTERS = (["i", "j"], ["u", "v"])
_VERTEX_NOUNS = _set(
    "node vertex id name gene protein interactor symbol user person character author actor item "
    "entity col column v neuron"
)
_ABOUT_AN_EDGE = _set(
    "id index row no number unnamed 0 edge link interaction relation relationship predicate type "
    "kind weight score count t time timestamp date datetime year label note notes comment comments"
)
_HEADER_WORDS = (_VERTEX_NOUNS | _ABOUT_AN_EDGE | _set("rating value amount")) - _set("0 t v no")
_SECOND_MODE = (
    "(item|movie|film|product|paper|book|song|group|event|store|shop|business|venue|artist|tag|"
    "recipe|course|disease|pollinator)( id)?"
)
_WORD = r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+"
_MAX_COMPARED = 100


def words(name: str) -> list[str]:
    """The words of a name in lower case: `sourceID` and `source_id` have the same."""
    return [word.lower() for word in re.findall(_WORD, name)]


def end_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns that are named as the two ends of an edge, source first."""
    # Neo4j writes `person:START_ID(People)`, and RegulonDB `1)regulatorId`.
    bare = (
        re.sub(r"(?i).*:(START_ID|END_ID).*|^\d+\)", r"\1", name) for name in names[:_MAX_COMPARED]
    )
    split_names = list(map(words, bare))
    found = []
    for (i, first), (j, second) in permutations(enumerate(split_names), 2):
        if len(first) == len(second):
            differing = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
            if len(differing) == 1 and (
                differing[0] in _ROLES
                or (differing[0] in _SIDES and _VERTEX_NOUNS.intersection(first))
            ):
                found.append((i, j))
    leading = tuple(role for name in split_names[:2] for role in _roles(name))
    return [(0, 1)] if not found and leading in _ROLES else found


def _roles(name: list[str]) -> list[str]:
    """`Target gene` is a target. A name with more to say, or less, has no one role."""
    rest = [word for word in name if word not in _VERTEX_NOUNS]
    return rest if len(rest) == 1 else []


def names_two_modes(first: str, second: str) -> bool:
    """Whether the columns hold different kinds of thing, as `user_id` and `item_id` do."""
    spaces = [re.search(r"(?i):(?:START|END)_ID\((.*)\)", name) for name in (first, second)]
    if spaces[0] and spaces[1]:  # Neo4j's id spaces
        return spaces[0][1] != spaces[1][1]
    kinds = " ".join(words(first)), " ".join(words(second))
    return bool(re.fullmatch(_SECOND_MODE, kinds[1])) and kinds[1].split()[0] not in kinds[0]


def is_about_an_edge(name: str) -> bool:
    """Whether a column of this name holds a weight, a time, a row number or the like."""
    return _ABOUT_AN_EDGE.issuperset(words(name)) and name != "0"  # but `Unnamed: 0` is


def is_about_edges(name: str) -> bool:
    """Whether the name has a word that headers of edge lists use, and a matrix's would not."""
    return any(word in _HEADER_WORDS for word in words(name))


def is_series(names: Sequence[str]) -> bool:
    """Whether three or more columns differ only in a number, as a matrix's `V1`, `V2`, `V3` do."""
    stems = {name.rstrip("0123456789") for name in names[1:]}
    return len(names) > 3 and len(stems) == 1 and all(name[-1:].isdigit() for name in names[1:])


def choose_ends(names: Sequence[str]) -> tuple[tuple[int, int], bool]:
    """The likeliest columns for the ends, and whether the names leave no doubt of them.

    Unnamed columns at the left are row numbers, or a margin.
    """
    first = next((i for i, name in enumerate(names[:-1]) if name), 0)
    leading = first, first + 1
    pairs = end_pairs(names) or lettered_pairs(names)
    if leading[::-1] in pairs:
        return (first + 1, first), True
    if leading in pairs or len(names) - first <= 2:
        return leading, len(names) - first != 2 or words(names[-1]) != ["weight"]
    no_ends = {i for i in leading if is_about_an_edge(names[i])}
    if not pairs and not no_ends:
        return leading, True
    if len(pairs) == 1:
        (i, j), *_ = pairs
        is_usual = (words(names[i]), words(names[j])) in _USUAL_NAMES
        if is_usual or set(leading) <= {i, j, *no_ends} or ":start_id" in names[i].lower():
            return (i, j), True
        if j == i + 1 and words(names[i]) == ["source"]:
            return (i, j), True
    return pairs[0] if pairs else (first + 1, first + 2), False


def lettered_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """`i,j` and `u,v`. These name the ends in a header, but do not show that a row is one."""
    lowered = [name.lower() for name in names[:_MAX_COMPARED]]
    return [(i, i + 1) for i in range(len(lowered)) if lowered[i : i + 2] in _LETTERS]


def plain(name: str) -> str:
    """A name as it is compared: in any letter case, and with or without a header's #."""
    return name.lstrip("#%").strip().casefold()


def is_position(column: Column) -> bool:
    """Whether the user gave the column as a number."""
    return isinstance(column, int) or bool(re.fullmatch(r"[0-9]{1,6}", column))


def find_column(column: Column, names: Sequence[str], width: int, place: str) -> int:
    """The index of a column. A name wins over a position, and exact case over another."""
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

"""A number for each of some patterns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from sandslash_compiler.checks import brief, did_you_mean
from sandslash_compiler.errors import InputError
from sandslash_compiler.extras import require
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.results.pattern_table import PatternTable


class MissingPatternError(InputError, KeyError):
    """A result was asked for a pattern that it does not hold."""

    __str__ = Exception.__str__  # a KeyError would put the message in quotes


class Counts(Mapping[Pattern, int]):
    """Maps patterns to their counts or supports, in the order of the table that it prints as.

    A key may be any isomorphic pattern, or anything that `Pattern` takes, such as a built-in name.
    `meaning` says what was counted, and `stopped` that `terminate` ended the run early.
    """

    def __init__(
        self,
        rows: Iterable[tuple[Pattern, int]],
        meaning: str,
        measure: str = "count",
        stopped: bool = False,
    ) -> None:
        self.rows = tuple(rows)
        self.meaning = meaning + "; stopped early" * stopped
        self.measure = measure
        self.stopped = stopped

    def __getitem__(self, key: Any) -> int:
        return self.rows[self._place_of(key)][1]

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self._exact)

    def __len__(self) -> int:
        return len(self._exact)

    def to_pandas(self) -> Any:
        """A frame with each pattern's name, its text, its size and its number."""
        rows = [(p.name, str(p), p.size, len(p.edges), value) for p, value in self.rows]
        columns = ["name", "pattern", "vertices", "edges", self.measure]
        return require("pandas", "a data frame").DataFrame(rows, columns=columns)

    def __str__(self) -> str:
        return self._for_people().text()

    def __repr__(self) -> str:
        return self._for_people().text(brief=True)

    def _repr_html_(self) -> str:
        return self._for_people().html()

    def _for_people(self) -> PatternTable:
        patterns = [pattern for pattern, _ in self.rows]
        columns: dict[str, Sequence[object]] = {"name": [each.name or "" for each in patterns]}
        if self.measure == "support":
            columns["edges"] = [len(pattern.edges) for pattern in patterns]
        columns[self.measure] = [value for _, value in self.rows]
        return PatternTable(self.meaning, patterns, columns, range(len(patterns)))

    def _place_of(self, key: Any) -> int:
        """The number of the row that a key stands for."""
        if isinstance(key, str) and key in self._by_name:
            return self._by_name[key]
        try:
            pattern = key if isinstance(key, Pattern) else Pattern(key)
        except InputError as error:
            raise MissingPatternError(str(error)) from None
        if pattern in self._exact:
            return self._exact[pattern]
        if alike := self._by_shape.get(_shape(pattern)):
            return alike.get(pattern.induced, next(iter(alike.values())))
        hint = did_you_mean(key, self._by_name) if isinstance(key, str) else ""
        raise MissingPatternError(f"this result has no pattern like {brief(key)}{hint}")

    @cached_property
    def _exact(self) -> dict[Pattern, int]:
        return {pattern: place for place, (pattern, _) in enumerate(self.rows)}

    @cached_property
    def _by_name(self) -> dict[str, int]:
        places = reversed(range(len(self.rows)))
        return {name: place for place in places if (name := self.rows[place][0].name)}

    @cached_property
    def _by_shape(self) -> dict[Hashable, dict[bool, int]]:
        index: dict[Hashable, dict[bool, int]] = {}
        for place, (pattern, _) in enumerate(self.rows):
            index.setdefault(_shape(pattern), {})[pattern.induced] = place
        return index


def _shape(pattern: Pattern) -> Hashable:
    from sandslash_compiler.analysis import canonical_key

    return canonical_key(pattern.replace(induced=False))

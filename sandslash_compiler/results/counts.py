"""A number for each of some patterns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from sandslash_compiler.checks import brief, did_you_mean
from sandslash_compiler.display.tables import Markup, html_table, text_table
from sandslash_compiler.errors import InputError
from sandslash_compiler.extras import require
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.text import body_text

_SHOWN = 60  # rows, in a notebook or at the prompt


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
        return self._text(len(self.rows))

    def __repr__(self) -> str:
        return self._text(_SHOWN)

    def _repr_html_(self) -> str:
        from sandslash_compiler.display.drawing import colours
        from sandslash_compiler.display.svg import svg

        palette = colours(pattern for pattern, _ in self.rows[:_SHOWN])
        header, rows = self._table(_SHOWN)
        drawn = [
            [Markup(svg(pattern, small=True, colours=palette)), *row]
            for (pattern, _), row in zip(self.rows, rows, strict=False)
        ]
        return html_table(["", *header], drawn, self.meaning + self._left_out(_SHOWN, "; "))

    def _text(self, most: int) -> str:
        table = text_table(*self._table(most)) if self.rows else "No patterns."
        return f"{self.meaning}\n{table}" + self._left_out(most, "\n")

    def _left_out(self, most: int, before: str) -> str:
        return f"{before}{len(self.rows) - most:,} more rows" if len(self.rows) > most else ""

    def _table(self, most: int) -> tuple[list[str], list[list[object]]]:
        patterns = [pattern for pattern, _ in self.rows[:most]]
        columns: dict[str, list[Any]] = {}
        if any(pattern.name for pattern in patterns):
            columns["name"] = [pattern.name or "" for pattern in patterns]
        if self.measure == "support":
            columns["edges"] = [len(pattern.edges) for pattern in patterns]
        columns[self.measure] = [value for _, value in self.rows[:most]]
        if len({pattern.induced for pattern in patterns}) > 1:
            columns["induced"] = ["yes" if pattern.induced else "no" for pattern in patterns]
        if len(patterns) > 1 or "name" not in columns:
            labelled = any(label is not None for each in patterns for label in each.labels)
            columns["pattern (vertex:label)" if labelled else "pattern"] = list(
                map(_body, patterns)
            )
        return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]

    @cached_property
    def _exact(self) -> dict[Pattern, int]:
        return dict(self.rows)

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {pattern.name: value for pattern, value in reversed(self.rows) if pattern.name}

    @cached_property
    def _by_shape(self) -> dict[Hashable, dict[bool, int]]:
        index: dict[Hashable, dict[bool, int]] = {}
        for pattern, value in self.rows:
            index.setdefault(_shape(pattern), {})[pattern.induced] = value
        return index


def _shape(pattern: Pattern) -> Hashable:
    from sandslash_compiler.analysis import canonical_key

    return canonical_key(pattern.replace(induced=False))


def _body(pattern: Pattern) -> str:
    """A large pattern that has a name is not spelled out."""
    if pattern.name and len(pattern.edges) > 21:
        return f"({pattern.size} vertices, {len(pattern.edges)} edges)"
    return body_text(pattern, keep_order=False)

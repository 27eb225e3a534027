"""Estimated numbers of matches, which never pass for counts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sandslash_compiler.display.tables import html_table, text_table
from sandslash_compiler.extras import require
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.results.counts import Counts

FIELDS = ("estimate", "low", "high", "exact", "converged", "draws")


@dataclass(frozen=True)
class Estimate:
    """An estimate of a count, and the 95% interval from `low` to `high`. It is not a number.

    If `exact`, counting was quicker, and the three are the count. `converged` is false when the
    interval is wider than was asked: after a time-out, or when no draw found a match.
    """

    estimate: float
    low: float
    high: float
    exact: bool
    converged: bool
    draws: int
    seed: int

    def __str__(self) -> str:
        value, interval, remark = self.words()
        return "; ".join(filter(None, [value, interval and f"95% interval {interval}", remark]))

    def words(self) -> tuple[str, str, str]:
        """The estimate, the interval and a remark, for people."""
        if self.exact:
            return f"{int(self.estimate):,}", "", "exact"
        if not self.estimate:
            return "none found", f"0 to {self.high:.2e}", f"no hit in {self.draws:,} draws"
        remark = "" if self.converged else "wider than asked"
        reach = max(self.high - self.estimate, self.estimate - self.low) / self.estimate
        digits = 3 + (reach < 2e-3) + (reach < 2e-4)
        estimate, low, high = (f"{x:.{digits}e}" for x in (self.estimate, self.low, self.high))
        return f"about {estimate}", f"{low} to {high}", remark


class Estimates(Mapping[Pattern, Estimate]):
    """Maps patterns to their estimates. Its keys are those of `Counts`; `seed` repeats the run."""

    def __init__(self, rows: Iterable[tuple[Pattern, Estimate]], meaning: str, seed: int) -> None:
        self.rows = tuple(rows)
        self.meaning = meaning
        self.seed = seed

    def __getitem__(self, key: Any) -> Estimate:
        return self.rows[self._places[key]][1]

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def cells(self) -> list[list[Any]]:
        """For each pattern its name, its text, and then the `FIELDS`."""
        return [
            [pattern.name or "", str(pattern), *(getattr(each, name) for name in FIELDS)]
            for pattern, each in self.rows
        ]

    def to_pandas(self) -> Any:
        """A frame with each pattern's name, its text, its estimate and its interval."""
        frame = require("pandas", "a data frame").DataFrame
        return frame(self.cells(), columns=["name", "pattern", *FIELDS])

    def __repr__(self) -> str:
        return f"{self.meaning}\n{text_table(*self._table())}"

    def _repr_html_(self) -> str:
        return html_table(*self._table(), self.meaning)

    def _table(self) -> tuple[list[str], list[list[object]]]:
        rows: list[list[object]] = [
            [pattern.name or str(pattern), *each.words()] for pattern, each in self.rows
        ]
        return ["pattern", "estimate", "95% interval", ""], rows

    @cached_property
    def _places(self) -> Counts:
        return Counts(((pattern, place) for place, (pattern, _) in enumerate(self.rows)), "")

"""The answer of a search with hooks."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from numbers import Integral, Real
from typing import Any

from sandslash_compiler.display.tables import printable, text_table
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.records import pattern_record
from sandslash_compiler.runtime.stage import Array

_SHOWN = 60  # rows, at the prompt


class Findings(Mapping[Hashable, Any]):
    """Maps patterns, the hooks' own keys and the names of totals to their supports.

    A pattern may be asked for by its name, or by any isomorphic pattern. `embeddings` has an array
    of ids for each pattern whose embeddings were listed or emitted; vertex extension's are under
    None. `dropped` names the optimisations that the hooks switched off, and says why. `witness` is
    the embedding at which `terminate` ended the search, and then there are no supports.
    """

    def __init__(
        self,
        rows: Iterable[tuple[Hashable, Any]],
        meaning: str,
        measure: str,
        embeddings: Mapping[Pattern | None, Array],
        witness: tuple[Any, ...] | None,
        dropped: Mapping[str, str],
    ) -> None:
        self._supports = dict(rows)
        self.meaning = meaning
        self.measure = measure
        self.embeddings = dict(embeddings)
        self.witness = witness
        self.dropped = dict(dropped)

    @property
    def stopped(self) -> bool:
        return self.witness is not None

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, Hashable) and key in self._supports:
            return self._supports[key]
        if not self._by_pattern or not isinstance(key, str | list | Pattern):
            raise KeyError(key)
        return self._by_pattern[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._supports)

    def __len__(self) -> int:
        return len(self._supports)

    def record(self) -> dict[str, Any]:
        """What `--json` shows."""
        return {
            "meaning": self.meaning,
            "results": [
                _key_record(key) | {self.measure: _plain(value)}
                for key, value in self._supports.items()
            ],
            "stopped": self.stopped,
            "witness": self.witness and _plain(self.witness),
            "embeddings": [
                _plain(row) for rows in self.embeddings.values() for row in rows.tolist()
            ],
            "dropped": self.dropped,
        }

    def __str__(self) -> str:
        return "\n".join(self._lines(None))

    def __repr__(self) -> str:
        return "\n".join(self._lines(_SHOWN))

    def _lines(self, most: int | None) -> Iterator[str]:
        yield self.meaning
        rows = [[value, _key_text(key)] for key, value in list(self._supports.items())[:most]]
        if self.witness is not None:
            yield f"Stopped early, at the embedding {printable(_key_text(self.witness))}"
        else:
            yield text_table([self.measure, "of"], rows) if rows else "Nothing was found."
        if len(rows) < len(self):
            yield f"{len(self) - len(rows):,} more rows"
        for pattern, ids in self.embeddings.items():
            yield f"{len(ids):,} embeddings" + (
                f" of {printable(_key_text(pattern))}" if pattern else ""
            )
            shown = [list(map(str, row)) for row in ids[:most].tolist()]
            yield text_table(pattern.vertices if pattern else (), shown)

    @cached_property
    def _by_pattern(self) -> Counts:
        rows = [(key, value) for key, value in self._supports.items() if isinstance(key, Pattern)]
        return Counts(rows, self.meaning)


def _key_text(key: Hashable) -> str:
    if isinstance(key, Pattern):
        return key.name or str(key)
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _key_record(key: Hashable) -> dict[str, Any]:
    if isinstance(key, Pattern):
        return pattern_record(key)
    return {"name": _key_text(key), "key": _plain(key)}


def _plain(value: Any) -> Any:
    """As JSON can hold it, which has no infinity."""
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real) and math.isfinite(value):
        return float(value)
    return None if value is None else str(value)

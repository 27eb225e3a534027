"""The answers that several kinds of job give."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler.jobs.base import Answer, Record, Rows
from sandslash_compiler.results.records import pattern_record

if TYPE_CHECKING:
    from sandslash_compiler.results.counts import Counts
    from sandslash_compiler.results.local import LocalCounts


class CountsAnswer(Answer):
    """A number for each of some patterns. It can be saved as a `.pat` file too."""

    value: Counts

    def __init__(self, counts: Counts) -> None:
        super().__init__(counts, counts.meaning)

    def record(self) -> Record:
        measure = self.value.measure
        rows = [{**pattern_record(p, measure == "support"), measure: n} for p, n in self.value.rows]
        return {"meaning": self.meaning, "results": rows}

    def table(self) -> Rows:
        cells = [[pattern.name or "", str(pattern), n] for pattern, n in self.value.rows]
        return Rows(["name", "pattern", self.value.measure], [[np.array(cells, dtype=object)]])

    def save(self, path: str | None) -> int:
        if path is None or not path.lower().endswith(".pat"):
            return super().save(path)
        from sandslash_compiler.io.writers import atomic_file

        with atomic_file(path) as file:
            for number, (pattern, n) in enumerate(self.value.rows, 1):
                named = pattern.replace(name=pattern.name or f"p{number}")
                file.write(f"{named.to_text()}  # {self.value.measure} {n}\n".encode())
        return len(self.value.rows)


class LocalAnswer(Answer):
    """Numbers for each vertex or each edge."""

    value: LocalCounts

    def __init__(self, counts: LocalCounts) -> None:
        super().__init__(counts, counts.meaning)

    def table(self) -> Rows:
        local = self.value
        return Rows([*local.id_columns, *local.columns], [(local.ids, local.counts)])

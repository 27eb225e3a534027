"""The answers that several kinds of job give."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler.display.tables import text_table
from sandslash_compiler.jobs.base import Answer, Record, Rows
from sandslash_compiler.results.records import pattern_record

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.results.census import MotifCounts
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
        cells = [[self._name(place), str(p), n] for place, (p, n) in enumerate(self.value.rows)]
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

    def _name(self, place: int) -> str:
        return self.value.rows[place][0].name or ""


class CensusAnswer(CountsAnswer):
    """The counts of motifs. Directed ones have their mfinder ids, which also name the nameless."""

    value: MotifCounts

    def record(self) -> Record:
        record, census = super().record(), self.value
        for place, number in enumerate(census.mfinder_ids or ()):
            row = record["results"][place]
            row |= {"name": self._name(place) or row["name"], "mfinder": number}
            if census.usual_names[place]:
                row["known_as"] = census.usual_names[place]
        return record

    def _name(self, place: int) -> str:
        motif, ids = self.value.rows[place][0], self.value.mfinder_ids
        return motif.name or (f"id{ids[place]}" if ids and motif.labels[0] is None else "")


class LocalAnswer(Answer):
    """Numbers for each vertex or each edge."""

    value: LocalCounts

    def __init__(self, counts: LocalCounts) -> None:
        super().__init__(counts, counts.meaning)

    @classmethod
    def on(cls, graph: Graph, counts: LocalCounts) -> LocalAnswer:
        """The counts of a graph's vertices or edges. Those of a collection split by graph."""
        if graph.collection is None:
            return cls(counts)
        from sandslash_compiler.results.by_graph import SplitCounts

        return cls(SplitCounts.of(counts, graph))

    def table(self) -> Rows:
        local = self.value
        return Rows([*local.id_columns, *local.columns], [(*local.id_arrays(), local.counts)])


class SizesAnswer(Answer):
    """A number of cliques for each size."""

    value: dict[int, int]

    def text(self) -> str:
        return f"{self.meaning}\n{text_table(['vertices', 'count'], list(self.value.items()))}"

    def record(self) -> Record:
        rows = [{"name": f"{k}-clique", "size": k, "count": n} for k, n in self.value.items()]
        return {"meaning": self.meaning, "results": rows}

    def table(self) -> Rows:
        return Rows(
            ["size", "count"], [[np.array(list(self.value.items()), object).reshape(-1, 2)]]
        )

"""`cliques`: the number of cliques of every size."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sandslash_compiler.display.tables import text_table
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.base import Answer, Job, Record, identity_of
from sandslash_compiler.runtime import Executor


def job() -> Job:
    """The job that counts cliques."""
    return CliqueCount()


@dataclass(frozen=True)
class CliqueCount(Job):
    """The number of cliques of each size, up to the largest, from one search."""

    patterns = ()

    def run(self, graph: Graph, ex: Executor) -> SizesAnswer:
        from sandslash_compiler.engines.nests.cliques import clique_counts

        about = "Cliques of every size (each once); undirected"
        return SizesAnswer(clique_counts(graph, ex), about)

    def identity(self) -> Iterator[str]:
        return identity_of(self, "Cliques")  # the name that checkpoints hold


class SizesAnswer(Answer):
    """A number of cliques for each size."""

    value: dict[int, int]

    def text(self) -> str:
        return f"{self.meaning}\n{text_table(['vertices', 'count'], list(self.value.items()))}"

    def record(self) -> Record:
        rows = [{"name": f"{k}-clique", "size": k, "count": n} for k, n in self.value.items()]
        return {"meaning": self.meaning, "results": rows}

"""`cliques`: the number of cliques of every size, or the maximal ones, or a largest."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sandslash_compiler.checks import flag, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import SizesAnswer
from sandslash_compiler.jobs.base import Job, identity_of
from sandslash_compiler.runtime import Executor


def job(
    *,
    maximal: bool = False,
    maximum: bool = False,
    min_size: int | None = None,
    listing: bool = False,
    limit: int | None = None,
) -> Job:
    """The job that counts cliques, counts or lists the maximal ones, or finds a largest."""
    maximal, maximum = flag("maximal", maximal), flag("maximum", maximum)
    listing = flag("listing", listing) or limit is not None
    least = 1 if min_size is None else whole_number("the least size", min_size, least=1)
    if maximum and (maximal or listing or min_size is not None):
        raise InputError(
            "--maximum gives one clique; leave out --maximal, --min-size, --list and --limit"
        )
    if listing and not maximal:
        raise InputError(
            "only maximal cliques are listed here: add --maximal, or use `list K-clique`"
        )
    if not (maximal or maximum):
        return CliqueCensus(least)
    from sandslash_compiler.jobs.large_cliques import MaximalCount, MaximalListing, MaximumClique

    if maximum:
        return MaximumClique()
    return MaximalListing(least, limit) if listing else MaximalCount(least)


@dataclass(frozen=True)
class CliqueCensus(Job):
    """The number of cliques of each size, up to the largest, from one search."""

    patterns = ()

    min_size: int = 1

    def run(self, graph: Graph, ex: Executor) -> SizesAnswer:
        from sandslash_compiler.engines.nests.cliques import clique_counts

        about = "Cliques of every size (each once); undirected"
        counts = clique_counts(graph, ex).items()
        return SizesAnswer({size: n for size, n in counts if size >= self.min_size}, about)

    def identity(self) -> Iterator[str]:
        return identity_of(self, "Cliques")  # the name that checkpoints hold

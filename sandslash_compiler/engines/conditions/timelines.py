"""The rows that a pattern edge accepts, sorted by time within each pair, or within each vertex."""

from collections.abc import Callable

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.engines.conditions.arcs import AcceptedRows
from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.graph.values import Array


class Timeline:
    """Without a `time`, the rows keep the order in which they were given.

    `store` puts an array among the data of `runtime_c/conditions.h`, and gives its offset.
    """

    def __init__(
        self,
        accepted: AcceptedRows,
        time: str | None,
        columns: GraphColumns,
        store: Callable[[Array], int],
    ) -> None:
        near, far, rows = accepted
        self._vertex_count = columns.graph.vertex_count
        times = np.zeros(0) if time is None else columns.of_edges(time).at(rows).reals
        if (absent := np.isnan(times)).any():  # these fail the condition that asks for a time
            near, far, rows, times = (each[~absent] for each in (near, far, rows, times))
        ranks = rows if time is None else _ranks(columns, time)[rows]
        pairs = near << 32 | far
        if np.all(pairs[1:] >= pairs[:-1]):
            numbers = np.cumsum(np.diff(pairs, prepend=-1) > 0)
        else:
            numbers = np.unique(pairs, return_inverse=True)[1]
        order = _sorting(numbers, ranks)
        pairs, self.rows, self._ranks = pairs[order], rows[order], ranks[order]
        self._ends = pairs >> 32, pairs & 0xFFFFFFFF
        self._times = (times if time is None else times[order]).view(np.int64)
        self._by_vertex: dict[bool, tuple[Array, Array, Array]] = {}

        starts = np.flatnonzero(np.diff(pairs, prepend=-1))
        offsets, targets = self._offsets(self._ends[0][starts]), self._ends[1][starts]
        # As in an ss_row_step.
        self.places = [*map(store, (offsets, targets, np.append(starts, len(pairs)), self._times))]

    def by_vertex(self, of_source: bool) -> tuple[Array, Array, Array]:
        """Where each source's or target's rows start, their times, and their other ends."""
        if of_source not in self._by_vertex:
            owners, others = self._ends if of_source else self._ends[::-1]
            order = _sorting(owners, self._ranks)
            self._by_vertex[of_source] = self._offsets(owners), self._times[order], others[order]
        return self._by_vertex[of_source]

    def _offsets(self, owners: Array) -> Array:
        return np.cumsum(np.bincount(owners + 1, minlength=self._vertex_count + 1))


def _sorting(groups: Array, ranks: Array) -> Array:
    activity.check()
    return np.argsort(groups << 32 | ranks)


def _ranks(columns: GraphColumns, time: str) -> Array:
    """Each row's place in the order of time. A log is in that order already, and sorts at once."""
    memo, key = columns.graph.derived, ("ranks", time)
    if key not in memo:
        order = np.argsort(columns.of_edges(time).reals, kind="stable")
        memo[key] = np.empty_like(order)
        memo[key][order] = np.arange(len(order))
    ranks: Array = memo[key]
    return ranks

"""From a problem to its frequent patterns: the choice of a method, and the most frequent."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from sandslash_compiler.engines.checking import note_unlabelled
from sandslash_compiler.engines.fsm.blocks import PatternBlock
from sandslash_compiler.engines.fsm.domain_search import DomainSearch, Keep
from sandslash_compiler.engines.fsm.embedding_search import (
    MAX_EMBEDDINGS,
    EmbeddingSearch,
    TooManyEmbeddingsError,
)
from sandslash_compiler.engines.fsm.problem import (
    MAX_EDGES,
    MAX_VERTICES,
    MEMORY,
    MiningProblem,
    RisingThreshold,
)
from sandslash_compiler.errors import LimitError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.notes import note
from sandslash_compiler.runtime import Executor

SORTED_AT_ONCE = 1 << 18  # results, when they stream
MAX_NODES = MEMORY // 256  # of the results' tree, when they are kept
_SURPLUS = 8  # times the results that are wanted
SIZE_LIMIT = f"{MAX_VERTICES} vertices and {MAX_EDGES} edges"


class Miner:
    """Solves one problem. With `top`, only so many of its patterns are given: the most frequent.

    After the last pattern, `cut` says whether larger ones than the size limit are frequent too.
    """

    def __init__(
        self, problem: MiningProblem, graph: Graph, ex: Executor, top: int | None = None
    ) -> None:
        note_unlabelled(graph, problem.labelled, problem.edge_labels)
        self._problem = replace(
            problem,
            threshold=min(problem.threshold, graph.vertex_count + 1),
            edge_labels=problem.edge_labels and graph.edge_labels is not None,
        )
        self._graph, self._ex, self._top = graph, ex, top
        self.cut = False
        self._suits_embeddings = (
            problem.by_graphs
            and len(graph.neighbours) < MAX_EMBEDDINGS
            and ex.options.enabled("embeddings")
        )

    def whole(self) -> PatternBlock:
        """All the patterns: by size and then by falling support, or with `top` by support."""
        with self._ex.phase("mine"):
            if self._top:
                found = self._most_frequent(self._top)
                # A pattern past the limit ranks below its parts, so one at the limit must be here.
                self.cut &= bool(found.edge_counts.max(initial=0) >= MAX_VERTICES - 1)
            else:
                found = next(self._blocks(self._problem)).by_size()
            self._say_if_cut()
            return found

    def stream(self) -> Iterator[PatternBlock]:
        """The same patterns in blocks, as they are found. Each block is sorted."""
        if self._top:
            yield self.whole()
            return
        blocks = self._blocks(self._problem, streamed=True)
        while True:
            with self._ex.phase("mine"):
                if (block := next(blocks, None)) is None:
                    return self._say_if_cut()
                block = block.by_size()
            yield block

    def filtered(self, keep: Keep | None) -> Iterator[tuple[Pattern, int]]:
        """The patterns as objects. One that `keep` rejects is neither given nor extended."""
        problem = self._problem
        search = DomainSearch(
            problem, RisingThreshold(problem.threshold), self._graph, self._ex, keep
        )
        for block in [search.whole().by_size()] if problem.maximal else search.as_found():
            yield from block.rows()
        self.cut = search.cut
        self._say_if_cut()

    def _most_frequent(self, top: int) -> PatternBlock:
        problem, floor = self._problem, self._problem.threshold
        if not problem.maximal:
            found = self._with_the_top(replace(problem, closed=False), top).by_support()
            if not problem.closed:
                return found.only(slice(top))
            # Closed patterns are fewer, so the last of all the top patterns bounds the threshold.
            if len(found) >= top:
                problem = replace(problem, threshold=int(found.supports[top - 1]))
        while len(found := next(self._blocks(problem))) < top and problem.threshold > floor:
            problem = replace(problem, threshold=max(floor, problem.threshold * 7 // 8))
        return found.by_support().only(slice(top))

    def _with_the_top(self, problem: MiningProblem, top: int) -> PatternBlock:
        """Some patterns, among which are the `top` most frequent.

        A rising threshold needs a stage for each size, which would make all smaller embeddings
        again. So whole searches at falling thresholds come first, until one has too many results.
        """
        many, floor, enough = self._graph.collection, problem.threshold, _SURPLUS * (top + 100)
        threshold = max(floor, many.graph_count if many else 0)
        while self._suits_embeddings:
            trial = replace(problem, threshold=threshold)
            try:
                found = next(self._by_embeddings(trial, None, streamed=False, enough=enough))
            except TooManyEmbeddingsError:
                self._suits_embeddings = False
                break
            if len(found) > enough:
                problem = replace(problem, threshold=int(found.by_support().supports[top - 1]))
                break
            if len(found) >= top or threshold == floor:
                return found
            # Results grow roughly as the threshold's third power, and this aims a little past.
            step = min(max((len(found) / top) ** (1 / 3), 0.5), 1) * 0.93
            threshold = max(floor, int(threshold * step))
        return next(self._blocks(problem, top))

    def _blocks(
        self, problem: MiningProblem, top: int | None = None, streamed: bool = False
    ) -> Iterator[PatternBlock]:
        """Just one block, unless they are `streamed`."""
        graph, ex = self._graph, self._ex
        if self._suits_embeddings:
            try:
                yield from self._by_embeddings(problem, top, streamed)
                return
            except TooManyEmbeddingsError:
                self._suits_embeddings = False
        search = DomainSearch(problem, RisingThreshold(problem.threshold, top), graph, ex)
        found, self.cut = search.whole(), search.cut
        yield found

    def _by_embeddings(
        self, problem: MiningProblem, top: int | None, streamed: bool, enough: float = inf
    ) -> Iterator[PatternBlock]:
        """It ends early if there are more than `enough` results."""
        threshold = RisingThreshold(problem.threshold, top)
        search = EmbeddingSearch(problem, threshold, self._graph, self._ex)
        held: list[PatternBlock] = []
        results, nodes, begun = 0, 0, False
        try:
            for block in search:
                if streamed and results >= SORTED_AT_ONCE:
                    yield PatternBlock.joined(held)
                    # It is now too late to start again by the other method.
                    held, results, nodes, begun = [], 0, 0, True
                    search.max_embeddings = MAX_EMBEDDINGS
                held.append(block)
                results, nodes = results + len(block), nodes + len(block.parents)
                if results > enough:
                    break
                if nodes > MAX_NODES:  # a run with no end must not be killed for its size
                    raise LimitError(
                        f"more than {results:,} patterns are frequent, and would not fit in "
                        "memory; raise the minimum support, allow fewer edges (--max-edges), or "
                        "have the command write them as they come (-o, without --json)"
                    )
        except TooManyEmbeddingsError:
            if not begun:
                raise
            raise LimitError(
                "a pattern has more embeddings than fit in memory; pass --disable embeddings"
            ) from None
        self.cut = search.cut
        yield PatternBlock.joined(held)

    def _say_if_cut(self) -> None:
        if self.cut and self._problem.max_edges is not None:
            raise LimitError(
                f"a pattern of more than {MAX_VERTICES} vertices or {MAX_EDGES} edges is frequent, "
                f"which passes the limit; raise the minimum support, or allow at most "
                f"{MAX_VERTICES - 1} edges (--max-edges)"
            )
        if self.cut:
            note(
                f"the search is cut at the limit of {SIZE_LIMIT}: larger patterns are frequent "
                "too, and are missing"
            )

"""The answer of frequent mining."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from sandslash_compiler.engines.fsm.blocks import PatternBlock
from sandslash_compiler.errors import InputError
from sandslash_compiler.extras import require
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.pattern_table import SHOWN, PatternTable
from sandslash_compiler.runtime.stage import Array


class FrequentPatterns(Counts):
    """Maps frequent patterns to their supports. It makes a `Pattern` only when one is asked for.

    `supports`, `edge_counts`, `pattern(i)` and the columns of `to_matrix` all have one order. `cut`
    says that patterns past the size limit are frequent too, and are missing.
    """

    measure = "support"
    stopped = False

    def __init__(
        self, block: PatternBlock, meaning: str, cut: bool, graph_names: Array | None = None
    ) -> None:
        self._block = block
        self._graph_names = graph_names
        self.meaning = meaning
        self.cut = cut

    @cached_property
    def rows(self) -> tuple[tuple[Pattern, int], ...]:  # type: ignore[override]
        """Every pattern as an object, with its support."""
        return tuple(self._block.rows())

    @property
    def supports(self) -> Array:
        """Each pattern's support."""
        return self._block.supports.astype(np.int64)

    @property
    def edge_counts(self) -> Array:
        """Each pattern's number of edges."""
        return self._block.edge_counts.astype(np.int64)

    def pattern(self, position: int) -> Pattern:
        """One of the patterns, counted from 0."""
        return next(self._at(position).rows())[0]

    def graphs(self, pattern: Any) -> Array:
        """The names of the graphs that hold a pattern, given as a key or by its position."""
        names = self._checked_names()
        position = pattern if isinstance(pattern, int | np.integer) else self._place_of(pattern)
        held: Array = names[self._at(int(position)).holders()[1]]
        return held

    def to_matrix(self, sparse: bool = False) -> Any:
        """Whether each graph (a row) holds each pattern (a column). `sparse` gives scipy's CSR."""
        shape = len(self._checked_names()), len(self)
        patterns, graphs = self._block.holders()
        if sparse:
            scipy_sparse = require("scipy.sparse", "a sparse matrix")
            return scipy_sparse.csr_array((np.ones(len(graphs), bool), (graphs, patterns)), shape)
        matrix = np.zeros(shape, bool)
        matrix[graphs, patterns] = True
        return matrix

    def to_pandas(self) -> Any:
        """A frame with each pattern's name, its text, its size and its support."""
        from sandslash_compiler.results.pattern_texts import bodies

        parts = list(self._block.decoded())
        columns = {
            "name": [None] * len(self),
            "pattern": [text for some in parts for text in bodies(some)],
            "vertices": [size for some in parts for size in some.vertex_counts().tolist()],
            "edges": self.edge_counts,
            "support": self.supports,
        }
        return require("pandas", "a data frame").DataFrame(columns)

    def __len__(self) -> int:
        return len(self._block)

    def __repr__(self) -> str:
        return self._first_rows().text(brief=True)

    def _repr_html_(self) -> str:
        return self._first_rows().html()

    def _first_rows(self) -> PatternTable:
        """A table that counts all the rows, and holds as many as a brief form shows."""
        first = Counts(self._block.only(slice(SHOWN)).rows(), self.meaning, self.measure)
        return first._for_people()._replace(order=range(len(self)))

    def _at(self, position: int) -> PatternBlock:
        return self._block.only(np.array([range(len(self))[position]]))

    def _checked_names(self) -> Array:
        if self._graph_names is None:
            raise InputError(
                "the graphs that hold each pattern were not kept: pass with_graphs=True"
            )
        return self._graph_names

"""Reads and writes the motif codes that `runtime_c/motifs/canonical.h` describes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from sandslash_compiler import activity, jit
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.builtin import named_motifs
from sandslash_compiler.frontend.pattern import Edge, Pattern
from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.keys import Passes
from sandslash_compiler.runtime.stage import Array

Support = TypeVar("Support")

MAX_VERTICES = {False: 7, True: 6}  # by whether the graph is directed
_CODE_BITS = 128
_FIELD_BITS = 31  # a vertex's links and label must leave one bit of 32 free
_MAX_LABEL_BITS = 24
_CODES_AT_ONCE = 1 << 14  # between two looks at the clock
_DECLARATIONS = "void make_canonical(void *, int64_t, int, int, int);"


@frozen
class CodeLayout:
    """How the motifs of one census are packed into integers."""

    size: int
    directed: bool = False
    labelled: bool = False
    label_bits: int = 0

    @staticmethod
    def of(size: int, graph: Graph, labelled: bool, remedy: str = "") -> CodeLayout:
        """Raises `InputError` for motifs that no code can hold."""
        labelled = labelled and graph.labels is not None
        label_count = len(graph.label_names) if labelled else 1
        layout = CodeLayout(size, graph.directed, labelled, max(label_count - 1, 0).bit_length())
        most = MAX_VERTICES[graph.directed]
        if not 2 <= size <= most:
            kind = "directed motifs" if graph.directed else "motifs"
            raise InputError(f"{kind} have 2 to {most} vertices, not {size}{remedy}")
        room = min(
            _MAX_LABEL_BITS,
            _FIELD_BITS - layout.arc_bits * (size - 1),
            (_CODE_BITS - CodeLayout(size, graph.directed).bits) // size,
        )
        if layout.label_bits > room:
            raise InputError(
                f"{graph.origin.name}: labelled motifs of {size} vertices can tell {2**room:,} "
                f"labels apart, and the graph has {label_count:,}; merge some labels"
            )
        return layout

    @property
    def arc_bits(self) -> int:
        return 2 if self.directed else 1

    @property
    def bits(self) -> int:
        return self.arc_bits * self.size * (self.size - 1) // 2 + self.label_bits * self.size

    @cached_property
    def edge_bits(self) -> dict[Edge, int]:
        """The bit of a code that stands for each possible edge, in the order of a Pattern's."""
        bits = {}
        for u in range(self.size):
            for v in range(u + 1, self.size):
                lowest = self._label_shifts[v] + self.label_bits + self.arc_bits * u
                bits[Edge(u, v, self.directed)] = 1 << lowest
                if self.directed:
                    bits[Edge(v, u, True)] = 2 << lowest
        return bits

    def is_connected(self, canonical: int) -> bool:
        """A canonical order takes a vertex with links to the earlier ones whenever there is one."""
        return all(canonical & mask for mask in self._link_masks)

    def code_of(self, motif: Pattern, label_names: Sequence[str] = ()) -> int:
        """The code of a motif with its vertices in their own order, so not yet canonical."""
        code = sum(self.edge_bits[edge] for edge in motif.edges)
        for label, shift in zip(motif.labels, self._label_shifts, strict=True):
            code |= 0 if label is None else label_names.index(label) << shift
        return code

    def canonical(self, codes: Sequence[int]) -> list[int]:
        """For each code, the one that all isomorphic codes share."""
        call = Passes(jit.native_source("census"), _DECLARATIONS)
        halves = np.array([[c & 2**64 - 1 for c in codes], [c >> 64 for c in codes]], np.uint64)
        halves = np.ascontiguousarray(halves.T)
        for first in range(0, len(halves), _CODES_AT_ONCE):
            activity.check()
            some = halves[first : first + _CODES_AT_ONCE]
            call("make_canonical", some, len(some), self.size, self.arc_bits, self.label_bits)
        return from_halves(halves[:, 0], halves[:, 1])

    def motifs(
        self, codes: Sequence[int], label_names: Sequence[str], induced: bool = True
    ) -> Iterator[Pattern]:
        """Each canonical code's pattern. One without labels has its usual name, if any."""
        usual = {} if self.labelled else _usual(self.size, self.directed, induced)
        vertices = tuple(f"v{v}" for v in range(self.size))
        edge_bits, label_mask = self.edge_bits.items(), (1 << self.label_bits) - 1
        labels: tuple[str | None, ...] = (None,) * self.size
        for code in codes:
            activity.check()
            if self.labelled:
                labels = tuple([label_names[code >> at & label_mask] for at in self._label_shifts])
            edges = tuple([edge for edge, bit in edge_bits if code & bit])
            yield usual.get(code) or Pattern.trusted(vertices, labels, edges, induced)

    def patterns(
        self, supports: Mapping[tuple[int, ...], Support], label_names: tuple[str, ...]
    ) -> Iterator[tuple[Pattern, Support]]:
        """Like `motifs`, for supports that are keyed by a code's low and high halves."""
        keys = sorted(supports)
        motifs = self.motifs([high << 64 | low % 2**64 for low, high in keys], label_names)
        return zip(motifs, map(supports.__getitem__, keys), strict=True)

    @cached_property
    def _label_shifts(self) -> list[int]:
        widths = [self.arc_bits * v + self.label_bits for v in range(self.size)]
        return [sum(widths[v + 1 :]) for v in range(self.size)]

    @cached_property
    def _link_masks(self) -> list[int]:
        return [
            sum(bit for edge, bit in self.edge_bits.items() if edge.pair[1] == v)
            for v in range(1, self.size)
        ]


def from_halves(low: Array, high: Array) -> list[int]:
    """128-bit integers from their halves. They are signed if `high` is."""
    lows: list[int] = low.astype(np.uint64).tolist()
    if not high.any():
        return lows
    return [upper << 64 | lower for lower, upper in zip(lows, high.tolist(), strict=True)]


@cache
def _usual(size: int, directed: bool, induced: bool) -> dict[int, Pattern]:
    layout = CodeLayout(size, directed)
    motifs = [motif.replace(induced=induced) for motif in named_motifs(size, directed)]
    return dict(zip(layout.canonical(list(map(layout.code_of, motifs))), motifs, strict=True))

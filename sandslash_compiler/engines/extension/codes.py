"""Reads the motif codes that `runtime_c/extension/motif_code.h` describes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

from sandslash_compiler import activity, analysis
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.builtin import named_motifs
from sandslash_compiler.frontend.pattern import Edge, Pattern
from sandslash_compiler.graph import Graph

Support = TypeVar("Support")

MAX_VERTICES = {False: 7, True: 4}  # by whether the graph is directed
_CODE_BITS = 128
_MAX_LABEL_BITS = 24  # a field, with its links, must leave the top bit of 32 free


@dataclass(frozen=True)
class CodeLayout:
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
        room = min(_MAX_LABEL_BITS, (_CODE_BITS - CodeLayout(size, graph.directed).bits) // size)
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

    def patterns(
        self, supports: Mapping[tuple[int, ...], Support], label_names: tuple[str, ...]
    ) -> Iterator[tuple[Pattern, Support]]:
        """Each canonical code's induced pattern. One without labels has its usual name, if any."""
        for low, high in sorted(supports):
            activity.check()
            yield self._pattern(low, high, label_names), supports[low, high]

    def _pattern(self, low: int, high: int, label_names: tuple[str, ...]) -> Pattern:
        code, links, labels = high << 64 | low % 2**64, [], []
        for position in reversed(range(self.size)):
            code, label = divmod(code, 1 << self.label_bits)
            code, link = divmod(code, 1 << self.arc_bits * position)
            labels.append(label)
            links.append(link)
        shape = _shape(tuple(links[::-1]), self.directed)
        if self.labelled:
            names = [label_names[label] for label in reversed(labels)]
            return Pattern.trusted(shape.vertices, tuple(names), shape.edges, induced=True)
        return _usual(self.size, self.directed).get(analysis.canonical_key(shape), shape)


@cache
def _shape(links: tuple[int, ...], directed: bool) -> Pattern:
    pairs = [(u, v) for v in range(len(links)) for u in range(v)]
    if directed:
        edges = [Edge(u, v, True) for u, v in pairs if links[v] >> 2 * u & 1]
        edges += [Edge(v, u, True) for u, v in pairs if links[v] >> 2 * u & 2]
    else:
        edges = [Edge(u, v) for u, v in pairs if links[v] >> u & 1]
    names = [f"v{v}" for v in range(len(links))]
    return Pattern.from_parts(vertices=names, edges=edges, induced=True)


@cache
def _usual(size: int, directed: bool) -> dict[object, Pattern]:
    motifs = (motif.replace(induced=True) for motif in named_motifs(size, directed))
    return {analysis.canonical_key(motif): motif for motif in motifs}

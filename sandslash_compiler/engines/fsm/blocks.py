"""Many patterns in little memory: some 30 bytes each, whatever their size.

A pattern is held as a DFS code: its edges in the order of a depth-first walk. Codes share their
prefixes, as the nodes of a tree. An edge is one integer, `kind << 16 | source << 8 | target`. If
its target is above its source it reaches a new vertex. Its kind is a row of `Alphabet.kinds`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.frontend.edges import Edge
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.runtime.stage import Array

PADDING = 0  # fills up a short code
NO_PARENT = -1
VERTEX_NAMES = tuple(f"v{v}" for v in range(256))

_DECODED_AT_ONCE = 1 << 14


class Alphabet(NamedTuple):
    """What the numbers in some codes stand for."""

    # Rows of the source's label, the type and the target's label. A type is twice the edge's
    # label, plus 1 against an arc.
    kinds: Array
    labels: Sequence[str | None]
    edge_labels: Sequence[str | None]
    directed: bool


class GraphSets(NamedTuple):
    """The graphs that hold each node's pattern. Bit i of `bits` stands for graph 64 `words` + i."""

    nodes: Array  # rising
    words: Array
    bits: Array


@dataclass(frozen=True, eq=False)
class PatternBlock:
    """Patterns with their supports. The first two arrays are the tree; the next three choose."""

    alphabet: Alphabet
    parents: Array
    last_edges: Array
    nodes: Array
    edge_counts: Array
    supports: Array
    graph_sets: GraphSets | None = None

    @classmethod
    def joined(cls, blocks: Sequence[PatternBlock]) -> PatternBlock:
        """The patterns of one block after another. They must have one alphabet."""
        if len(blocks) == 1:
            return blocks[0]
        firsts = list(accumulate((len(each.parents) for each in blocks[:-1]), initial=0))
        placed = list(zip(blocks, firsts, strict=True))
        sets = [(s.nodes + at, *s[1:]) for each, at in placed if (s := each.graph_sets)]
        return cls(
            blocks[0].alphabet,
            np.concatenate([each.parents + at * (each.parents >= 0) for each, at in placed]),
            np.concatenate([each.last_edges for each in blocks]),
            np.concatenate([each.nodes + at for each, at in placed]),
            np.concatenate([each.edge_counts for each in blocks]),
            np.concatenate([each.supports for each in blocks]),
            GraphSets(*map(np.concatenate, zip(*sets, strict=True))) if sets else None,
        )

    def __len__(self) -> int:
        return len(self.nodes)

    def only(self, chosen: Array | slice) -> PatternBlock:
        """Some of the patterns, in the order given."""
        return replace(
            self,
            nodes=self.nodes[chosen],
            edge_counts=self.edge_counts[chosen],
            supports=self.supports[chosen],
        )

    def by_size(self) -> PatternBlock:
        """Sorted by number of edges, and then by falling support."""
        keys = (self.edge_counts.astype(np.int64) << 40) - self.supports
        return self.only(keys.argsort(kind="stable"))

    def by_support(self) -> PatternBlock:
        """Sorted by falling support, and then by number of edges."""
        keys = self.edge_counts - (self.supports.astype(np.int64) << 8)
        return self.only(keys.argsort(kind="stable"))

    def codes(self) -> Array:
        """A row for each pattern: its edges, and then PADDING."""
        codes = np.zeros((len(self), int(self.edge_counts.max(initial=1))), np.int64)
        nodes = self.nodes.copy()
        for column in reversed(range(codes.shape[1])):
            (rows,) = (self.edge_counts > column).nonzero()
            here = nodes[rows]
            codes[rows, column], nodes[rows] = self.last_edges[here], self.parents[here]
        return codes

    def holders(self) -> tuple[Array, Array]:
        """Two arrays, of patterns and of the graphs that hold them, sorted in that order."""
        assert self.graph_sets
        nodes, words, bits = self.graph_sets
        first = nodes.searchsorted(self.nodes)
        lengths = nodes.searchsorted(self.nodes, "right") - first
        owners = np.repeat(np.arange(len(self)), lengths)
        sets = np.arange(len(owners)) + (first - lengths.cumsum() + lengths)[owners]
        (ones,) = np.unpackbits(bits[sets].view(np.uint8), bitorder="little").nonzero()
        return owners[ones >> 6], 64 * words[sets][ones >> 6].astype(np.int64) + (ones & 63)

    def decoded(self) -> Iterator[DecodedPatterns]:
        """The patterns, some thousands at a time."""
        for first in range(0, len(self), _DECODED_AT_ONCE):
            activity.check()
            yield DecodedPatterns(self.only(slice(first, first + _DECODED_AT_ONCE)))

    def rows(self) -> Iterator[tuple[Pattern, int]]:
        """Each pattern as an object, with its support."""
        for some in self.decoded():
            yield from zip(some.patterns(), some.block.supports.tolist(), strict=True)


class CodeEdge(NamedTuple):
    """One edge of a DFS code, and the labels of the vertices that it is the first to reach."""

    source: int
    target: int
    edge: Edge
    new_labels: tuple[str | None, ...]


class DecodedPatterns:
    """A block's codes as indices into `distinct`, so that each edge is looked at only once.

    `distinct` is in the order of a pattern's `edges`. An index past its end pads a code.
    """

    def __init__(self, block: PatternBlock) -> None:
        codes = block.codes()
        used = np.sort(codes[codes != PADDING])
        used = used[np.append(True, used[1:] != used[:-1])]
        edges = [_unpacked(packed, block.alphabet) for packed in used.tolist()]
        order = sorted(range(len(edges)), key=lambda at: _rank(edges[at].edge))
        self.block = block
        self.distinct = [edges[at] for at in order]
        self.codes = np.append(len(edges), np.argsort(order))[used.searchsorted(codes, "right")]

    @cached_property
    def sorted_codes(self) -> Array:
        """Each pattern's edges in the order that `Pattern.edges` has."""
        return np.sort(self.codes, axis=1)

    def vertex_counts(self) -> Array:
        """Each pattern's number of vertices."""
        added = np.array([*(len(each.new_labels) for each in self.distinct), 0])
        counts: Array = added[self.codes].sum(axis=1)
        return counts

    def patterns(self, chosen: Array | slice = slice(None)) -> Iterator[Pattern]:
        """The patterns as objects."""
        edges = [each.edge for each in self.distinct]
        new_labels = [each.new_labels for each in self.distinct]
        columns = self.codes, self.sorted_codes, self.block.edge_counts
        for code, ordered, count in zip(*(each[chosen].tolist() for each in columns), strict=True):
            labels = tuple([label for at in code[:count] for label in new_labels[at]])
            own = tuple([edges[at] for at in ordered[:count]])
            yield Pattern.trusted(VERTEX_NAMES[: len(labels)], labels, own)


def _unpacked(packed: int, alphabet: Alphabet) -> CodeEdge:
    source, target = packed >> 8 & 255, packed & 255
    source_label, edge_type, target_label = alphabet.kinds[packed >> 16].tolist()
    turned = edge_type % 2 if alphabet.directed else source > target
    ends = (target, source) if turned else (source, target)
    edge = Edge(*ends, alphabet.directed, alphabet.edge_labels[edge_type // 2])
    labels = alphabet.labels[source_label], alphabet.labels[target_label]
    return CodeEdge(source, target, edge, () if source > target else labels[target > 1 :])


def _rank(edge: Edge) -> tuple[tuple[int, int], int, str]:
    return edge.pair, edge.source, edge.label or ""

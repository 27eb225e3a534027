"""A shape that is being planned, with the model and the options that price it."""

from __future__ import annotations

from functools import cached_property
from itertools import chain
from typing import Any

from sandslash_compiler import jit
from sandslash_compiler.analysis.constraints import FREE
from sandslash_compiler.analysis.masks import members
from sandslash_compiler.analysis.shape import Node, Pair, Shape
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.options import Options
from sandslash_compiler.planner.cost.cardinality import CardinalityModel
from sandslash_compiler.planner.cost.native import native

MAX_PRICED = jit.constants("planner/skeleton.h").MAX_VERTICES - 1


class CostContext:
    """A shape, with the model and the options by which its loops are priced."""

    def __init__(self, shape: Shape, model: CardinalityModel, options: Options) -> None:
        self.shape, self.model, self.options = shape, model, options
        self.predicates = [node.predicate for node in shape.nodes]

    def with_shape(self, shape: Shape) -> CostContext:
        """The same for a variant of the shape, on the same vertices."""
        return CostContext(shape, self.model, self.options)

    def stripped(self, vertex: int, bound: int, linked: bool) -> CostContext:
        """Without a vertex's role and weights, and unless `linked` without its edges to `bound`."""
        shape = self.shape
        column = ((u, shape.pairs[u][vertex]) for u in members(bound))
        pairs = {(u, vertex): Pair(p.constraint if linked else FREE, p.order) for u, p in column}
        node = Node(predicate=shape.nodes[vertex].predicate)
        return self.with_shape(shape.with_pairs(pairs).with_nodes({vertex: node}))

    def relation(self, u: int, v: int) -> Relation:
        """The lists in which the image of u finds the candidates of v."""
        return Relation(self.shape.pairs[u][v].constraint, self.predicates[u], self.predicates[v])

    @cached_property
    def packed(self) -> Any:
        """The matched vertices as an `ss_shape`, for the C that prices them."""
        shape, model, new = self.shape, self.model, native().ffi.new
        size = shape.size
        assert size <= MAX_PRICED
        pairs = chain.from_iterable([row[:size] for row in shape.pairs[:size]])
        self._records = (  # which must live as long as the structure that points to them
            new("char[]", b"".join(map(model.packed_node, shape.nodes[:size]))),
            new("char[]", b"".join(map(model.packed_pair, pairs))),
        )
        rules = map(self.options.enabled, ("cone", "index", "pivot"))
        return new("ss_shape *", (model.handle, size, *rules, *self._records))

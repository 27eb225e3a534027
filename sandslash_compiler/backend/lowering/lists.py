"""Sets as sorted lists."""

from sandslash_compiler.backend.lowering.context import FunctionContext
from sandslash_compiler.backend.lowering.scope import Scope
from sandslash_compiler.ir.access import index_partner, wants_local_row
from sandslash_compiler.ir.nest import Adjacent, Candidates, Loop, Relation, Sum
from sandslash_compiler.ir.ops import (
    WORKER,
    Apply,
    Expression,
    For,
    Prefetch,
    Slot,
    Type,
    Variable,
    op,
)
from sandslash_compiler.ir.steps import GraphArray

_MAX_LOCAL_ADJACENCIES = 4  # each is a per-thread table over all vertices
_NO_BOUNDS = Candidates(())

# The root's list that rows are narrowed by, and the relation that they come from.
LocalAdjacency = tuple[Candidates, Relation]


def neighbours(graph: Expression, vertex: Expression, less: bool, greater: bool) -> Apply:
    """A vertex's list, or the part of it on one side of the vertex itself."""
    part = "lesser_" if less else "greater_" if greater else ""
    return op(f"{part}neighbours", graph, vertex)


def position(level: int) -> Variable:
    """Where the loop at a level has got to in its list."""
    return Variable(f"j{level}", Type.SIZE)


def _marked(wanted: Candidates) -> Candidates:
    """The set as it stands before its latest list narrows it."""
    earlier = wanted._replace(intersect=wanted.intersect[:-1])
    return earlier.up_to(max(adjacent.level for adjacent in earlier.intersect + earlier.subtract))


class Lists:
    """Lowers the sets of one function to slices, intersections and differences of lists."""

    def __init__(self, context: FunctionContext) -> None:
        self.context = context
        rows = [
            (each.up_to(0), adjacent.relation)
            for each in sorted(context.sets if context.options.enabled("cone") else ())
            for adjacent in each.intersect
            if wants_local_row(each, adjacent)
        ]
        self._adjacencies = list(dict.fromkeys(rows))[:_MAX_LOCAL_ADJACENCIES]

    def vertex(self, scope: Scope, level: int) -> Variable:
        """The graph's number for the vertex at a level."""
        return self.key(level)

    def key(self, level: int) -> Variable:
        """What the loop at a level binds, and what indexes an accumulator."""
        return Variable(f"v{level}", Type.VERTEX)

    def key_range(self, upper: list[int], lower: list[int]) -> tuple[Expression, Expression]:
        """The least key, and one past the greatest, given these bounds on them."""
        high = self.key(upper[0]) if upper else op("vertex_count", WORKER)
        return self.key(lower[0]) if lower else 0, high

    def loop(self, loop: Loop, source: Variable, strided: bool) -> For:
        """A loop with no body yet."""
        return For(self.key(loop.level), position(loop.level), source, (), strided)

    def members(self, wanted: Candidates, scope: Scope) -> Variable:
        """The set itself."""
        home = self.context.home(scope, wanted.level)
        return self.context.shared(home, wanted, "set", Type.LIST, lambda: self._list(wanted, home))

    def to_visit(self, wanted: Candidates, scope: Scope) -> Variable:
        """The set, in the form that is quickest to loop over."""
        return self.members(wanted, scope)

    def size(self, wanted: Candidates, scope: Scope) -> Expression:
        """The set's size. Its members are written out only if something else needs them."""
        *earlier, last = wanted.intersect
        if wanted in self.context.listed:
            return op("size", self.members(wanted, scope))
        home = self.context.home(scope, wanted.level)
        if wanted.subtract and wanted.subtract[-1].level == wanted.level > last.level:
            rest = wanted._replace(subtract=wanted.subtract[:-1])
            common = rest._replace(intersect=(*rest.intersect, wanted.subtract[-1]))
            return op("difference", self.size(rest, scope), self.size(common, scope))
        ends_in_intersection = last.level == wanted.level and not any(
            adjacent.level == last.level for adjacent in wanted.subtract
        )
        if not earlier or not ends_in_intersection or self._is_kept(wanted, home):
            return op("size", self.members(wanted, scope))
        return self.context.shared(
            home, ("size", wanted), "size", Type.SIZE, lambda: self._common_size(wanted, home)
        )

    def pair_sum(self, value: Sum, scope: Scope) -> Variable | None:
        """A sum that the runtime has a routine for."""
        return None

    def place(self, start: Adjacent, level: int, scope: Scope) -> Apply:
        """The index, in the start's relation, of the edge from it to the vertex at `level`."""
        graph, end = self.context.relation(start.relation), scope.at(level)
        if self.runs_along(start, end.loop):
            assert end.head
            return op("place", graph, end.head.source, position(level))
        home = scope.at(start.level)
        side = scope.is_less(level, start.level), scope.is_less(start.level, level)
        if (start, side) not in home.slots:
            home.slots[start, side] = self.context.take("places", home)
        places = home.slots[start, side]
        noted = neighbours(graph, self.vertex(scope, start.level), *side)
        first = self.context.shared(
            home,
            ("first", start, side),
            "first",
            Type.INTEGER,
            lambda: op("note_places", places, graph, noted),
        )
        return op("noted_place", first, places, self.vertex(scope, level))

    def runs_along(self, start: Adjacent, loop: Loop) -> bool:
        """Whether a loop goes over a slice of the start's own list."""
        source = loop.source
        if loop.timely or not isinstance(source, Candidates):
            return False
        return source.intersect == (start,) and not source.subtract

    def holds(self, level: int, test: Candidates, scope: Scope) -> Variable:
        """Whether the vertex at a level is one of these candidates."""

        def is_in(adjacent: Adjacent) -> Apply:
            graph, owner = self.context.relation(adjacent.relation), adjacent.level
            return op("holds", op("neighbours", graph, at(owner)), at(level))

        def at(level: int) -> Variable:
            return self.vertex(scope, level)

        def conjunction() -> Apply:
            return op(
                "all",
                *(op("is_less", at(level), at(bound)) for bound in test.less_than),
                *(op("is_less", at(bound), at(level)) for bound in test.greater_than),
                *map(is_in, test.intersect),
                *(op("not", is_in(adjacent)) for adjacent in test.subtract),
            )

        home = self.context.home(scope, max(level, test.level))
        return self.context.shared(home, (level, test), "taken", Type.FLAG, conjunction)

    def _list(self, wanted: Candidates, home: Scope) -> Expression:
        last, subtract = wanted.intersect[-1], wanted.subtract
        narrowed = wanted.up_to(max(adjacent.level for adjacent in wanted.intersect + subtract))
        if narrowed != wanted:
            return self._sliced(self.members(narrowed, home), wanted, narrowed, home)
        if subtract and (subtract[-1].level >= last.level or not wanted.intersect[1:]):
            rest = self.members(wanted._replace(subtract=subtract[:-1]), home)
            marks = self._marks(Candidates(subtract[-1:]), home)
            home.has_hidden_loops = True
            return op("subtract", rest, marks, self.context.take("buffer", home))
        if not wanted.intersect[1:] or self._is_kept(wanted, home):
            return self._scanned(wanted, home)
        return op("intersect", *self._operands(wanted, home), self.context.take("buffer", home))

    def _common_size(self, wanted: Candidates, home: Scope) -> Apply:
        """Below the vertex of a loop over the marked set, only the members that it has passed."""
        level, operands = wanted.level, self._operands(wanted, home)
        loop = home.at(level).loop
        if level in wanted.less_than and loop.source == _marked(wanted) and not loop.timely:
            return op("intersect_first_size", *operands, position(level))
        return op("intersect_size", *operands)

    def _operands(self, wanted: Candidates, home: Scope) -> tuple[Variable, Expression]:
        """The earlier set, marked, and the latest vertex's list, to test against it."""
        home.has_hidden_loops = True
        return self._marks(_marked(wanted), home), self._scanned(wanted, home)

    def _marks(self, wanted: Candidates, scope: Scope) -> Variable:
        home, members = self.context.home(scope, wanted.level), self.members(wanted, scope)
        return self.context.shared(
            home,
            ("marks", wanted),
            "marks",
            Type.MARKS,
            lambda: op("mark", self.context.take("marks", home), members),
        )

    def _local_adjacency(self, wanted: Candidates) -> LocalAdjacency | None:
        level, relation = wanted.intersect[-1]
        if not level or not self._adjacencies:
            return None
        adjacency = wanted.up_to(0), relation
        return adjacency if adjacency in self._adjacencies else None

    def _index_partner(self, wanted: Candidates, scope: Scope) -> int | None:
        last = wanted.intersect[-1]
        source = scope.binds_from(last.level) if self.context.sweep.program.indexed else None
        return source and index_partner(wanted, last, (a.level for a in source.intersect))

    def _is_kept(self, wanted: Candidates, scope: Scope) -> bool:
        """Whether the set is a row of the root's local graph, or of the triangle index."""
        is_pair = len(wanted.intersect) == 2 and not wanted.subtract
        return is_pair and bool(self._local_adjacency(wanted) or self._index_partner(wanted, scope))

    def _scanned(self, wanted: Candidates, home: Scope) -> Expression:
        """The latest vertex's list between all the bounds, narrowed already where that is kept."""
        context = self.context
        level, relation = last = wanted.intersect[-1]
        vertex, hook_rows_from = self.key(level), context.sweep.hook_rows_from
        if hook_rows_from is not None and level >= hook_rows_from:
            return self._sliced(op("hooks_row", WORKER, level, vertex), wanted, _NO_BOUNDS, home)
        graph, owner = context.relation(relation), context.home(home, level)
        if adjacency := self._local_adjacency(wanted):
            row = self._local_row(adjacency, last, owner)
            return self._sliced(row, wanted, adjacency[0], home)
        if partner := self._index_partner(wanted, home):
            index = context.shared(context.head, "index", "index", Type.TRIANGLE_INDEX, self._index)
            common = op("common", index, graph, self.key(partner), vertex)
            binder = home.at(level)
            if binder.head and binder.head.source.type is Type.LIST:
                fetch = op("prefetch_common", index, graph, self.key(partner), binder.head.source)
                binder.opening += [fetch] * (fetch not in binder.opening)
            row = context.shared(owner, (partner, last), "common", Type.LIST, lambda: common)
            return self._sliced(row, wanted, _NO_BOUNDS, home)
        less = level in wanted.less_than
        greater = not less and level in wanted.greater_than
        binder, part = (
            home.at(level),
            "SS_LESSER" if less else "SS_GREATER" if greater else "SS_WHOLE",
        )
        binder.prefetch = binder.prefetch or Prefetch(graph, part)
        own = Candidates((), (), (level,) if less else (), (level,) if greater else ())
        return self._sliced(neighbours(graph, vertex, less, greater), wanted, own, home)

    def _kept_rows(self, adjacency: LocalAdjacency, root: Scope) -> Variable:
        return self.context.shared(
            root,
            adjacency,
            "local_rows",
            Type.LOCAL_ADJACENCY,
            lambda: op("forget_rows", self.context.take("local_adjacency", root)),
        )

    def _local_row(self, adjacency: LocalAdjacency, last: Adjacent, owner: Scope) -> Variable:
        context, root = self.context, owner.at(0)
        rows = self._kept_rows(adjacency, root)
        marks, graph = self._marks(adjacency[0], root), context.relation(last.relation)
        owner.has_hidden_loops = True
        return context.shared(
            owner,
            (adjacency, last),
            "row",
            Type.LIST,
            lambda: op(
                "local_row", rows, marks, graph, self.key(last.level), context.take("buffer", owner)
            ),
        )

    def _index(self) -> Slot:
        first = self.context.sweep.input(GraphArray.INDEX_STARTS)
        self.context.sweep.input(GraphArray.INDEX_MEMBERS)
        return Slot("index", first)

    def _sliced(
        self, members: Expression, wanted: Candidates, done: Candidates, home: Scope
    ) -> Expression:
        """The members between the wanted bounds, of which those of `done` hold already."""
        upper, lower = home.tightest(wanted)
        for bound in upper:
            if bound not in done.less_than:
                members = op("less_than", members, self.key(bound))
        for bound in lower:
            if bound not in done.greater_than:
                members = op("greater_than", members, self.key(bound))
        return members

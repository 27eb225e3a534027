"""Sets as bits over the root's local vertices. The loop at level l binds bit i_l."""

from sandslash_compiler.backend.lowering.context import FunctionContext
from sandslash_compiler.backend.lowering.lists import Lists, position
from sandslash_compiler.backend.lowering.scope import Scope
from sandslash_compiler.ir.access import wants_listed_row
from sandslash_compiler.ir.nest import Accumulator, Adjacent, Candidates, Loop, Relation, Size, Sum
from sandslash_compiler.ir.ops import (
    LOCALS,
    ROOT,
    WORDS,
    WORKER,
    Apply,
    Expression,
    For,
    Let,
    Type,
    Variable,
    op,
)


class Bits(Lists):
    """Lowers the sets of one function to conjunctions of rows of the root's bit matrices."""

    def __init__(self, context: FunctionContext, local_vertices: Candidates) -> None:
        super().__init__(context)
        self._locals = local_vertices
        # When every set lies below each vertex whose row it uses, half a matrix does the slicing.
        self._triangular = not context.has_cliques and all(
            adjacent.level in each.less_than
            for each in context.sets
            for adjacent in each.intersect + each.subtract
            if adjacent.level
        )

    def vertex(self, scope: Scope, level: int) -> Variable:
        if not level or scope.at(level).loop.fringe:
            return super().key(level)
        member = op("member", LOCALS, self.key(level))
        home = scope.at(level)
        return self.context.shared(home, "vertex", f"v{level}", Type.VERTEX, lambda: member)

    def key(self, level: int) -> Variable:
        return Variable(f"i{level}", Type.VERTEX)

    def key_range(self, upper: list[int], lower: list[int]) -> tuple[Expression, Expression]:
        return 0, op("size", LOCALS)

    def loop(self, loop: Loop, source: Variable, strided: bool) -> For:
        head = super().loop(loop, source, strided)
        return head._replace(variable=super().key(loop.level)) if loop.fringe else head

    def fringe(self, loop: Loop, root: Scope) -> Variable:
        """The vertices of a loop that leaves the local ones, which all get rows."""
        context, keys = self.context, _fringe_keys(loop)

        def find() -> Apply:
            low = op("successor", ROOT) if keys.greater_than else 0
            high = ROOT if keys.less_than else op("vertex_count", WORKER)
            opened = op("open_accumulator", context.take(Type.NARROW_ACCUMULATOR, root), low, high)
            root.setup.append(Let(sums := context.fresh("sums", Type.NARROW_ACCUMULATOR), opened))
            slot = root.slots[loop.header] = context.take("fringe", root)
            graph = context.relation(keys.intersect[0].relation)
            return op("find_fringe", slot, sums, LOCALS, graph, loop.fringe, WORDS)

        return context.shared(root, loop.header, "fringe", Type.LIST, find)

    def members(self, wanted: Candidates, scope: Scope) -> Variable:
        home = self.context.home(scope, wanted.level)
        return self.context.shared(
            home, wanted, "set", Type.BITS, lambda: op("bit_and", *self._terms(wanted, home))
        )

    def to_visit(self, wanted: Candidates, scope: Scope) -> Variable:
        context, last = self.context, wanted.intersect[-1]
        adjacency = self._local_adjacency(wanted)
        if not adjacency or not wants_listed_row(wanted, self._locals):
            return self.members(wanted, scope)
        owner, home = context.home(scope, last.level), context.home(scope, wanted.level)
        kept, rows = self._kept_rows(adjacency, scope.at(0)), self.matrix(last.relation, scope)

        def listed() -> Apply:
            spare = context.take("buffer", owner)
            return op("listed_row", kept, rows, self.key(last.level), spare, WORDS)

        row = context.shared(owner, (adjacency, last), "row", Type.LIST, listed)
        done = self._locals
        if self._triangular:
            done = done.intersection(Candidates((), (), (last.level,)))
        members = self._sliced(row, wanted, done, home)
        if members == row:
            return row
        return context.shared(home, ("listed", wanted), "set", Type.LIST, lambda: members)

    def size(self, wanted: Candidates, scope: Scope) -> Expression:
        home = self.context.home(scope, wanted.level)

        def count() -> Apply:
            if wanted in self.context.listed:
                return op("bit_count", self.members(wanted, home))
            return op("bit_count", *self._terms(wanted, home))

        return self.context.shared(home, ("size", wanted), "size", Type.SIZE, count)

    def pair_sum(self, value: Sum, scope: Scope) -> Variable | None:
        """The last two levels at once, when they only count the edges between two sets."""
        loop = value.loop
        if len(loop.factors) != 1 or loop.header != Loop(loop.level, loop.source) or loop.level < 2:
            return None
        (size,) = loop.factors
        if (
            not isinstance(loop.source, Candidates)
            or not isinstance(size, Size)
            or size != Size(size.candidates)
        ):
            return None
        wanted = size.candidates
        targets, last = wanted.up_to(loop.level - 1), wanted.intersect[-1]
        row = Candidates((last,))
        lesser = targets.intersection(row._replace(less_than=(loop.level,)))
        greater = targets.intersection(row._replace(greater_than=(loop.level,)))
        halved = (
            not self._triangular
            and targets == loop.source
            and last.relation == last.relation.reversed()
            and wanted in (lesser, greater)
        )
        whole_row = lesser if self._triangular else targets.intersection(row)
        if last.level != loop.level or not (halved or wanted == whole_row):
            return None
        sets = self.members(loop.source, scope), self.members(targets, scope)
        scope.has_hidden_loops = True
        rows = self.matrix(last.relation, scope)
        edges = op("bits_edges", rows, *sets, int(self._triangular), WORDS)
        return self.context.shared(
            scope, value, "edges", Type.COUNT, lambda: op("half", edges) if halved else edges
        )

    def matrix(self, relation: Relation, scope: Scope) -> Variable:
        """A relation among the local vertices."""
        context, root = self.context, scope.at(0)

        def fill() -> Apply:
            graphs = [relation] if self._triangular else [relation, relation.reversed()]
            routine = "fill_triangle" if self._triangular else "fill_matrix"
            slot = context.take("matrix", root)
            return op(routine, WORKER, slot, LOCALS, *map(context.relation, graphs), WORDS)

        return context.shared(root, ("rows", relation), "rows", Type.MATRIX, fill)

    def place(self, start: Adjacent, level: int, scope: Scope) -> Apply:
        if (start,) == self._locals.intersect:
            return op("place", self.context.relation(start.relation), LOCALS, self.key(level))
        return super().place(start, level, scope)

    def runs_along(self, start: Adjacent, loop: Loop) -> bool:
        return False

    def _terms(self, wanted: Candidates, home: Scope) -> list[Expression]:
        """The bit sets whose conjunction is the wanted one."""
        level = wanted.level
        if not level:
            return [op("bits_below", op("size", LOCALS)), *self._root_bounds(wanted, home)]
        earlier, bit = wanted.up_to(level - 1), self.key(level)

        def rows(adjacents: tuple[Adjacent, ...]) -> list[Apply]:
            return [self._row(r, home.at(at)) for at, r in adjacents if at == level]

        joined = rows(wanted.intersect)
        terms: list[Expression] = []
        if not joined or earlier != self._locals:
            terms.append(self.members(earlier, home))
        terms += joined
        terms += (op("complement", row) for row in rows(wanted.subtract))
        if level in wanted.less_than and not (joined and self._triangular):
            terms.append(op("bits_below", bit))
        if level in wanted.greater_than:
            terms.append(op("bits_above", bit))
        return terms

    def _row(self, relation: Relation, owner: Scope) -> Apply:
        if not owner.loop.fringe:
            return op("row", self.matrix(relation, owner), self.key(owner.level))
        fringe, vertex = owner.at(0).slots[owner.loop], self.vertex(owner, owner.level)
        graph = self.context.relation(relation)
        row = op("fringe_row", fringe, position(owner.level), vertex, LOCALS, graph, WORDS)
        return op("row", self.context.shared(owner, "row", "row", Type.MATRIX, lambda: row), 0)

    def _root_bounds(self, wanted: Candidates, home: Scope) -> list[Apply]:
        if wanted == self._locals:
            return []
        rank = op("rank", LOCALS, ROOT)
        bit = self.context.shared(home.at(0), "rank", "i0", Type.VERTEX, lambda: rank)
        lesser = op("bits_below", bit)
        return [op("complement", lesser) if wanted.greater_than else lesser]


def _fringe_keys(loop: Loop) -> Candidates:
    """Where a local vertex finds the fringe."""
    assert isinstance(loop.source, Accumulator)
    keys = loop.source.loops[-1].source
    assert isinstance(keys, Candidates)
    return keys

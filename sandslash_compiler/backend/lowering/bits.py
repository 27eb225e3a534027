"""Sets as bits over the root's local vertices. The loop at level l binds bit i_l."""

from sandslash_compiler.backend.lowering.context import FunctionContext
from sandslash_compiler.backend.lowering.lists import Lists
from sandslash_compiler.backend.lowering.scope import Scope
from sandslash_compiler.ir.nest import Adjacent, Candidates, Loop, Relation, Size, Sum
from sandslash_compiler.ir.ops import (
    LOCALS,
    ROOT,
    WORDS,
    WORKER,
    Apply,
    Expression,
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
        if not level:
            return ROOT
        member = op("member", LOCALS, self.key(level))
        home = scope.at(level)
        return self.context.shared(home, "vertex", f"v{level}", Type.VERTEX, lambda: member)

    def key(self, level: int) -> Variable:
        return Variable(f"i{level}", Type.VERTEX)

    def key_range(self, upper: list[int], lower: list[int]) -> tuple[Expression, Expression]:
        return 0, op("size", LOCALS)

    def members(self, wanted: Candidates, scope: Scope) -> Variable:
        home = self.context.home(scope, wanted.level)
        return self.context.shared(
            home, wanted, "set", Type.BITS, lambda: op("bit_and", *self._terms(wanted, home))
        )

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
            return [op("row", self.matrix(r, home), bit) for at, r in adjacents if at == level]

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

    def _root_bounds(self, wanted: Candidates, home: Scope) -> list[Apply]:
        if wanted == self._locals:
            return []
        rank = op("rank", LOCALS, ROOT)
        bit = self.context.shared(home.at(0), "rank", "i0", Type.VERTEX, lambda: rank)
        lesser = op("bits_below", bit)
        return [op("complement", lesser) if wanted.greater_than else lesser]

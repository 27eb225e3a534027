"""Sets as bits over the root's neighbours. The loop at level l binds bit i_l."""

from sandslash_compiler.backend.context import FunctionContext
from sandslash_compiler.backend.lists import Lists
from sandslash_compiler.backend.scope import Scope
from sandslash_compiler.ir.nest import Adjacent, Candidates, Loop, Relation, Size, Sum


class Bits(Lists):
    def __init__(self, context: FunctionContext, universe: Candidates) -> None:
        super().__init__(context)
        self.universe = universe
        # When every set lies below each vertex whose row it uses, half a matrix does the slicing.
        self.triangular = not context.has_cliques and all(
            adjacent.level in each.less_than
            for each in context.sets
            for adjacent in each.intersect + each.subtract
            if adjacent.level
        )

    def vertex(self, scope: Scope, level: int) -> str:
        if not level:
            return "v0"
        return self.context.named(
            scope.at(level), "vertex", f"v{level}", lambda _: self.c.member(level)
        )

    def key(self, level: int) -> str:
        return f"i{level}"

    def key_range(self, under: list[int], over: list[int]) -> tuple[str, str]:
        return "0", self.c.size_of("universe")

    def open(self, scope: Scope, source: Candidates, strided: bool) -> None:
        assert scope.parent
        members = self.members(source, scope.parent)
        scope.opening = lambda: self.c.bit_loop(scope.level, members, strided)

    def members(self, wanted: Candidates, scope: Scope) -> str:
        home = self.context.home(scope, wanted.level)
        return self.context.named(
            home, wanted, "set", lambda name: self.c.bits(name, self._words(wanted, home))
        )

    def size(self, wanted: Candidates, scope: Scope) -> str:
        home = self.context.home(scope, wanted.level)

        def declare(name: str) -> str:
            if wanted in self.context.listed:
                return str(self.c.bits_size(name, [self.c.word(self.members(wanted, home))]))
            return str(self.c.bits_size(name, self._words(wanted, home)))

        return self.context.named(home, ("size", wanted), "size", declare)

    def pair_sum(self, value: Sum, scope: Scope) -> str | None:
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
        below, above = (
            row._replace(less_than=(loop.level,)),
            row._replace(greater_than=(loop.level,)),
        )
        halved = (
            not self.triangular
            and targets == loop.source
            and last.relation == last.relation.reversed()
            and wanted in (targets.intersection(below), targets.intersection(above))
        )
        if last.level != loop.level or not (
            halved or wanted == targets.intersection(below if self.triangular else row)
        ):
            return None
        sets = self.members(loop.source, scope), self.members(targets, scope)
        scope.has_hidden_loops = True
        rows = self.matrix(last.relation, scope)
        return self.context.named(
            scope, value, "edges", lambda name: self.c.bits_edges(name, rows, *sets, halved)
        )

    def matrix(self, relation: Relation, scope: Scope) -> str:
        root = scope.at(0)

        def declare(name: str) -> str:
            graph = self.context.relation(relation)
            reverse = None if self.triangular else self.context.relation(relation.reversed())
            return str(self.c.matrix(name, self.context.take("matrices", root), graph, reverse))

        return self.context.named(root, ("rows", relation), "rows", declare)

    def place(self, start: Adjacent, level: int, scope: Scope) -> str:
        if (start,) == self.universe.intersect:
            return str(self.c.member_place(self.context.relation(start.relation), level))
        return super().place(start, level, scope)

    def runs_along(self, start: Adjacent, loop: Loop) -> bool:
        return False

    def _words(self, wanted: Candidates, home: Scope) -> list[str]:
        """The expressions whose conjunction is word w of the set."""
        level = wanted.level
        if not level:
            return [self.c.bits_under(self.c.size_of("universe")), *self._root_bounds(wanted, home)]
        earlier = wanted.up_to(level - 1)
        rows = [
            self.c.row_word(self.matrix(r, home), level, False)
            for at, r in wanted.intersect
            if at == level
        ]
        words = (
            [] if rows and earlier == self.universe else [self.c.word(self.members(earlier, home))]
        )
        words += rows
        words += [
            self.c.row_word(self.matrix(r, home), level, True)
            for at, r in wanted.subtract
            if at == level
        ]
        words += [self.c.bits_under(self.key(level))] * (
            level in wanted.less_than and not (rows and self.triangular)
        )
        words += [self.c.bits_over(self.key(level))] * (level in wanted.greater_than)
        return words

    def _root_bounds(self, wanted: Candidates, home: Scope) -> list[str]:
        if wanted == self.universe:
            return []
        rank = self.context.named(home.at(0), "rank", "i0", self.c.root_rank)
        return [self.c.bits_under(rank, invert=bool(wanted.greater_than))]

"""Sets as sorted lists."""

from sandslash_compiler.backend.context import FunctionContext
from sandslash_compiler.backend.scope import Scope
from sandslash_compiler.backend.steps import INDEX_MEMBERS, INDEX_STARTS
from sandslash_compiler.ir.nest import Accumulator, Adjacent, Candidates, Loop, Relation, Sum

_MAX_CONES = 4  # each is a per-thread table over all vertices


class Lists:
    def __init__(self, context: FunctionContext) -> None:
        self.context, self.c = context, context.c
        rows = [
            (each.up_to(0), adjacent.relation)
            for each in sorted(context.sets)
            for adjacent in each.intersect
            if adjacent.level > 1
            and len(each.up_to(0).intersect) == 1
            and not each.up_to(0).subtract
        ]
        self.cones = list(dict.fromkeys(rows))[: _MAX_CONES * context.options.enabled("cone")]

    def vertex(self, scope: Scope, level: int) -> str:
        """The graph's number for the vertex at a level."""
        return f"v{level}"

    def key(self, level: int) -> str:
        """What indexes a tally."""
        return f"v{level}"

    def key_range(self, under: list[int], over: list[int]) -> tuple[str, str]:
        """The least key, and one past the greatest, given these bounds on them."""
        high = self.key(under[0]) if under else self.c.vertex_count()
        return self.key(over[0]) if over else "0", high

    def open(self, scope: Scope, source: Candidates, strided: bool) -> None:
        """Make the scope a loop over a set."""
        assert scope.parent
        self.open_list(scope, self.members(source, scope.parent), strided)

    def open_list(self, scope: Scope, members: str, strided: bool, before: str = "") -> None:
        level = scope.level
        scope.names["members"] = members
        scope.opening = lambda: self.c.list_loop(
            before, level, self.key(level), members, strided, scope.fetched
        )

    def members(self, wanted: Candidates, scope: Scope) -> str:
        home = self.context.home(scope, wanted.level)
        return self.context.named(
            home, wanted, "set", lambda name: self.c.list(name, self._list(wanted, home))
        )

    def size(self, wanted: Candidates, scope: Scope) -> str:
        *earlier, last = wanted.intersect
        settled = last.level == wanted.level and not any(
            a.level == last.level for a in wanted.subtract
        )
        if wanted in self.context.listed:
            return str(self.c.size_of(self.members(wanted, scope)))
        home = self.context.home(scope, wanted.level)
        if wanted.subtract and wanted.subtract[-1].level == wanted.level > last.level:
            rest = wanted._replace(subtract=wanted.subtract[:-1])
            common = rest._replace(intersect=(*rest.intersect, wanted.subtract[-1]))
            return str(self.c.difference(self.size(rest, scope), self.size(common, scope)))
        if not earlier or not settled or self._is_row(wanted, home):
            return str(self.c.size_of(self.members(wanted, scope)))
        return self.context.named(
            home,
            ("size", wanted),
            "size",
            lambda name: self.c.meet_size(name, *self._operands(wanted, home)),
        )

    def pair_sum(self, value: Sum, scope: Scope) -> str | None:
        """A sum that the runtime has a routine for."""
        return None

    def place(self, start: Adjacent, level: int, scope: Scope) -> str:
        """The index, in the start's relation, of the edge from it to the vertex at `level`."""
        graph, end = self.context.relation(start.relation), scope.at(level)
        if self.runs_along(start, end.loop):
            return str(self.c.place(graph, end.names["members"], level))
        home = scope.at(start.level)
        number = home.names.get(("places", start)) or str(self.context.take("places", home))
        home.names["places", start] = number
        first = self.context.named(
            home,
            ("first", start),
            "first",
            lambda name: self.c.note_places(name, number, graph, self.vertex(scope, start.level)),
        )
        return str(self.c.noted_place(first, number, self.vertex(scope, level)))

    def runs_along(self, start: Adjacent, loop: Loop) -> bool:
        source = loop.source
        return (
            not isinstance(source, Accumulator | None)
            and source.intersect == (start,)
            and not source.subtract
        )

    def holds(self, level: int, test: Candidates, scope: Scope) -> str:
        """Whether the vertex at a level meets these demands."""

        def listed(adjacents: tuple[Adjacent, ...]) -> list[tuple[str, str]]:
            return [(self.context.relation(r), self.vertex(scope, owner)) for owner, r in adjacents]

        home = self.context.home(scope, max(level, test.level))
        bounds = [
            [self.vertex(scope, bound) for bound in side]
            for side in (test.less_than, test.greater_than)
        ]
        return self.context.named(
            home,
            (level, test),
            "taken",
            lambda name: self.c.holds(
                name,
                self.vertex(scope, level),
                listed(test.intersect),
                listed(test.subtract),
                *bounds,
            ),
        )

    def _list(self, wanted: Candidates, home: Scope) -> str:
        last = wanted.intersect[-1]
        narrowed = wanted.up_to(
            max(adjacent.level for adjacent in wanted.intersect + wanted.subtract)
        )
        if narrowed != wanted:
            return self._sliced(self.members(narrowed, home), wanted, narrowed, home)
        if wanted.subtract and (
            wanted.subtract[-1].level >= last.level or not wanted.intersect[1:]
        ):
            rest = self.members(wanted._replace(subtract=wanted.subtract[:-1]), home)
            marks = self._marks(Candidates(wanted.subtract[-1:]), home)
            home.has_hidden_loops = True
            return str(self.c.minus(rest, marks, self.context.take("buffers", home)))
        if not wanted.intersect[1:] or self._is_row(wanted, home):
            return self._scanned(wanted, home)
        return str(self.c.meet(*self._operands(wanted, home), self.context.take("buffers", home)))

    def _operands(self, wanted: Candidates, home: Scope) -> tuple[str, str]:
        """The earlier set, marked, and the latest vertex's list, to test against it."""
        earlier = wanted._replace(intersect=wanted.intersect[:-1])
        level = max(adjacent.level for adjacent in earlier.intersect + earlier.subtract)
        home.has_hidden_loops = True
        return self._marks(earlier.up_to(level), home), self._scanned(wanted, home)

    def _marks(self, wanted: Candidates, scope: Scope) -> str:
        home, members = self.context.home(scope, wanted.level), self.members(wanted, scope)
        return self.context.named(
            home,
            ("marks", wanted),
            "marks",
            lambda name: self.c.mark(name, self.context.take("marks", home), members),
        )

    def _cone(self, wanted: Candidates) -> tuple[Candidates, Relation] | None:
        last = wanted.intersect[-1]
        cone = wanted.up_to(0), last.relation
        return cone if last.level and cone in self.cones else None

    def _indexed_with(self, wanted: Candidates, scope: Scope) -> int | None:
        """A level whose vertex has an edge to the latest one, and whose list is wanted too."""
        level, relation = wanted.intersect[-1]
        source = scope.binds_from(level)
        if not self.context.sweep.program.indexed or not source or relation != Relation():
            return None
        adjacent = (
            Adjacent(earlier, relation) for earlier, _ in reversed(source.intersect) if earlier
        )
        return next((each.level for each in adjacent if each in wanted.intersect), None)

    def _is_row(self, wanted: Candidates, scope: Scope) -> bool:
        """Whether the set is kept already, in the root's local graph or in the index."""
        kept = self._cone(wanted) or self._indexed_with(wanted, scope)
        return len(wanted.intersect) == 2 and not wanted.subtract and bool(kept)

    def _scanned(self, wanted: Candidates, home: Scope) -> str:
        """The latest vertex's list between all the bounds, narrowed already where that is kept."""
        level, relation = last = wanted.intersect[-1]
        if (guest := self.context.sweep.guest) and (own_row := guest.row(last)):
            return self._sliced(own_row, wanted, Candidates(()), home)
        graph, owner = self.context.relation(relation), self.context.home(home, level)
        if cone := self._cone(wanted):
            root = home.at(0)
            rows = self.context.named(
                root,
                cone,
                "cone",
                lambda name: self.c.cone(name, self.context.take("local_adjacencies", root)),
            )
            marks = self._marks(cone[0], root)
            owner.has_hidden_loops = True
            row = self.context.named(
                owner,
                (cone, last),
                "row",
                lambda name: self.c.local_row(
                    name, rows, marks, graph, level, self.context.take("buffers", owner)
                ),
            )
            return self._sliced(row, wanted, cone[0], home)
        if other := self._indexed_with(wanted, home):
            index = self.context.named(self.context.head, "index", "index", self._declare_index)
            row = self.context.named(
                owner,
                (other, last),
                "common",
                lambda name: self.c.common(name, index, graph, other, level),
            )
            return self._sliced(row, wanted, Candidates(()), home)
        part = (
            "under" if level in wanted.less_than else "over" if level in wanted.greater_than else ""
        )
        home.at(level).fetched = home.at(level).fetched or (graph, part == "over")
        own = Candidates((), (), (level,) * (part == "under"), (level,) * (part == "over"))
        return self._sliced(self.c.neighbours(graph, level, part), wanted, own, home)

    def _declare_index(self, name: str) -> str:
        return str(
            self.c.index(name, *map(self.context.sweep.input, (INDEX_STARTS, INDEX_MEMBERS)))
        )

    def _sliced(self, text: str, wanted: Candidates, done: Candidates, home: Scope) -> str:
        under, over = home.tightest(wanted)
        for bound in under:
            text = text if bound in done.less_than else self.c.slice("under", text, bound)
        for bound in over:
            text = text if bound in done.greater_than else self.c.slice("over", text, bound)
        return text

"""What the functions of one sweep share, and what the parts of one function share."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.lowering.scope import Scope, Scratch
from sandslash_compiler.ir.nest import (
    Candidates,
    CliqueCount,
    IndependentSets,
    Loop,
    Nest,
    Relation,
    Size,
    nest_parts,
)
from sandslash_compiler.ir.ops import Expression, Let, Slot, Type, Variable
from sandslash_compiler.ir.program import Program
from sandslash_compiler.ir.steps import Input, RuntimeSettings, TableArray
from sandslash_compiler.options import Options


@dataclass
class SweepContext:
    """The choices that a sweep is lowered under, and all that it has asked for so far."""

    program: Program
    options: Options
    settings: RuntimeSettings
    mirrored: frozenset[Weight]  # the per-edge tables that are read from both ends
    outputs: dict[Weight, bool]  # whether each is scattered to
    hook_rows_from: int | None = None  # the level from which hooks supply the neighbour lists
    scratch: Scratch = field(default_factory=Scratch)
    inputs: dict[Input, int] = field(default_factory=dict)  # each one's first index
    totals: list[int] = field(default_factory=list)
    largest_clique: int = 0
    row_width: int = 0
    counters: int = 0
    hoisted: bool = False

    def input(self, item: Input) -> int:
        """The index of an input among the call's arrays."""
        if item not in self.inputs:
            self.inputs[item] = sum(3 if isinstance(i, Relation) else 1 for i in self.inputs)
        return self.inputs[item]


def table_array(program: Program, weight: Weight, mirrored: bool = False) -> TableArray:
    """The array that holds a table, as seen from the weight's side."""
    table = program.tables[weight.table]
    edges = table.seen_from(weight.side) if table.relation else None
    return TableArray(weight, edges, table.narrow, mirrored)


class FunctionContext:
    """Names the variables of one function, and knows which sets its nests need."""

    def __init__(self, sweep: SweepContext, nests: Sequence[Nest]) -> None:
        self.sweep, self.options = sweep, sweep.options
        self.head = Scope(Loop(-1, None))  # declarations, before the root's own scope
        self._numbers: Counter[str] = Counter()
        self._reuse = self.options.enabled("reuse")
        every_part = [part for nest in nests for part in nest_parts(nest)]
        cliques = {part.candidates for part in every_part if isinstance(part, CliqueCount)}
        sources = (part.source for part in every_part if isinstance(part, Loop))
        # The sets whose members are needed, and not just their number.
        self.listed = cliques | {source for source in sources if isinstance(source, Candidates)}
        self.listed |= {part.candidates for part in every_part if isinstance(part, IndependentSets)}
        self.sets = self.listed | {p.candidates for p in every_part if isinstance(p, Size)}
        self.listed |= {each.up_to(level) for each in self.sets for level in range(each.level)}
        self.has_cliques = bool(cliques)

    def fresh(self, stem: str, type: Type) -> Variable:
        """A new variable. A stem gets a number, unless it has one."""
        if any(map(str.isdigit, stem)):
            return Variable(stem, type)
        self._numbers[stem] += 1
        return Variable(f"{stem}{self._numbers[stem] - 1}", type)

    def shared(
        self, scope: Scope, key: Hashable, stem: str, type: Type, value: Callable[[], Expression]
    ) -> Variable:
        """The scope's variable for a key, declared when first asked for: common subexpressions."""
        variable = scope.known.get(key)
        if variable is None:
            variable = self.fresh(stem, type)
            scope.setup.append(Let(variable, value()))
            scope.known[key] = variable
        return variable

    def home(self, scope: Scope, level: int) -> Scope:
        """Where something that is known at `level` is computed: loop-invariant code motion."""
        if not self._reuse:
            return scope
        self.sweep.hoisted |= level < scope.level
        return scope.at(level)

    def relation(self, relation: Relation) -> Variable:
        """The variable that holds a relation's lists."""
        return self.shared(
            self.head,
            relation,
            "graph",
            Type.RELATION,
            lambda: Slot("relation", self.sweep.input(relation)),
        )

    def take(self, kind: str, scope: Scope) -> Slot:
        """Scratch memory for the duration of a scope."""
        return self.sweep.scratch.take(kind, scope)

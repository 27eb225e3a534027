"""What the functions of one sweep share, and what the parts of one function share."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sandslash_compiler.analysis.predicates import Predicate
from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.guest import Guest
from sandslash_compiler.backend.render import macros
from sandslash_compiler.backend.scope import Scope, Scratch
from sandslash_compiler.ir.nest import (
    Candidates,
    CliqueCount,
    Loop,
    Nest,
    Relation,
    Size,
    nest_parts,
)
from sandslash_compiler.ir.program import Program
from sandslash_compiler.options import Options

# In `call->arrays`: a relation (three entries), a table, a kind's mask, the ids or the index.
Input = Relation | Weight | Predicate | str


@dataclass
class SweepContext:
    program: Program
    options: Options
    level: int  # of the C compiler's optimisation
    scratch: Scratch = field(default_factory=Scratch)
    inputs: dict[Input, int] = field(default_factory=dict)  # each one's index in the arrays
    outputs: dict[Weight, bool] = field(default_factory=dict)  # whether each is scattered to
    totals: list[int] = field(default_factory=list)
    largest_clique: int = 0
    row_width: int = 0
    levels: int = 0
    guest: Guest | None = None

    def input(self, item: Input) -> int:
        if item not in self.inputs:
            self.inputs[item] = 1 + sum(3 if isinstance(i, Relation) else 1 for i in self.inputs)
        return self.inputs[item]


class FunctionContext:
    def __init__(self, sweep: SweepContext, nests: Sequence[Nest]) -> None:
        self.sweep, self.options = sweep, sweep.options
        self.c: Any = macros("steps.c.j2")
        self.head = Scope(Loop(-1, None))  # declarations, before the root's own scope
        self._numbers: Counter[str] = Counter()
        every_part = [part for nest in nests for part in nest_parts(nest)]
        self.listed = {  # sets whose members are needed, and not just their number
            candidates
            for part in every_part
            for candidates in (
                part.source if isinstance(part, Loop) else None,
                part.candidates if isinstance(part, CliqueCount) else None,
            )
            if isinstance(candidates, Candidates)
        }
        self.sets = self.listed | {p.candidates for p in every_part if isinstance(p, Size)}
        self.listed |= {each.up_to(level) for each in self.sets for level in range(each.level)}
        self.has_cliques = any(isinstance(part, CliqueCount) for part in every_part)

    def fresh(self, stem: str) -> str:
        self._numbers[stem] += 1
        return f"{stem}{self._numbers[stem] - 1}"

    def named(self, scope: Scope, key: Hashable, stem: str, declare: Callable[[str], str]) -> str:
        """A variable of the scope, declared when first asked for. A bare stem gets a number."""
        if key not in scope.names:
            name = stem if stem == key or any(map(str.isdigit, stem)) else self.fresh(stem)
            scope.setup.append(declare(name))
            scope.names[key] = name
        return scope.names[key]

    def home(self, scope: Scope, level: int) -> Scope:
        """Where something that is known at `level` is computed."""
        return scope.at(level) if self.options.enabled("reuse") else scope

    def relation(self, relation: Relation) -> str:
        return self.named(
            self.head,
            relation,
            "graph",
            lambda name: self.c.relation(name, self.sweep.input(relation)),
        )

    def take(self, kind: str, scope: Scope) -> int:
        return self.sweep.scratch.take(kind, scope)

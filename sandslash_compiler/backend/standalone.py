"""The `main` that makes a generated file a program of its own."""

from collections.abc import Sequence
from typing import Any

from sandslash_compiler import jit
from sandslash_compiler.analysis.shape import Weight, shape_of
from sandslash_compiler.backend.render import render
from sandslash_compiler.backend.steps import Executable, Mirror, Sweep
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.planner.query import canonical_numbers

_WAYS = {"out": 1, "in": 2, "any": 3}  # as in runtime_c/standalone_input.h


def main_function(kernel: Executable, patterns: Sequence[Pattern], job: str) -> str:
    if any(any(shape_of(pattern).labels()) for pattern in patterns):
        raise InputError("--main reads an edge list, which has no labels; leave out one of the two")
    numbers = canonical_numbers(patterns[0])
    wiring = _Wiring(kernel)
    steps = [
        wiring.sweep(step) if isinstance(step, Sweep) else wiring.mirror(step)
        for step in kernel.steps
    ]
    return render(
        "main.c.j2",
        runtime=jit.runtime_text("standalone_input.h", "standalone.h"),
        job=job,
        relations=sorted(wiring.relations),
        steps=steps,
        formulas=kernel.formulas,
        totals=1
        + max(
            (total for step in kernel.steps if isinstance(step, Sweep) for total in step.totals),
            default=0,
        ),
        unchecked_size=0 if kernel.searched else max(pattern.size for pattern in patterns),
        columns=[numbers.index(v) for v in kernel.order] if job == "list" else [],
    )


class _Wiring:
    """Names the arrays that pass from step to step."""

    def __init__(self, kernel: Executable) -> None:
        self.kernel = kernel
        self.relations: set[int] = set()
        self.added: dict[Weight, str] = {}
        self.names: dict[Weight, str] = {}  # of each table as it is read

    def relation(self, relation: Relation) -> int:
        """A mask with a bit for each state of a pair that is in the relation."""
        required, forbidden = (
            [_WAYS[arc.direction] for arc in arcs] for arcs in relation.constraint
        )
        states = (
            s
            for s in (1, 2, 3)
            if all(s & way for way in required) and not any(s & way for way in forbidden)
        )
        self.relations.add(mask := sum(1 << state for state in states))
        return mask

    def table(self, weight: Weight, stem: str) -> dict[str, Any]:
        table = self.kernel.tables[weight.table]
        edges = table.relation and self.relation(table.seen_from(weight.side))
        return {
            "name": f"{stem}{weight.table}{'_reversed' * (weight.side < 0)}",
            "edges": edges,
            "narrow": table.narrow,
        }

    def sweep(self, sweep: Sweep) -> dict[str, Any]:
        inputs = [
            self.relation(item)
            if isinstance(item, Relation)
            else self.names[item]
            if isinstance(item, Weight)
            else item
            for item in sweep.inputs
        ]
        outputs = [self.table(weight, "added") for weight in sweep.outputs]
        self.names |= {
            weight: table["name"] for weight, table in zip(sweep.outputs, outputs, strict=True)
        }
        self.added |= {weight: self.names[weight] for weight in sweep.outputs}
        return {"sweep": sweep, "inputs": inputs, "outputs": outputs}

    def mirror(self, mirror: Mirror) -> dict[str, Any]:
        outputs = [
            self.table(weight, "table")
            | {
                "reverse": self.relation(
                    self.kernel.tables[weight.table].seen_from(weight.side).reversed()
                ),
                "own": self.added.get(weight),
                "other": self.added[weight.reversed()],
            }
            for weight in mirror.tables
        ]
        self.names |= {weight: self.table(weight, "table")["name"] for weight in mirror.tables}
        return {"sweep": None, "outputs": outputs}

"""The `main` that makes a generated file a program of its own."""

from collections.abc import Sequence

from sandslash_compiler import jit
from sandslash_compiler.backend.render import render
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.ir.program import Program
from sandslash_compiler.ir.steps import GraphArray, Input, LoweredProgram, TableArray


def main_function(
    program: Program, lowered: LoweredProgram, job: str, size: int, columns: Sequence[int]
) -> str:
    """Reads an edge list, runs the steps, and prints the answer.

    `size` is that of the largest pattern, and `columns` says where a listing puts each level.
    """
    steps = lowered.steps
    relations = {item for step in steps for item in step.inputs if isinstance(item, Relation)}
    return render(
        "main.c.j2",
        runtime=jit.runtime_text("standalone_rows.h", "standalone_input.h", "standalone.h"),
        job=job,
        relations=sorted(set(map(_directions, relations))),
        steps=steps,
        arrays=_arrays,
        directions=_directions,
        formulas=program.formulas,
        totals=1 + max((total for step in steps for total in step.totals), default=0),
        unchecked_size=0 if program.searches else size,
        columns=columns,
    )


def _arrays(item: Input) -> str:
    if isinstance(item, Relation):
        graph = f"graph{_directions(item)}"
        return f"{graph}.offsets, {graph}.neighbours, {graph}.lesser"
    if isinstance(item, TableArray):
        return item.name
    assert item == GraphArray.IDS
    return "ss_input.ids"


def _directions(relation: Relation) -> int:
    """A mask with a bit for each state of a pair, one arc, the other or both, that it accepts."""
    c = jit.constants("standalone_rows.h")
    ways = {"out": c.SS_OUT, "in": c.SS_IN, "any": c.SS_OUT | c.SS_IN}
    required, forbidden = ([ways[arc.direction] for arc in arcs] for arcs in relation.constraint)
    return sum(
        1 << state
        for state in ways.values()
        if all(state & way for way in required) and not any(state & way for way in forbidden)
    )

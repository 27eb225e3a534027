"""The symmetries of a pattern that keep its joint conditions.

The conditions' normal forms become further vertices of the pattern's coloured graph, so that the
usual search for automorphisms finds just those that keep them.
"""

from collections.abc import Sequence
from typing import Any

from sandslash_compiler.analysis.conditions import Joint
from sandslash_compiler.analysis.labelling import ColouredGraph
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.conditions.normal import COMMUTATIVE, normal_form
from sandslash_compiler.frontend.conditions.tree import (
    EVERY_VERTEX,
    Expression,
    conjuncts,
    named_vertex,
)

MAX_TERMS = 2000  # in the joint conditions of a symmetric pattern; the matrix is their square


def with_joint_terms(plain: ColouredGraph, names: Sequence[str], joint: Joint) -> ColouredGraph:
    """A coloured graph whose first vertices are the pattern's, and have just its automorphisms.

    `plain` is that of the pattern without its joint conditions.
    """
    base = [names.index(vertex.text) for vertex in joint.vertices]
    if not joint.tests or not plain.stabiliser_chain(base):
        return plain
    graph = _TermGraph(plain, names)
    for test in joint.tests:
        for part in conjuncts(normal_form(test)):
            graph.required.add(graph.add(part))
    return graph.coloured()


class _TermGraph:
    def __init__(self, plain: ColouredGraph, names: Sequence[str]) -> None:
        vertices, pairs = (memoryview(part).cast("I") for part in plain)
        self.colours: list[Any] = [(0, colour) for colour in vertices]
        self.pairs: dict[tuple[int, int], tuple[int, ...]] = {
            divmod(place, len(vertices)): (0, colour) for place, colour in enumerate(pairs)
        }
        self.numbers = {named_vertex(name): number for number, name in enumerate(names)}
        self.required: set[int] = set()

    def add(self, term: Expression) -> int:
        """The term's vertex. Equal terms share one."""
        if term not in self.numbers:
            colour, operands, commutes = _parts(term)
            below = [self.add(operand) for operand in operands]
            self.numbers[term] = number = len(self.colours)
            self.colours.append((1, colour))
            if number > MAX_TERMS:
                raise InputError(
                    f"the conditions across several vertices have more than {MAX_TERMS:,} terms; "
                    "leave some out"
                )
            for other in set(below):
                places = [0 if commutes else i for i, each in enumerate(below) if each == other]
                self.pairs[number, other], self.pairs[other, number] = (1, *places), (2, *places)
        return self.numbers[term]

    def coloured(self) -> ColouredGraph:
        every = range(len(self.colours))
        return ColouredGraph.of(
            [(v in self.required, self.colours[v]) for v in every],
            [self.pairs.get((u, v), ()) for u in every for v in every],
        )


def _parts(term: Expression) -> tuple[Expression, Sequence[Expression], bool]:
    """A term's colour, the terms below it, and whether their order means nothing."""
    if term.operator in ("arc", "link"):
        ends, label = term.operands[:2], term.operands[2:]
        return Expression(term.operator, label), ends, term.operator == "link"
    subjects = term.subjects()
    if len(subjects) < 2:  # all of it is a colour, however long a list it holds
        return term.replaced(dict.fromkeys(subjects, EVERY_VERTEX)), list(subjects), False
    return Expression(term.operator), term.operands, term.operator in COMMUTATIVE

"""Vertex and edge predicates: conjunction, disjointness, and what a quotient makes of them."""

import pickle

from sandslash_compiler.analysis.constraints import Arc, constraint_of
from sandslash_compiler.analysis.predicates import ANY, has_label, meets
from sandslash_compiler.analysis.shape import Node, shape_of
from sandslash_compiler.frontend.pattern import Pattern

RED, BLUE, OLD, RICH = has_label("red"), has_label("blue"), meets(0), meets(1)


def test_only_two_labels_are_disjoint():
    assert (RED & OLD).is_disjoint_from(BLUE)
    for first, second in [(RED, RED), (RED, ANY), (RED, OLD), (OLD, RICH), (RED & OLD, RED & RICH)]:
        assert not first.is_disjoint_from(second)


def test_a_conjunction_has_one_form():
    assert not ANY and has_label("")
    assert OLD & RED & OLD == RED & OLD & ANY == pickle.loads(pickle.dumps(RED & OLD))
    assert repr(OLD & RED) == "label('red') & condition(0)"
    assert (RED & OLD).implies(OLD) and not OLD.implies(RED & OLD)


def test_a_quotient_takes_the_conjunction():
    wedge = shape_of(Pattern([(0, 1), (1, 2)]))

    def merged(first, second):
        return wedge.with_nodes({0: Node(predicate=first), 2: Node(predicate=second)}).merged(0, 2)

    assert merged(OLD, RICH).nodes[0].predicate == OLD & RICH
    assert merged(RED & OLD, BLUE) is None


def test_two_arcs_may_be_met_by_different_rows():
    arcs = (Arc("out", OLD), Arc("out", RICH))
    assert constraint_of(arcs).required == arcs
    assert constraint_of([*arcs, Arc("out", OLD & RICH)]).required == (Arc("out", OLD & RICH),)

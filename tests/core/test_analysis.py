import random
from math import factorial

import networkx as nx
import pytest

import sandslash_compiler as ss
from core import oracle
from core.forced import FEATURES
from sandslash_compiler.analysis import automorphism_count, canonical_key
from sandslash_compiler.analysis.cuts import cores
from sandslash_compiler.analysis.masks import members
from sandslash_compiler.analysis.motifs import connected_motifs
from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.analysis.symmetry import orbits
from sandslash_compiler.frontend.builtin import lookup
from sandslash_compiler.planner.formula.basis import TooManyTermsError, homomorphism_terms


def test_groups_and_canonical_forms_agree_with_brute_force():
    rng = random.Random(1)
    for _ in range(200):
        features = [feature for feature in FEATURES if rng.random() < 0.25]
        pattern = oracle.random_pattern(rng, rng.randint(2, 6), features)
        group = oracle.automorphisms(pattern)
        assert automorphism_count(pattern) == len(group)
        due = {tuple(sorted({new[v] for new in group})) for v in range(pattern.size)}
        assert set(orbits(shape_of(pattern))) == due
        assert canonical_key(oracle.renumbered(pattern, rng)) == canonical_key(pattern)


@pytest.mark.parametrize(
    ("size", "directed", "due"),
    [
        (3, False, 2),
        (4, False, 6),
        (5, False, 21),
        (6, False, 112),
        (7, False, 853),
        (3, True, 13),
        (4, True, 199),
    ],
)
def test_canonical_forms_tell_all_small_graphs_apart(size, directed, due):
    motifs = connected_motifs(size, directed)
    assert len({canonical_key(m) for m in motifs}) == len({m.name for m in motifs}) == due


SPIDER = nx.Graph([edge for leg in range(1, 16) for edge in ((0, leg), (leg, leg + 15))])
ROOKS = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
SHRIKHANDE = nx.Graph(
    ((x, y), ((x + a) % 4, (y + b) % 4))
    for x in range(4)
    for y in range(4)
    for a, b in ((0, 1), (1, 0), (1, 1))
)


def numbered(graph):
    return ss.Pattern(nx.convert_node_labels_to_integers(graph).edges)


@pytest.mark.parametrize(
    ("graph", "due"),
    [
        (nx.complete_graph(64), factorial(64)),
        (nx.petersen_graph(), 120),
        (nx.hypercube_graph(5), 3840),
        (nx.complete_bipartite_graph(16, 16), 2 * factorial(16) ** 2),
        (nx.complete_multipartite_graph(*[2] * 12), 2**12 * factorial(12)),
        (nx.frucht_graph(), 1),
        (SPIDER, factorial(15)),
        (ROOKS, 1152),
        (SHRIKHANDE, 192),
    ],
    ids=lambda value: None if isinstance(value, nx.Graph) else f"{value:.3g}",
)
def test_large_groups_are_never_enumerated(graph, due):
    pattern = numbered(graph)
    assert automorphism_count(pattern) == due
    assert canonical_key(oracle.renumbered(pattern, random.Random(2))) == canonical_key(pattern)


def test_graphs_that_refinement_cannot_separate_differ():
    assert canonical_key(numbered(ROOKS)) != canonical_key(numbered(SHRIKHANDE))


def test_a_house_is_cut_at_the_edge_under_its_roof():
    house = lookup("house")
    found = {"".join(house.vertices[v] for v in members(core)) for core in cores(shape_of(house))}
    assert found == {"ab", "abe", "abcd"}


def test_the_formula_for_4_cycles_is_derived():
    terms = homomorphism_terms(shape_of(lookup("4-cycle")), 10)
    assert terms == {
        canonical_key(lookup(name)): n for name, n in (("4-cycle", 1), ("wedge", -2), ("edge", 1))
    }
    with pytest.raises(TooManyTermsError):
        homomorphism_terms(shape_of(lookup("8-path")), 10)

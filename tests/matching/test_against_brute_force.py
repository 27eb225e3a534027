"""The search of a candidate space gives the same answers whichever techniques are on."""

import random

import networkx as nx
import pytest
from conditions import oracle as conditions
from core import oracle

import sandslash_compiler as ss
from matching.trials import TECHNIQUES, counted, listed, sparse_case, sparse_trial, trial
from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.engines.matching import engine
from sandslash_compiler.planner.matching import plan_matching
from sandslash_compiler.runtime import Executor


def test_every_feature_of_a_pattern():
    assert sum(map(trial, range(60))) > 30


@pytest.mark.parametrize("technique", TECHNIQUES)
def test_each_technique_off_and_alone(technique):
    first = 1000 + 10 * TECHNIQUES.index(technique)
    others = set(TECHNIQUES) - {technique}
    found = [trial(seed, off) for seed in range(first, first + 5) for off in ([technique], others)]
    assert any(found)


def test_sparse_patterns_against_plain_backtracking():
    assert sum(sparse_trial(seed) > 0 for seed in range(30)) > 15


def test_conditions_on_one_vertex_or_edge():
    found = 0
    for seed in range(25):
        rng = random.Random(seed)
        bare = oracle.random_pattern(rng, rng.randint(2, 4), ["arcs", "labels"])
        world = conditions.random_world(rng, 7, 0.8)
        tests = [conditions.random_condition(rng, bare, 7, joint=False) for _ in range(2)]
        pattern = bare.replace(where=[conditions.written(t, bare.vertices, rng) for t in tests])
        if not shape_of(pattern).joint:
            due, graph = conditions.choices(bare, tests, world), world.as_graph(pattern.directed)
            with Executor() as ex:
                assert engine.count([pattern], graph, ex, mappings=True) == [len(due)], seed
                assert listed(pattern, graph, ex, mappings=True) == sorted(due), seed
            found += bool(due)
    assert found > 5


def test_the_loop_nests_agree():
    for seed in range(100, 108):
        pattern, graph = sparse_case(seed)
        assert ss.count(pattern, graph, disable="space,cut") == counted(pattern, graph), seed


def test_a_stabiliser_chain_from_one_search():
    rng = random.Random(1)
    regular = [nx.petersen_graph(), nx.hypercube_graph(4), nx.circulant_graph(13, [1, 3, 4])]
    trees = [nx.from_prufer_sequence(rng.choices(range(6), k=14)) for _ in range(10)]
    for graph in *regular, *trees, nx.balanced_tree(3, 2), nx.complete_multipartite_graph(2, 2, 3):
        pattern = ss.Pattern(list(nx.convert_node_labels_to_integers(graph).edges))
        assert plan_matching(shape_of(pattern)).automorphisms == group_order(shape_of(pattern))
        assert counted(pattern, ss.Graph.from_edges([edge.pair for edge in pattern.edges])) == 1


def test_under_the_sanitizers(sanitized):
    sanitized(
        """
from matching.trials import counted, sparse_trial, ss, trial
assert sum(map(trial, range(15))) and sum(map(sparse_trial, range(6)))
ring = ss.Graph.from_edges([(v, (v + 1) % 256) for v in range(256)])
assert counted(ss.Pattern("256-path"), ring, threads=2, eager_blocks=0) == 256
""",
        flags="-O0",
    )

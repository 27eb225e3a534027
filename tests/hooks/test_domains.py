"""Supports that are made of domains, against brute force and against frequent mining."""

import json
from collections import defaultdict
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import sandslash_compiler as ss
from hooks.brute import forms, sample

EXAMPLES = Path(__file__).parents[2] / "examples"
WEIGHT = np.array([5, 3, 8, 1, 9, 4, 7, 2])
IMAGES = "for (int i = 0; i < size(); i++) add_to_domain(i, vertex(i), 1);"

# Every part of the answer tells: the members, their merged shares, and the pattern's own edges.
HEAVIEST = {
    "arrays": {"weight": int},
    "parameters": {"banned": 0},
    "to_add": "return weight[u] != banned;",
    "get_domains": """
        int64_t sum = 0;
        for (int i = 0; i < size(); i++) sum += weight[vertex(i)];
        for (int i = 0; i < size(); i++) add_to_domain(i, vertex(i), -sum);
    """,
    "reduce": "return min(a, b);",
    "measure_domains": """
        support_t total = domain(-1).size + domain(size()).size + share(size(), 0);
        for (int i = 0; i < size(); i++)
            for (int j = 0; j < size(); j++)
                if (i != j && connected(i, j))
                    for_each(v, domain(i)) total += weight[v] * share(i, v);
        return total;
    """,
}


def mappings(case, pattern):
    arcs = {*case.arcs, *([] if case.directed else [(v, u, x) for u, v, x in case.arcs])}
    for image in permutations(range(case.size), pattern.size):
        if tuple(map(case.labels.get, image)) == pattern.labels and all(
            (image[edge.source], image[edge.target], edge.label) in arcs for edge in pattern.edges
        ):
            yield image


def heaviest(case, pattern, banned):
    shares = defaultdict(int)
    for image in mappings(case, pattern):
        if banned not in (weights := WEIGHT[list(image)].tolist()):
            for member in enumerate(image):
                shares[member] = min(shares[member], -sum(weights))
    joined = {edge.pair for edge in pattern.edges}
    degrees = [sum(i in pair for pair in joined) for i in range(pattern.size)]
    return sum(degrees[i] * int(WEIGHT[v]) * share for (i, v), share in shares.items())


def check_edge_extension(directed, labels, edge_labels):
    hooks = ss.Hooks(**HEAVIEST)
    kernel = ss.compile(ss.Spec(max_size=3, hooks=hooks, edge_labels=bool(edge_labels)))
    for seed, banned in enumerate([0, 8]):
        density = 0.6 / (1 + directed) / max(1, len(edge_labels))
        case = sample(seed, 6, density, directed, labels, edge_labels)
        values = {"weight": WEIGHT, "banned": banned}
        found = kernel.run(case.graph, values=values, threads=1 + 2 * seed)
        allowed = (each for each in case.edge_sets(3) if banned not in WEIGHT[each[0]])
        assert forms(found.items()).keys() == case.tally(allowed).keys() != set()
        assert dict(found) == {pattern: heaviest(case, pattern, banned) for pattern in found}


def check_explicit_patterns():
    case, patterns = sample(3, 8, 0.5), [ss.Pattern("diamond")]
    kernel = ss.compile(ss.Spec(patterns, hooks=ss.Hooks(**HEAVIEST, support_type=float)))
    found = kernel.run(case.graph, values={"weight": WEIGHT, "banned": 9}, threads=3)
    assert found["diamond"] == heaviest(case, patterns[0], 9) != 0
    assert "sb" in found.dropped
    assert kernel.run(sample(0, 8, 0.1).graph, values={"weight": WEIGHT})["diamond"] == 0


@pytest.mark.parametrize("kind", [(False, 0, ""), (False, 2, "xy"), (True, 0, "")])
def test_edge_extension_equals_brute_force(kind):
    check_edge_extension(*kind)


def test_explicit_patterns_equal_brute_force():
    check_explicit_patterns()


def test_under_the_sanitizers(sanitized):
    sanitized(
        "from hooks.test_domains import *\n"
        "check_edge_extension(False, 2, '')\n"
        "check_explicit_patterns()",
        flags="-O0 -U__BMI2__",
    )


def test_the_default_measure_is_that_of_frequent_mining_and_no_bin_is_stored(monkeypatch):
    monkeypatch.setattr("sandslash_compiler.engines.extension.bins.MAX_BYTES", 0)
    spec = ss.Spec(min_support=2, anti_monotonic=True, hooks=ss.Hooks(get_domains=IMAGES))
    graph = sample(4, 10, 0.25, labels=2).graph
    found = ss.compile(spec).run(graph, threads=3)
    assert forms(found.items()) == forms(ss.frequent(graph, 2).items())
    assert max(len(pattern.edges) for pattern in found) > 2


def test_the_papers_example_equals_frequent_mining():
    proteins = EXAMPLES / "graphs" / "proteins.lg"
    found, weighed = ss.run(EXAMPLES / "low_level" / "domain_support.pat", proteins, allow_c=True)
    assert forms(found.items()) == forms(ss.frequent(proteins, 30, 3).items()) != {}
    assert min(weighed.values()) >= 1000


def test_mappings_that_are_found_again_see_the_same_local_graphs():
    local = {
        "init_local_graph": "for_each(x, neighbours(v)) for_each(y, neighbours(x)) add_edge(x, y);",
        "update_local_graph": "for_each(x, local_vertices()) if ((x + u) % 4) keep(x);",
        "is_canonical": "return true;",
    }
    total = "support_t n = 0; for_each(v, domain(1)) n += share(1, v); return n;"
    graph = sample(2, 8, 0.4).graph
    stored, found_again = (
        ss.compile(ss.Spec(max_size=4, hooks=ss.Hooks(**local, **own))).run(graph)
        for own in ({}, {"get_domains": IMAGES, "measure_domains": total})
    )
    assert dict(stored) == dict(found_again) != {}


def test_a_checkpoint_holds_the_stages_of_edge_extension(tmp_path):
    spec = ss.Spec(max_size=2, hooks=ss.Hooks(get_domains=IMAGES))
    graph, path = sample(0, 8, 0.5).graph, tmp_path / "job"
    found = ss.compile(spec).run(graph, checkpoint=path, threads=1)
    stages = json.loads(path.read_text())["stages"]
    assert dict(ss.compile(spec).run(graph, checkpoint=path, threads=3)) == dict(found)
    assert json.loads(path.read_text())["stages"].keys() == stages.keys() != set()


@pytest.mark.parametrize(
    ("hooks", "spec", "message"),
    [
        ({"measure_domains": "return 1;"}, {}, "needs get_domains"),
        ({"get_domains": IMAGES, "get_support": "return 1;"}, {}, "leave out get_support"),
        ({"get_domains": IMAGES}, {"induced": True}, "as induced patterns"),
        ({"get_domains": IMAGES}, {"support": "domain"}, "keep one of them"),
        ({"get_domains": "domain(0);"}, {}, "are for measure_domains"),
    ],
)
def test_misuse_is_explained(hooks, spec, message):
    with pytest.raises(ss.InputError, match=message):
        ss.compile(ss.Spec(max_size=3, hooks=ss.Hooks(**hooks), **spec)).run([(0, 1)])


def test_other_searches_may_use_the_names_for_their_own_ends():
    hooks = ss.Hooks(
        helpers="static int domain(int x) { return x; }\nstatic int share(void) { return 2; }",
        get_support="return domain(share());",
    )
    assert ss.compile(ss.Spec(max_size=1, hooks=hooks)).run([(0, 1)])["edge"] == 2

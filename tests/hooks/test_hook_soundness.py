"""No option changes what hooks find, whatever their text."""

import random
from itertools import permutations

import pytest
from core import oracle

import sandslash_compiler as ss
from sandslash_compiler.options import OPTIMISATIONS

WORLD = oracle.random_world(random.Random(3), 9, 0.8)
GRAPH = WORLD.graph()
NUMBER = {vertex: number for number, vertex in enumerate(GRAPH.ids.tolist())}
WEIGHT = dict(zip(NUMBER, random.Random(1).sample(range(1, 50), len(NUMBER)), strict=True))

# Each tells the ends of an edge, or the mappings of a match, apart. The parameters pick the test.
PRUNING = {
    "to_add_edge": "return (a * w[v] + b * w[u] + v) % m != 0;",
    "to_add": "return (a * w[u] + position) % (m + 3) != 0;",
}
WEIGHING = {
    "get_support": """
        support_t sum = 0;
        for (int i = 0; i < size(); i++) sum += (a + i * b) * w[vertex(i)] + i * vertex(i);
        return sum;"""
}


def seen_mapping(pattern, image, group):
    """Whether this is the mapping of its match that the manual says a hook sees."""
    pairs = {frozenset(edge.pair) for edge in pattern.edges}
    for v in range(pattern.size):
        orbit = {each[v] for each in group}
        is_clique = all(frozenset(two) in pairs for two in permutations(orbit, 2))
        if NUMBER[image[v]] != (max if is_clique else min)(NUMBER[image[u]] for u in orbit):
            return False
        group = [each for each in group if each[v] == v]
    return True


def by_brute_force(pattern, hooks, mappings, a, b, m):
    group, total = oracle.automorphisms(pattern), 0
    for image in oracle.mappings(pattern, WORLD):
        w, numbers = [WEIGHT[x] for x in image], [NUMBER[x] for x in image]
        edges = (sorted(edge.pair) for edge in pattern.edges)
        if not (mappings or seen_mapping(pattern, image, group)):
            continue
        if "to_add" in hooks and not (
            all((a * w[v] + b * w[u] + numbers[v]) % m for v, u in edges)
            and all((a * w[u] + u) % (m + 3) for u in range(pattern.size))
        ):
            continue
        weights = ((a + i * b) * w[i] + i * numbers[i] for i in range(pattern.size))
        total += sum(weights) if "get_support" in hooks else 1
    return total


def written_connectedly(rng):
    while True:
        pattern = oracle.random_pattern(rng, rng.choice([4, 4, 5]), rng.sample(["induced", ""], 1))
        reached = {max(edge.pair) for edge in pattern.edges}
        is_fit = len(reached) == pattern.size - 1 and len(oracle.automorphisms(pattern)) > 1
        if is_fit and len(oracle.matches(pattern, WORLD)) > 5:
            return pattern


def check(seed, option_sets):
    rng = random.Random(seed)
    pattern, bodies = written_connectedly(rng), [PRUNING, WEIGHING, PRUNING | WEIGHING][seed % 3]
    mappings = seed % 4 == 3
    hooks = ss.Hooks(arrays={"w": int}, parameters={"a": 1, "b": 1, "m": 2}, **bodies)
    kernel = ss.compile(ss.Spec([pattern], hooks=hooks, mappings=mappings))
    for options in option_sets:
        for _ in range(3):
            values = {"a": rng.randint(1, 9), "b": rng.randint(1, 9), "m": rng.randint(5, 11)}
            found = kernel.run(GRAPH, values={"w": WEIGHT, **values}, **options)
            due = by_brute_force(pattern, bodies, mappings, **values)
            assert found[pattern] == due, (str(pattern), options, values)


@pytest.mark.parametrize("seed", range(4))
def test_random_order_sensitive_hooks(seed):
    """Each rule is off in one of two runs, and on in the other."""
    rules = random.Random(seed).sample(list(OPTIMISATIONS), len(OPTIMISATIONS))
    check(seed, [{"disable": rules[::2]}, {"disable": rules[1::2], "orientation": "core"}])


def test_an_edge_test_that_tells_its_ends_apart():
    hooks = ss.Hooks(arrays={"w": int}, to_add_edge="return w[v] < w[u];")
    kernel = ss.compile(ss.Spec("a - b - c", hooks=hooks, mappings=True))
    paths = oracle.mappings(ss.Pattern("a - b - c"), WORLD)
    rising = sum(WEIGHT[a] < WEIGHT[b] < WEIGHT[c] for a, b, c in paths)
    for disable in ("", "mo"):
        assert list(kernel.run(GRAPH, values={"w": WEIGHT}, disable=disable).values()) == [rising]


def test_any_order_keeps_the_planner_and_a_vertex_waits_for_a_neighbour(caplog):
    text = "pattern p {{ a - b; c - d; b - d }}\nsearch s on p {{ {}\nto_add %{{ return u; %}} }}"
    (free,) = ss.run(text.format("any_order"), GRAPH, allow_c=True)
    assert "mo" not in free.dropped and "order" not in caplog.text
    (written,) = ss.run(text.format(""), GRAPH, allow_c=True)
    assert "mo" in written.dropped and "a, b, d, c" in caplog.text
    due = [m for m in oracle.matches(ss.Pattern("4-path"), WORLD) if all(map(NUMBER.get, m))]
    assert free["p"] == written["p"] == len(due)

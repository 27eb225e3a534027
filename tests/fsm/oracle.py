"""Frequent patterns by brute force: every connected set of edges, in every numbering."""

import random
from collections import defaultdict
from functools import cache
from itertools import chain, permutations, product
from typing import NamedTuple

import sandslash_compiler as ss
from sandslash_compiler import jit
from sandslash_compiler.graph import Graph


class Sample(NamedTuple):
    labels: list  # "" for none
    edges: list  # (source, target, label)
    directed: bool

    def graph(self):
        return Graph.from_edges(
            [edge[:2] for edge in self.edges],
            directed=self.directed,
            vertices=range(len(self.labels)),
            labels=self.labels if any(self.labels) else None,
            edge_labels=[edge[2] for edge in self.edges] if self.has_edge_labels else None,
        )

    @property
    def has_edge_labels(self):
        return any(edge[2] for edge in self.edges)

    def renumbered(self, seed):
        chance = random.Random(seed)
        new = chance.sample(range(len(self.labels)), len(self.labels))
        labels = [label for _, label in sorted(zip(new, self.labels, strict=True))]
        edges = [(new[u], new[v], label) for u, v, label in self.edges]
        return Sample(labels, chance.sample(edges, len(edges)), self.directed)


def random_sample(seed, vertices, edges, labels="", edge_labels="", directed=False):
    """Skewed, so that it has hubs, leaves, and pairs with several edges."""
    chance, found = random.Random(seed), set()
    weights = [1 / (v + 2) for v in range(vertices)]
    while len(found) < edges:
        u, v = chance.choices(range(vertices), weights)[0], chance.randrange(vertices)
        if u != v:
            ends = chance.sample((u, v), 2) if directed else sorted((u, v))
            found.add((*ends, chance.choice(edge_labels or [""])))
    return Sample([chance.choice(labels or [""]) for _ in range(vertices)], sorted(found), directed)


@cache
def canonical(labels, edges, directed):
    """The least form of a small pattern, and every order of its vertices that gives it."""
    groups = defaultdict(list)
    for v, label in enumerate(labels):
        groups[label, sum(v in edge[:2] for edge in edges)].append(v)
    forms = defaultdict(list)
    for parts in product(*(permutations(groups[key]) for key in sorted(groups))):
        order = tuple(chain(*parts))
        moved = ((order.index(u), order.index(v), label) for u, v, label in edges)
        arcs = ((u, v, x) if directed or u < v else (v, u, x) for u, v, x in moved)
        forms[tuple(sorted(arcs))].append(order)
    return (tuple(sorted(labels)), min(forms)), forms[min(forms)]


def key_of(pattern):
    labels = tuple(label or "" for label in pattern.labels)
    edges = tuple((edge.source, edge.target, edge.label or "") for edge in pattern.edges)
    return canonical(labels, edges, pattern.directed)[0]


def keyed(results):
    found = {key_of(pattern): support for pattern, support in results}
    assert len(found) == len(results), "a pattern came twice"
    return found


def connected_edge_sets(sample, most):
    at = defaultdict(set)
    for edge in sample.edges:
        at[edge[0]].add(edge)
        at[edge[1]].add(edge)
    level = {frozenset([edge]) for edge in sample.edges}
    for size in range(most):
        if size:
            level = {s | {e} for s in level for u, v, _ in s for e in (at[u] | at[v]) - s}
        yield from level


def classify(sample, edges):
    """The pattern of a set of edges, and all its mappings onto them."""
    vertices = sorted({v for edge in edges for v in edge[:2]})
    local = tuple(sorted((vertices.index(u), vertices.index(v), x) for u, v, x in edges))
    key, orders = canonical(tuple(sample.labels[v] for v in vertices), local, sample.directed)
    return key, [tuple(vertices[v] for v in order) for order in orders]


def mappings(sample, edge_sets):
    found = defaultdict(list)
    for edges in edge_sets:
        key, rows = classify(sample, edges)
        found[key] += rows
    return found


def image_support(rows):
    return min(len(set(column)) for column in zip(*rows, strict=True))


def supports(sample, max_edges, threshold=1):
    found = mappings(sample, connected_edge_sets(sample, max_edges))
    every = {key: image_support(rows) for key, rows in found.items()}
    return {key: support for key, support in every.items() if support >= threshold}


def mine(graph, min_support, max_edges=None, threads=1, **choices):
    return list(ss.frequent(graph, min_support, max_edges, threads=threads, **choices).rows)


@cache
def impatient_source():
    """A kernel whose plain search gives up at once, so that small graphs take the hard way."""
    source, usual = jit.native_source("frequent_domains"), "FIRST_STEPS = 256, STEP_GROWTH = 16"
    for old, new in (
        (usual, "FIRST_STEPS = 1, STEP_GROWTH = 64"),
        ("test->steps / 4", "1"),
        ("before - state->steps + patience", "0 * patience"),
    ):
        assert old in source
        source = source.replace(old, new)
    return source


def assert_agrees(sample, max_edges, thresholds, threads=(1, 3)):
    every, graph = supports(sample, max_edges), sample.graph()
    for threshold, team in product(thresholds, threads):
        found = mine(graph, threshold, max_edges, team, edge_labels=sample.has_edge_labels)
        assert keyed(found) == {key: s for key, s in every.items() if s >= threshold}

"""Brute force, straight from the definitions. It shares nothing with the compiler but `Pattern`."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, permutations

import sandslash_compiler as ss
from sandslash_compiler.frontend.edges import AntiVertex, Edge

VERTEX_LABELS = ("red", "blue")
EDGE_LABELS = ("x", "y")


@dataclass
class World:
    """A small graph: each arc's labels, and each vertex's."""

    size: int
    arcs: dict
    labels: list
    found: dict = field(default_factory=dict, repr=False, compare=False)  # mappings, by pattern

    def has(self, edge, image):
        u, v = image[edge.source], image[edge.target]
        found = [self.arcs.get((u, v)), None if edge.directed else self.arcs.get((v, u))]
        return any(labels and (edge.label is None or edge.label in labels) for labels in found)

    def graph(self, directed=False):
        rows = [(ends, label) for ends, labels in self.arcs.items() for label in sorted(labels)]
        return ss.Graph.from_edges(
            [ends for ends, _ in rows],
            edge_labels=[label for _, label in rows],
            vertices=range(self.size),
            labels=self.labels,
            directed=directed,
        )


def random_world(rng, size, density):
    """Degrees are uneven, so that orientation and hubs matter."""
    weight = [rng.uniform(0.5, 1.4) for _ in range(size)]
    arcs = {}
    for u, v in combinations(range(size), 2):
        if rng.random() < density * weight[u] * weight[v]:
            for ends in rng.choice([[(u, v)], [(v, u)], [(u, v), (v, u)]]):
                arcs[ends] = set(rng.sample(EDGE_LABELS, rng.choice([1, 1, 2])))
    return World(size, arcs, [rng.choice(VERTEX_LABELS) for _ in range(size)])


def random_pattern(rng, size, features=()):
    """Features are any of: induced, anti, labels, arcs, edge_labels, without."""

    def edge(u, v):
        directed = "arcs" in features and rng.random() < 0.5
        label = (
            rng.choice(EDGE_LABELS) if "edge_labels" in features and rng.random() < 0.3 else None
        )
        return Edge(*(rng.sample((u, v), 2) if directed else sorted((u, v))), directed, label)

    def label():
        return rng.choice(VERTEX_LABELS) if "labels" in features and rng.random() < 0.4 else None

    density = rng.choice([0, 0.2, 0.5, 0.8, 1])
    pairs = {(rng.randrange(v), v) for v in range(1, size)}
    pairs |= {pair for pair in combinations(range(size), 2) if rng.random() < density}
    edges = [edge(*pair) for pair in sorted(pairs)]
    others = [pair for pair in combinations(range(size), 2) if pair not in pairs]
    anti_edges = [edge(*pair) for pair in others if "anti" in features and rng.random() < 0.3]
    anti_edges += [
        Edge(e.target, e.source, True)
        for e in edges
        if e.directed and "anti" in features and rng.random() < 0.2
    ]
    absent = []
    if "without" in features:
        near, *rest = rng.sample(range(size), size)
        kept = [edge(v, size) for v in [near, *rest[1:][: rng.randrange(size)]]]
        absent.append(
            AntiVertex(
                "x", label(), tuple(kept), tuple(edge(v, size) for v in rest[: rng.randrange(2)])
            )
        )
    return ss.Pattern.from_parts(
        vertices=[f"p{v}" for v in range(size)],
        labels=[label() for _ in range(size)],
        edges=edges,
        anti_edges=[] if "induced" in features else anti_edges,
        anti_vertices=absent,
        induced="induced" in features,
    )


def renumbered(pattern, rng):
    new = [*rng.sample(range(pattern.size), pattern.size), pattern.size]

    def moved(edges):
        ends = [(new[e.source], new[e.target]) for e in edges]
        return tuple(
            Edge(*(p if e.directed else sorted(p)), e.directed, e.label)
            for p, e in zip(ends, edges, strict=True)
        )

    return ss.Pattern.from_parts(
        vertices=pattern.vertices,
        labels=[pattern.labels[new.index(v)] for v in range(pattern.size)],
        edges=moved(pattern.edges),
        anti_edges=moved(pattern.anti_edges),
        anti_vertices=[
            AntiVertex(x.name, x.label, moved(x.edges), moved(x.anti_edges))
            for x in pattern.anti_vertices
        ],
        induced=pattern.induced,
    )


def mappings(pattern, world):
    if pattern not in world.found:
        world.found[pattern] = _mappings(pattern, world)
    return list(world.found[pattern])


def _mappings(pattern, world):
    forbidden = list(pattern.anti_edges)
    if pattern.induced:
        allowed = {(e.source, e.target) for e in pattern.edges}
        allowed |= {(e.target, e.source) for e in pattern.edges if not e.directed}
        forbidden += [
            Edge(*ends, True)
            for ends in permutations(range(pattern.size), 2)
            if ends not in allowed
        ]
    due = [
        [[e for e in edges if max(e.source, e.target) == v] for edges in (pattern.edges, forbidden)]
        for v in range(pattern.size)
    ]

    def fits(image, label, edges, anti_edges):
        return (
            label in (None, world.labels[image[-1]])
            and all(world.has(e, image) for e in edges)
            and not any(world.has(e, image) for e in anti_edges)
        )

    def grown(image):
        return ((*image, v) for v in range(world.size) if v not in image)

    images = [()]
    for label, demands in zip(pattern.labels, due, strict=True):
        images = [more for image in images for more in grown(image) if fits(more, label, *demands)]
    return [
        image
        for image in images
        if not any(
            fits(more, x.label, x.edges, x.anti_edges)
            for x in pattern.anti_vertices
            for more in grown(image)
        )
    ]


@cache
def automorphisms(pattern):
    def described(new):
        def edges(some):
            ends = [(new[e.source], new[e.target]) for e in some]
            return frozenset(
                (p if e.directed else frozenset(p), e.label)
                for p, e in zip(ends, some, strict=True)
            )

        clauses = {(x.label, edges(x.edges), edges(x.anti_edges)) for x in pattern.anti_vertices}
        return (
            set(zip(new, pattern.labels, strict=False)),
            edges(pattern.edges),
            edges(pattern.anti_edges),
            clauses,
        )

    own = described(range(pattern.size + 1))
    joined = {frozenset((e.source, e.target)) for e in pattern.edges}
    partial = [()]  # those that keep the edges among the first vertices, however they are marked
    for v in range(pattern.size):
        partial = [
            (*new, w)
            for new in partial
            for w in range(pattern.size)
            if w not in new
            if all(({u, v} in joined) == ({new[u], w} in joined) for u in range(v))
        ]
    return [new for new in partial if described((*new, pattern.size)) == own]


def least_of_class(image, group):
    return min(tuple(image[v] for v in new) for new in group)


def matches(pattern, world):
    """Each class of mappings, as its least member."""
    group, left, found = automorphisms(pattern), set(mappings(pattern, world)), []
    for image in sorted(left):
        if image in left:
            found.append(image)
            left -= {tuple(image[v] for v in new) for new in group}
    return found


def local_counts(pattern, world, per, directed):
    counts = Counter()
    for image in matches(pattern, world):
        if per == "vertex":
            counts.update(image)
            continue
        used = {(image[e.source], image[e.target]) for e in pattern.edges}
        used |= {
            (image[e.target], image[e.source])
            for e in pattern.edges
            if not (e.directed and directed)
        }
        counts.update(
            ends for ends in used if (ends in world.arcs if directed else ends[0] < ends[1])
        )
    return counts

"""Random conditions, and brute force over every choice of rows. It shares only `Pattern`.

A condition here is a nested tuple. It is written out in one of several ways that mean the same.
"""

import operator
from collections import Counter
from dataclasses import dataclass
from itertools import product

from core import oracle as plain

import sandslash_compiler as ss

COMPARISONS = {
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt},
    **{"<=": operator.le, ">": operator.gt, ">=": operator.ge},
}
MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
KINDS = ("ant", "bee", "cow")


@dataclass
class World:
    """`rows` are dicts with a source, a target, a label and the edge's attributes."""

    graph: plain.World
    vertices: list
    rows: list

    def as_graph(self, directed):
        return ss.Graph.from_edges(
            [(row["source"], row["target"]) for row in self.rows],
            edge_labels=[row["label"] for row in self.rows],
            edge_attributes={name: [row[name] for row in self.rows] for name in ("t", "w", "kind")},
            attributes=dict(enumerate(self.vertices)),
            vertices=range(self.graph.size),
            labels=self.graph.labels,
            directed=directed,
        )

    def rows_of(self, edge, image):
        ends = image[edge.source], image[edge.target]
        return [
            number
            for number, row in enumerate(self.rows)
            if (row["source"], row["target"]) in (ends, ends if edge.directed else ends[::-1])
            and edge.label in (None, row["label"])
        ]


def random_world(rng, size, density):
    """Values are few, so that they tie; and one in ten is missing."""

    def value(choices):
        return None if rng.random() < 0.1 else rng.choice(choices)

    graph, epoch = plain.random_world(rng, size, density), rng.choice([0, 0, 2**60])
    rows = [
        {"source": u, "target": v, "label": label, "kind": value((*KINDS[1:], "elk"))}
        | {"t": value(range(epoch, epoch + 6)), "w": value([0, 0.5, 1, 1.25, 2, 3])}
        for (u, v), labels in graph.arcs.items()
        for label in sorted(labels)
        for _ in range(rng.choice([1, 1, 2]))
    ]
    rng.shuffle(rows)
    vertices = [
        {"x": value(range(-1, 4)), "y": value([0.5, 1, 1.5, 2]), "kind": value(KINDS)}
        for _ in range(size)
    ]
    for v, vertex in enumerate(vertices):
        vertex["neighbours"] = len({u for arc in graph.arcs if v in arc for u in arc} - {v})
    return World(graph, vertices, rows)


def random_condition(rng, pattern, size, joint):
    """Of one vertex, or of one edge and its ends; or if `joint`, of any."""

    def vertex():
        return rng.randrange(pattern.size)

    def edge():
        return rng.choice(pattern.edges)

    def number(vertices, edges, depth=0):
        if depth < 2 and rng.random() < 0.25:
            parts = number(vertices, edges, depth + 1), number(vertices, edges, depth + 1)
            combined = (rng.choice("+-*/"), parts[0], rng.choice([parts[1], 2]))
            return ("abs", combined) if rng.random() < 0.3 else combined
        if edges and (not vertices or rng.random() < 0.5):
            return "of edge", rng.choice(edges), "w"
        return "of vertex", rng.choice(vertices), rng.choice(["x", "y", "degree"])

    def test(vertices, edges, depth=0):
        choice, comparison = rng.random(), rng.choice(list(COMPARISONS))
        kinds = [("of vertex", v, "kind") for v in vertices] + [
            ("of edge", e, "kind") for e in edges
        ]
        if choice < 0.2 and depth < 2:
            return rng.choice(["and", "or", "or"]), *(
                test(vertices, edges, depth + 1) for _ in "ab"
            )
        if choice < 0.3 and depth < 2:
            return "not", test(vertices, edges, depth + 1)
        if choice < 0.4:
            members = rng.sample([*KINDS, "bat", rng.choice(kinds)], 2)
            return rng.choice(["in", "not in"]), rng.choice(kinds), *members
        if choice < 0.55:
            return comparison, rng.choice(kinds), rng.choice([*kinds, "bee", "bat"])
        if choice < 0.6 and vertices:
            return "is", rng.choice(vertices), *rng.sample(range(size), size // 2)
        other = rng.choice([number(vertices, edges), rng.choice([0, 1, 1.25, 2])])
        return comparison, number(vertices, edges), other

    def window():
        gap = ("-", *(("of edge", edge(), name) for name in [rng.choice("ttw")] * 2))
        if rng.random() < 0.4:
            return rng.choice(["<", "<=", "=="]), *gap[1:]
        return (
            rng.choice(["<", "<=", ">"]),
            rng.choice([gap, ("abs", gap)]),
            rng.choice([1, 1.5, 3]),
        )

    one = edge()
    makers = [
        lambda: test([rng.choice([vertex(), vertex(), "vertex"])], []),
        lambda: test([], [rng.choice([one, "edge"])]),
        lambda: test([one.source, one.target], [one]) if one.directed else test([vertex()], []),
    ]
    if joint:
        makers += [
            *[window] * 3,
            lambda: test([vertex(), vertex()], []),
            lambda: test([vertex()], [edge(), edge()]),
            lambda: ("is", vertex(), *rng.sample(range(size), rng.choice([1, 3]))),
            lambda: ("through", *rng.sample(range(size), rng.choice([1, 3]))),
        ]
    return rng.choice(makers)()


def moved(node, new, pattern):
    """The same condition, said of the images of its subjects under an automorphism."""
    if not isinstance(node, tuple) or node[0] == "through" or node[1] in ("vertex", "edge"):
        return node
    if node[0] in ("of vertex", "is"):
        return node[0], new[node[1]], *node[2:]
    if node[0] == "of edge":
        ends = new[node[1].source], new[node[1].target]
        (image,) = (
            edge
            for edge in pattern.edges
            if (edge.source, edge.target) in (ends, ends if edge.directed else ends[::-1])
        )
        return "of edge", image, node[2]
    return node[0], *(moved(part, new, pattern) for part in node[1:])


def written(node, names, rng):
    """As text, with operands that commute and the sides of comparisons either way round."""
    if not isinstance(node, tuple):
        return f'"{node}"' if isinstance(node, str) else str(node)
    kind, *parts = node
    if kind == "of edge":
        if (edge := parts[0]) == "edge":
            return f"edge.{parts[1]}"
        u, v = names[edge.source], names[edge.target]
        ways = [f"{u} -> {v}", f"{v} <- {u}"] if edge.directed else [f"{u} - {v}", f"{v} - {u}"]
        return f"({rng.choice(ways)}).{parts[1]}"
    if kind == "through":
        return f"through({', '.join(map(str, parts))})"
    if kind in ("of vertex", "is"):
        name = "vertex" if parts[0] == "vertex" else names[parts[0]]
        ids = ", ".join(map(str, rng.sample(parts[1:], len(parts) - 1)))
        return f"{name} in ({ids})" if kind == "is" else f"{name}.{parts[1]}"
    texts = [written(part, names, rng) for part in parts]
    if kind in ("not", "abs"):
        return f"({kind}({texts[0]}))"
    if kind in ("in", "not in"):
        return f"{texts[0]} {kind} ({', '.join(rng.sample(texts[1:], len(texts) - 1))})"
    if kind not in "-/" and rng.random() < 0.5:
        kind, texts = MIRRORED.get(kind, kind), texts[::-1]
    return f"({texts[0]} {kind} {texts[1]})"


def evaluate(node, world, image, rows):
    """`image` and `rows` give the vertex or the row of each subject. None is a missing value."""
    if not isinstance(node, tuple):
        return node
    kind, *parts = node
    if kind == "of vertex":
        return world.vertices[image[parts[0]]][parts[1].replace("degree", "neighbours")]
    if kind == "of edge":
        return world.rows[rows[parts[0]]][parts[1]]
    if kind == "is":
        return image[parts[0]] in parts[1:]
    if kind == "through":
        return any(v in parts for v in image.values())
    first, *others = (evaluate(part, world, image, rows) for part in parts)
    if kind in ("and", "or", "not"):
        return not first if kind == "not" else (all if kind == "and" else any)([first, *others])
    if kind in ("in", "not in"):
        found = [None not in (first, x) and (first == x) == (kind == "in") for x in others]
        return (any if kind == "in" else all)(found)
    if None in (first, *others) or (kind == "/" and not others[0]):
        return False if kind in COMPARISONS else None
    return abs(first) if kind == "abs" else (COMPARISONS | ARITHMETIC)[kind](first, *others)


def holds(condition, world, image, rows):
    """`vertex` and `edge` stand for each in turn."""
    image, text = dict(enumerate(image)), repr(condition)
    return all(
        evaluate(condition, world, image | {"vertex": v}, rows | {"edge": row})
        for v in (image.values() if "'vertex'" in text else [image[0]])
        for row in (rows.values() if "'edge'" in text else [None])
    )


def choices(pattern, conditions, world):
    """For each mapping that meets the conditions, the choices of rows with which it does."""
    found = {}
    for image in plain.mappings(pattern, world.graph):
        chosen = [{}]
        for number, edge in enumerate(pattern.edges, 1):
            due = [c for c in conditions if _last_edge(c, pattern.edges) == number]
            chosen = [
                rows
                for earlier, row in product(chosen, world.rows_of(edge, image))
                if (rows := earlier | {edge: row})
                and all(holds(c, world, image, rows) for c in due)
            ]
        if chosen:
            found[image] = [tuple(rows.values()) for rows in chosen]
    return found


def _last_edge(node, edges):
    """How many of the pattern's edges need their rows before a condition can be evaluated."""
    if not isinstance(node, tuple):
        return 1
    if node[0] == "of edge":
        return len(edges) if node[1] == "edge" else edges.index(node[1]) + 1
    return max(_last_edge(part, edges) for part in node[1:])


def scaled(counts, times):
    """A Counter with each count multiplied."""
    return +Counter({key: n * times for key, n in counts.items()})

"""Random tables of the kinds that people have, each with the arcs that it stands for.

For a longer run: `python tests/graph/table_kinds.py FIRST_SEED COUNT`.
"""

import io
import logging
import random
import sys
from collections import Counter

import networkx as nx
from graph_files import edges_of

from sandslash_compiler.errors import InputError
from sandslash_compiler.io.reading import read_graph

SYLLABLES = [consonant + vowel for consonant in "bdgklmprst" for vowel in "aeiou"]
EPOCH = 1_400_000_000


def random_arcs(rng, sparse=True):
    """Arcs between 0, 1, 2, ..., sorted or not. Every vertex has one."""
    n, seed = rng.choice([8, 12, 30, 150, 600]), rng.randrange(1000)
    makers = [
        lambda: nx.gnm_random_graph(n, 3 * n, seed),
        lambda: nx.barabasi_albert_graph(n, 3, seed),
    ]
    if sparse:
        makers += [lambda: nx.barabasi_albert_graph(n, 1, seed), lambda: nx.cycle_graph(n)]
        makers += [lambda: nx.star_graph(n), lambda: nx.complete_bipartite_graph(4, n)]
    graph = nx.convert_node_labels_to_integers(
        nx.Graph(rng.choice(makers)().edges), ordering="sorted"
    )
    arcs = sorted(tuple(sorted(edge)) for edge in graph.edges)
    if (order := rng.randrange(3)) == 1:
        arcs = sorted(arc[::-1] for arc in arcs)
    elif order == 2:
        arcs = [tuple(rng.sample(arc, 2)) for arc in rng.sample(arcs, len(arcs))]
    return arcs


def word(number):
    return "".join(SYLLABLES[number // 50**place % 50] for place in range(3)).title()


def named_arcs(rng, sparse=True):
    name = rng.choice(
        [str, lambda v: str(v + 1), lambda v: str(1000 + 7 * v), word, "P{:03}".format]
    )
    return [(name(u), name(v)) for u, v in random_arcs(rng, sparse)]


def ordinary(rng):
    arcs = named_arcs(rng)
    if rng.random() < 0.2:  # events, many to a pair
        arcs = arcs + rng.choices(arcs, k=4 * len(arcs))
    further = [
        lambda row: 1,
        lambda row: rng.choice([-1, 1]),
        lambda row: rng.randint(0, 1),
        lambda row: rng.randint(1, 5),
        lambda row: rng.randint(1, 100),
        lambda row: round(rng.random(), 3),
        lambda row: EPOCH + 20 * row,
        lambda row: rng.randint(1990, 2020),
        lambda row: f"2020-03-{rng.randint(10, 28)}",
        lambda row: rng.choice(["pp", "pd"]),
        lambda row: rng.choice(["MED", "ADM", "PAT", "NUR"]),
    ]
    columns = rng.choices(further, k=rng.choice([0, 1, 1, 1, 2, 2, 4]))
    return [[*arc, *(value(row) for value in columns)] for row, arc in enumerate(arcs)], arcs


def ratings(rng):
    users, items = rng.choice([5, 50, 900]), rng.choice([8, 100, 1500])
    user, item = rng.choices([lambda v: str(v + 1), "u{}".format], k=1)[0], rng.choice([0, 5000])
    pairs = {(rng.randrange(users), rng.randrange(items)) for _ in range(rng.choice([12, 300]))}
    arcs = [(user(u), str(item + v + 1)) for u, v in sorted(pairs)]
    return [[*arc, rng.randint(1, 5), EPOCH + rng.randrange(10**6)][:4] for arc in arcs], arcs


def time_first(rng):
    arcs = named_arcs(rng, sparse=False)
    arcs = rng.sample(arcs, len(arcs)) + rng.choices(arcs, k=len(arcs))
    time = rng.choice(
        [
            lambda row: EPOCH + 20 * (row // 2),
            lambda row: 1000 * EPOCH + row,
            lambda row: 28_820 + 20 * (row // 3),
            lambda row: 20 * row,
            lambda row: round(0.37 * row, 2),
            lambda row: f"2020-03-{10 + row % 18}",
            lambda row: f"2020-03-10T10:{row % 60:02}:00",
        ]
    )
    return [[time(row), *arc] for row, arc in enumerate(arcs)], arcs


def numbered_rows(rng):
    arcs = named_arcs(rng, sparse=False)
    first = rng.choice([lambda row: row, lambda row: f"e{row}", lambda row: rng.choice(["x", "y"])])
    return [[first(row), *arc] for row, arc in enumerate(arcs, 1)], arcs


def ids_beside_names(rng):
    arcs = random_arcs(rng, sparse=False)
    id_of = rng.choice([str, "ENSG{:04}".format])
    rows = [[id_of(u), word(u), id_of(v), word(v)] for u, v in arcs]
    return rows, [(row[0], row[2]) for row in rows]


def triples(rng):
    arcs = named_arcs(rng, sparse=False)
    return [[u, rng.choice(["binds", "inhibits"]), v] for u, v in arcs], arcs


def matrix(rng):
    arcs = [(u, v) for u, v in random_arcs(rng) if max(u, v) < 120]
    size, is_named, has_header = 1 + max(map(max, arcs)), rng.random() < 0.5, rng.random() < 0.5
    weight = rng.choice(
        [lambda: 1, lambda: rng.randint(1, 9), lambda: round(rng.random() + 0.1, 2)]
    )
    rows = [[0] * size for _ in range(size)]
    for u, v in arcs:
        rows[u][v] = weight()
    name = word if is_named or has_header else lambda v: str(v + 1)
    if is_named:
        rows = [[name(u), *row] for u, row in enumerate(rows)]
    if has_header:
        rows.insert(0, rng.choice([[], ["x"]])[:is_named] + list(map(name, range(size))))
    return rows, [(name(u), name(v)) for u, v in arcs]


def neighbour_lists(rng):
    graph = nx.DiGraph(named_arcs(rng, sparse=False))
    if rng.random() < 0.3:
        regular = nx.random_regular_graph(
            rng.choice([3, 4]), rng.choice([10, 300]), rng.randrange(99)
        )
        graph = nx.DiGraph(nx.relabel_nodes(regular, str))
    return [[u, *graph[u]] for u in graph], list(graph.edges)


ORDINARY = (ordinary, ordinary, ordinary, ratings)
TRAPS = (time_first, numbered_rows, ids_beside_names, triples, matrix, neighbour_lists)


def outcome(kind, seed):
    """ "right", "refused" or "wrong", and the text."""
    rng = random.Random(seed)
    rows, arcs = kind(rng)
    mark = rng.choice([" ", "\t", ","])
    text = "".join(mark.join(map(str, row)) + "\n" for row in rows)
    try:
        graph = read_graph(io.StringIO(text), directed=True)
    except InputError as error:
        return "refused", f"{text[:150]!r}: {error}"
    found = {(str(u), str(v)) for u, v in edges_of(graph)}
    return "right" if found == {(u, v) for u, v in arcs if u != v} else "wrong", repr(text[:150])


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    first, count = map(int, sys.argv[1:])
    for kind in dict.fromkeys(ORDINARY + TRAPS):
        seeds = range(first, first + count * (ORDINARY + TRAPS).count(kind))
        outcomes = {seed: outcome(kind, seed) for seed in seeds}
        print(kind.__name__, dict(Counter(verdict for verdict, _ in outcomes.values())))
        faults = ("wrong", "refused") if kind in ORDINARY else ("wrong",)
        for seed in [seed for seed in seeds if outcomes[seed][0] in faults][:8]:
            print("   ", seed, *outcomes[seed])

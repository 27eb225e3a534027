"""Maximal and maximum cliques, against networkx and igraph."""

import json
import random
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest

import sandslash_compiler as ss
from sandslash_compiler.cli import main


def sample(seed):
    """Small and of any density, or with a dense core that needs rows of several words."""
    rng = random.Random(seed)
    if seed % 4:
        return nx.gnp_random_graph(rng.randrange(30), rng.random() * 0.9, seed=seed)
    graph = nx.complete_graph(size := rng.choice([64, 65, 66, 100, 130, 140]))
    graph.remove_edges_from(rng.sample(list(graph.edges), 7))
    graph.add_edges_from((size + v, u) for v in range(5) for u in rng.sample(range(size), 20))
    return graph


def check(seed):
    graph, least, threads = sample(seed), 1 + seed % 5, 1 + seed % 3
    every = sorted(map(sorted, nx.find_cliques(graph)))
    due = [clique for clique in every if len(clique) >= least]
    read = ss.Graph.from_networkx(graph)
    asked = {"maximal": True, "min_size": least, "threads": threads}
    assert ss.cliques(read, **asked) == Counter(map(len, due))
    assert sorted(map(sorted, ss.cliques(read, listing=True, **asked))) == due
    largest = ss.cliques(read, maximum=True, threads=threads, disable="bound" * (seed % 4 == 1))
    assert len(largest) == max(map(len, every), default=0)
    assert not every or largest in every


def test_cliques_equal_those_of_networkx():
    for seed in range(40):
        check(seed)


@pytest.mark.parametrize(("size", "density"), [(50, 0.85), (90, 0.7), (150, 0.5), (280, 0.3)])
def test_a_largest_clique_that_greed_misses_is_found_whatever_the_threads(size, density):
    igraph = pytest.importorskip("igraph")
    graph = nx.gnp_random_graph(size, density, seed=size)
    read = ss.Graph.from_networkx(graph)
    [largest] = {tuple(ss.cliques(read, maximum=True, threads=threads)) for threads in (1, 2, 5)}
    assert len(largest) == igraph.Graph.from_networkx(graph).clique_number()
    assert all(graph.has_edge(*pair) for pair in combinations(largest, 2))


def test_an_endless_listing_streams_and_stops():
    graph = nx.complete_multipartite_graph(*[3] * 30)  # 3^30 maximal cliques
    assert [len(clique) for clique in ss.cliques(graph, maximal=True, limit=3)] == [30] * 3
    with pytest.raises(ss.TimeLimitError):
        ss.cliques(graph, maximal=True, timeout=0.05)


def test_the_command(tmp_path, capsys):
    (path := tmp_path / "g.txt").write_text("a b\nb c\nc a\nc d\n")

    def output(*flags):
        assert main(["cliques", str(path), *flags]) == 0
        return capsys.readouterr().out

    rows = json.loads(output("--maximal", "--json"))["results"]
    assert [(row["size"], row["count"]) for row in rows] == [(2, 1), (3, 1)]
    largest = json.loads(output("--maximum", "--json"))
    assert (largest["size"], largest["vertices"]) == (3, ["a", "b", "c"])
    head, *rows = output("--maximal", "--list", "--min-size", "3").split()
    assert (head, sorted(rows)) == ("clique,size,id", ["1,3,a", "1,3,b", "1,3,c"])
    assert ss.run("count cliques() maximal min_size 3", path) == [{3: 1}]
    assert main(["cliques", str(path), "--maximal", "--maximum"]) == 2
    assert main(["cliques", str(path), "--list"]) == 2

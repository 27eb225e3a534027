"""Random networks: what they keep, that they are uniform, and the scores that they give."""

import json
import random
import statistics
from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from core import oracle

import sandslash_compiler as ss
from sandslash_compiler.cli import main
from sandslash_compiler.engines.significance import ensemble
from sandslash_compiler.engines.significance.null_model import NetworksStage, NullModel
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.runtime import Executor

DIGRAPH = nx.gnp_random_graph(14, 0.25, seed=2, directed=True)


def networks(graph, count, seed=1, switches=20, edge_labels=False):
    model = NullModel(graph, graph.directed, edge_labels, seed, switches)
    with Executor() as ex:
        rows = ex.run(NetworksStage(model, range(count)), graph).rows
    return [model.network(rows[row, 1:]) for row in np.argsort(rows[:, 0])]


def arcs_of(graph):
    """Both ways round when it is undirected."""
    kept = graph.arc_mask("out" if graph.directed else "any")
    return frozenset(zip(graph.rows()[kept].tolist(), graph.neighbours[kept].tolist(), strict=True))


def degrees_of(arcs):
    ends = [(u, "mutual" if (v, u) in arcs else "out") for u, v in arcs]
    return Counter(ends + [(v, "in") for u, v in arcs if (v, u) not in arcs])


def all_alike(graph):
    """Every network with the graph's degrees and sides, by brute force."""
    arcs, sides = arcs_of(graph), graph.sides
    pairs = combinations(range(graph.vertex_count), 2)
    pairs = [(u, v) for u, v in pairs if sides is None or sides[u] != sides[v]]
    skeleton, due = Counter(end for pair in {frozenset(a) for a in arcs} for end in pair), set()
    for chosen in combinations(pairs, len(graph.neighbours) // 2):
        if Counter(end for pair in chosen for end in pair) == skeleton:
            ways = [
                [[(u, v), (v, u)], [(u, v)], [(v, u)]][: 1 + 2 * graph.directed] for u, v in chosen
            ]
            due.update(frozenset(arc for way in each for arc in way) for each in product(*ways))
    return {each for each in due if degrees_of(each) == degrees_of(arcs)}


@pytest.mark.parametrize(
    ("edges", "how"),
    [
        ("ab bc cd de ea ac", {}),
        ("ab bc ca", {"directed": True}),  # no single switch turns it round
        ("ab bc ca ad da be", {"directed": True}),
        ("ab ba cd dc ac bd", {"directed": True}),  # mutual pairs and arcs must move together
        ("ab bc cd da ec", {"directed": True}),
        ("11 12 22 23 31", {"bipartite": True}),
    ],
)
def test_small_cases_are_sampled_uniformly(edges, how):
    graph = ss.Graph.from_edges([tuple(edge) for edge in edges.split()], **how)
    due, each = all_alike(graph), 150
    seen = Counter(map(arcs_of, networks(graph, each * len(due))))
    assert set(seen) == due
    assert len(due) > 1
    chi_square, freedom = sum((n - each) ** 2 / each for n in seen.values()), len(due) - 1
    assert chi_square < freedom + 5 * (2 * freedom) ** 0.5


def check_what_is_kept(size):
    """From 1,000 vertices, adjacent pairs are in a hash table and not a matrix."""
    rng = random.Random(size)
    rows = [(*rng.sample(range(40), 2), rng.choice("xy")) for _ in range(300)]
    graph = ss.Graph.from_edges(
        [row[:2] for row in rows],
        edge_labels=[row[2] for row in rows],
        vertices=range(size),
        directed=True,
    )

    def labelled_degrees(network):
        masks = [network.arc_mask(way, label).tolist() for way in ("out", "in") for label in "xy"]
        return Counter(zip(network.rows().tolist(), *masks, strict=True))

    for network in networks(graph, 3, edge_labels=True):
        arcs = arcs_of(network)
        assert labelled_degrees(network) == labelled_degrees(graph)
        assert degrees_of(arcs) == degrees_of(arcs_of(graph))
        assert all(u != v for u, v in arcs)
        assert len(arcs & arcs_of(graph)) < 0.6 * len(arcs)
        assert (np.diff(network.rows().astype(int) * size + network.neighbours) > 0).all()


@pytest.mark.parametrize("size", [40, 1000])
def test_degrees_are_kept_for_each_direction_and_edge_label(size):
    check_what_is_kept(size)


def test_scores_are_those_of_the_networks_as_networkx_counts_them():
    graph = ss.Graph.from_networkx(DIGRAPH)
    censuses = [nx.triadic_census(nx.DiGraph(list(arcs_of(each)))) for each in networks(graph, 30)]
    scores = ss.significance(3, graph, 30, seed=1, disconnected=True)
    assert len(scores) == 16
    for name, count in nx.triadic_census(DIGRAPH).items():
        chance = [census[name] for census in censuses]
        mean, sd = statistics.mean(chance), statistics.stdev(chance)
        over, under = sum(n >= count for n in chance), sum(n <= count for n in chance)
        z = (count - mean) / sd if sd else None
        assert scores[name] == pytest.approx(
            (count, mean, sd, z, (over + 1) / 31, (under + 1) / 31)
        )


@pytest.mark.parametrize(
    ("subject", "how"),
    [
        (4, {"induced": False, "directed": False}),
        (3, {"disconnected": True}),
        ("a:red -> b:blue; a -> c:blue", {"mappings": True}),
        (["wedge", "triangle"], {"directed": False}),
    ],
)
def test_one_seed_gives_one_answer_by_any_route(subject, how, monkeypatch):
    graph = oracle.random_world(random.Random(1), 14, 0.4).graph(directed=True)
    due = ss.significance(subject, graph, 20, seed=5, threads=1, **how).scores
    assert any(score.sd for score in due)
    assert ss.significance(subject, graph, 20, seed=6, **how).scores != due
    monkeypatch.setattr(ensemble, "_CELLS_AT_ONCE", 1)
    assert ss.significance(subject, graph, 20, seed=5, threads=3, **how).scores == due
    monkeypatch.setattr(ensemble, "census_is_cheap", lambda *_: False)
    assert ss.significance(subject, graph, 20, seed=5, orientation="core", **how).scores == due


def test_what_no_network_varies_has_no_z_and_a_p_value_is_never_zero(tmp_path, capsys):
    (path := tmp_path / "g.txt").write_text(
        "".join(f"{u} {v}\n" for u, v in nx.caveman_graph(9, 4).edges)
    )
    assert main(["count", "2-star", str(path), "--random", "9", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    [row] = report["results"]
    assert (row["count"], row["mean"], row["sd"], row["z"], row["p_over"]) == (108, 108, 0, None, 1)
    assert report["random"]["seed"] == report["seed"]
    assert report["random"]["switches_tried"] == 20 * 54
    assert ss.significance("triangle", path, 9, seed=1)["triangle"].p_over == 0.1
    assert ss.significance("triangle", path, 1)["triangle"].sd is None


def test_all_the_networks_share_one_plan(monkeypatch):
    contexts, original = [], PlanContext.of

    def noted(*arguments):
        contexts.append(original(*arguments))
        return contexts[-1]

    monkeypatch.setattr(PlanContext, "of", noted)
    ss.significance("a - b - c - d; a !- c", nx.barabasi_albert_graph(400, 5, seed=1), 6, seed=1)
    assert len(contexts) > 6
    assert len(set(contexts[-6:])) == 1


def test_a_graph_without_edges():
    graph = ss.Graph.from_edges([], vertices=range(4), labels=list("aabb"))
    assert ss.significance(3, graph, 5)["wedge"] == (0, 0, 0, None, 1, 1)
    assert not ss.significance(3, graph, 5, labelled=True)


@pytest.mark.parametrize(
    "flags", ["--random 0", "--seed 1", "--random 5 --per vertex", "--random 5 --switches 0"]
)
def test_flags_that_make_no_sense_are_refused(flags, tmp_path):
    (path := tmp_path / "g.txt").write_text("1 2\n")
    assert main(["count", "triangle", str(path), *flags.split()]) == 2


def test_vertices_keep_their_attributes_and_edges_have_none():
    graph = nx.DiGraph(DIGRAPH)
    nx.set_node_attributes(graph, {v: {"age": v, "label": "xy"[v > 6]} for v in graph})
    nx.set_edge_attributes(graph, 1, "weight")
    [by_age] = ss.significance("a -> b; where vertex.age > 6", graph, 9, seed=1).scores
    [by_label] = ss.significance("a:y -> b:y", graph, 9, seed=1).scores
    assert by_age == by_label
    assert by_age.sd
    [sources] = ss.significance("a - b; where a.in_degree < 2", graph, 9, directed=False).scores
    assert (sources.mean, sources.sd) == (sources.count, 0)
    with pytest.raises(ss.InputError, match="no attributes"):
        ss.significance("a - b; where edge.weight > 0", graph)


def test_the_motifs_of_e_coli(shared_data):
    graph = ss.read_graph(shared_data / "jobs/ecoli.txt", columns=(2, 1), directed=True)
    for size, name, count in (3, "feed-forward-loop", 40), (4, "bi-fan", 203):
        score = ss.significance(size, graph, 300, seed=1)[name]
        assert (score.count, score.p_over) == (count, 1 / 301)
        assert 8 < score.z < 13

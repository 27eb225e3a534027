"""The built graph against one worked out with sets and dictionaries."""

import pickle
import random

import networkx as nx
import numpy as np
import pytest

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.sorting import sort
from sandslash_compiler.graph.work import working
from sandslash_compiler.io.reading import as_graph, read_graph
from sandslash_compiler.io.verify import verify


def random_input(seed):
    rng = random.Random(seed)
    names = rng.choice([list(range(12)), [-5, 0, 7, 2**40, 2**62, 99], list("abcdefghi")])
    edges = [(rng.choice(names), rng.choice(names)) for _ in range(rng.randrange(40))]
    kinds = [rng.choice(["x", "y", None]) for _ in edges]
    return names, edges, kinds, {name: rng.choice(["red", "blue", None]) for name in names}


def entries(graph, wanted):
    ends = graph.ids[graph.rows()[wanted]].tolist(), graph.ids[graph.neighbours[wanted]].tolist()
    return list(zip(*ends, strict=True))


def check_content(graph, names, edges, kinds, labels):
    for label in None, "x", "y", "absent":
        arcs = {e for e, kind in zip(edges, kinds, strict=True) if label in (None, kind)}
        arcs = {(u, v) for u, v in arcs if u != v}
        reverses = {(v, u) for u, v in arcs}
        for direction, due in ("out", arcs), ("in", reverses), ("any", arcs | reverses):
            assert sorted(entries(graph, graph.arc_mask(direction, label))) == sorted(due)
    assert graph.ids[graph.input_order].tolist() == (names if "a" in names else sorted(names))
    for vertex, code in zip(graph.ids.tolist(), graph.labels.tolist(), strict=True):
        assert (*graph.label_names, None)[code] == labels[vertex]
    for vertex, row in enumerate(np.split(graph.neighbours, graph.offsets[1:-1])):
        assert row.tolist() == sorted(set(row.tolist()))
        assert graph.higher[vertex] == np.count_nonzero(row < vertex)


@pytest.mark.parametrize("seed", range(40))
def test_rows_directions_and_labels_are_those_given(seed):
    names, edges, kinds, labels = random_input(seed)
    labels[names[0]] = "red"
    graph = Graph.from_edges(edges, vertices=names, labels=labels, edge_labels=kinds, directed=True)
    for form in graph, graph.by_core(), pickle.loads(pickle.dumps(graph)):
        check_content(form, names, edges, kinds, labels)
    assert np.all(np.diff(graph.degrees) <= 0)

    arcs = [(u, v) for u, v in edges if u != v]
    assert graph.edge_count == len(set(arcs))
    assert graph.with_directions(False).edge_count == len(set(map(frozenset, arcs)))
    assert graph.origin.self_loops == len(edges) - len(arcs)
    plain = Graph.from_edges(edges)
    assert plain.repeated_edges == len(arcs) - plain.edge_count
    assert plain.with_directions(True).repeated_edges == len(arcs) - len(set(arcs))


@pytest.mark.parametrize("seed", range(20))
def test_scattering_and_sorting_give_the_same_graph(seed, monkeypatch):
    _, edges, _, _ = random_input(seed)
    source = nx.MultiGraph(edges) if seed % 3 else edges
    scattered = as_graph(source)
    monkeypatch.setattr("sandslash_compiler.graph.cleaning._MAX_SCATTERED", -1)
    by_sorting = as_graph(source)
    assert scattered.fingerprint == by_sorting.fingerprint
    assert scattered.origin == by_sorting.origin


@pytest.mark.parametrize("directed", [False, True])
def test_labelled_arcs_go_both_ways_without_directions(directed):
    graph = Graph.from_edges([(1, 2), (1, 2), (3, 2)], edge_labels=["x", "y", "x"])
    positions, codes = graph.with_directions(directed).labelled_arcs()
    names = [graph.edge_label_names[code] for code in codes]
    due = {((1, 2), "x"), ((1, 2), "y"), ((3, 2), "x")}
    due |= set() if directed else {(arc[::-1], name) for arc, name in due}
    assert sorted(zip(entries(graph, positions), names, strict=True)) == sorted(due)
    assert graph.repeated_edges == 0


@pytest.mark.parametrize("seed", range(5))
def test_core_order_bounds_every_row_by_the_degeneracy(seed):
    source = nx.powerlaw_cluster_graph(200, 2 + seed, 0.5, seed=seed)
    source.add_edges_from(nx.gnm_random_graph(40, 300, seed=seed).edges)
    cores = nx.core_number(source)
    graph = Graph.from_networkx(source).by_core()
    in_order = [cores[vertex] for vertex in graph.ids.tolist()]
    assert in_order == sorted(in_order, reverse=True)
    assert np.all(graph.higher <= in_order)


@pytest.mark.parametrize(("threads", "spread"), [(1, 1), (3, 1), (3, 50_021), (2, 2**40)])
def test_a_graph_of_many_steps_is_the_same_as_a_plain_build(tmp_path, monkeypatch, threads, spread):
    if spread < 2**40:
        monkeypatch.setattr("sandslash_compiler.graph.cleaning._MAX_SCATTERED", 0)
    if threads == 3:
        monkeypatch.setattr("sandslash_compiler.graph.rows._ROWS_IN_CACHE", 0)
    ends = (np.random.default_rng(spread).random((250_000, 2)) ** 3 * 30_000).astype(np.int64)
    path = tmp_path / "g.txt"
    path.write_text("%d %d\n" * len(ends) % tuple((ends * spread).ravel().tolist()))
    graph = read_graph(path, directed=True, threads=threads)
    with working("checking") as work:
        verify(graph, work)
    assert graph.ids[graph.input_order].tolist() == sorted(set((ends * spread).ravel().tolist()))
    found = graph.ids[graph.edge_list()] // spread @ [30_000, 1]
    assert np.array_equal(np.sort(found), np.unique(ends[ends[:, 0] != ends[:, 1]] @ [30_000, 1]))


@pytest.mark.parametrize("count", [0, 1, 48, 49, 3000, 70_000, 2_200_000])
@pytest.mark.parametrize("mask", [2**64 - 1, 0x8000_00FF_0000_0FFF, 7])
def test_sorting(count, mask):
    keys = np.random.default_rng(count).integers(0, 2**64, count, np.uint64) & np.uint64(mask)
    keys[::2] >>= 9  # most keys then share a bucket
    total = keys.sum()
    due = np.sort(keys) if count < 100_000 else None
    with working("sorting", threads=3) as work:
        sort(keys, work)
    assert np.all(keys[:-1] <= keys[1:])
    assert keys.sum() == total
    assert due is None or np.array_equal(keys, due)


def test_the_order_of_the_edges_does_not_matter():
    edges = list(nx.gnm_random_graph(50, 200, seed=1).edges)
    assert Graph.from_edges(edges).fingerprint == Graph.from_edges(edges[::-1]).fingerprint


def test_whatever_changes_an_answer_changes_the_fingerprint():
    path = [(0, 1), (1, 2)]
    graphs = [
        Graph.from_edges(path),
        Graph.from_edges([(0, 1), (2, 1)]),
        Graph.from_edges([(0, 1), (1, 3)]),
        Graph.from_edges(path, directed=True),
        Graph.from_edges(path, labels=["a", "a", "b"]),
        Graph.from_edges(path, labels=["a", "a", "c"]),
        Graph.from_edges(path, edge_labels=["a", "b"]),
    ]
    assert len({graph.fingerprint for graph in graphs}) == len(graphs)


def test_a_graph_that_declares_itself_undirected_has_no_directions():
    with pytest.raises(InputError, match="declares itself undirected"):
        Graph.from_networkx(nx.path_graph(3)).with_directions(True)

"""The .ssg file."""

import gzip
import os
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from graph_files import edges_of, labels_of, read

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.graph import EdgeLabels
from sandslash_compiler.io import store
from sandslash_compiler.io.reading import read_graph

VERSION_1 = Path(__file__).with_name("version-1.ssg")
ARCS = [("a", "b"), ("b", "a"), ("b", "é"), ("a", "é"), ("é", "=1+1")]


def sample():
    labels = {"a": "red", "b": "blue", "lone": "red"}
    return Graph.from_edges(
        ARCS, directed=True, labels=labels, edge_labels=["x", "y", "x", None, "y"]
    )


def test_version_1_still_opens_and_is_still_what_is_written(tmp_path):
    graph = read_graph(VERSION_1)
    assert edges_of(graph) == set(ARCS)
    assert labels_of(graph) == {"a": "red", "b": "blue", "lone": "red"}
    assert np.array_equal(graph.arc_mask("out", "y"), sample().arc_mask("out", "y"))
    assert graph.fingerprint == sample().fingerprint
    sample().save(tmp_path / "g.ssg")
    assert (tmp_path / "g.ssg").read_bytes() == VERSION_1.read_bytes()


@pytest.mark.parametrize(
    "edges", [[], [(1, 1)], [(-5, 2**62), (0, -5)], [(1, "1"), ((0, ("x", 1.5)), 2**70)]]
)
def test_ids_survive(tmp_path, edges):
    graph = Graph.from_edges(edges)
    graph.save(tmp_path / "g.ssg")
    opened = read_graph(tmp_path / "g.ssg")
    assert opened.ids.tolist() == graph.ids.tolist()
    assert opened.fingerprint == graph.fingerprint
    assert not opened.neighbours.flags.writeable


def test_other_ids_are_refused_and_nothing_is_left(tmp_path):
    with pytest.raises(InputError, match="cannot be saved"):
        Graph.from_edges([(frozenset(), 1)]).save(tmp_path / "g.ssg")
    assert not list(tmp_path.iterdir())


def test_it_may_be_compressed_relabelled_or_saved_over_itself(tmp_path):
    graph = read(tmp_path, "g.gz", gzip.compress(VERSION_1.read_bytes()), directed=False)
    assert graph.edge_count == 4
    graph = read(tmp_path, "g.ssg", VERSION_1.read_bytes(), labels={"b": "green"})
    graph.save(tmp_path / "g.ssg")
    assert labels_of(graph) == labels_of(read_graph(tmp_path / "g.ssg")) == {"b": "green"}


def test_a_mapped_graph_is_pickled_as_its_path(tmp_path):
    path = tmp_path / "g.ssg"
    Graph.from_edges([(v, v + 1) for v in range(999)]).save(path)
    pickled = pickle.dumps(read_graph(path, directed=True))
    assert len(pickled) < 1000
    assert (pickle.loads(pickled).directed, pickle.loads(pickled).edge_count) == (True, 999)
    sample().save(path)
    with pytest.raises(InputError, match="another graph"):
        pickle.loads(pickled)


def test_every_changed_byte_and_every_cut_is_noticed(tmp_path):
    data = VERSION_1.read_bytes()
    changed = (data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :] for at in range(len(data)))
    for damaged in (*changed, *(data[:at] for at in range(0, len(data), 7)), data + b"\0"):
        with pytest.raises(InputError, match=r"g\.ssg"):
            read(tmp_path, "g.ssg", damaged)


def test_a_later_version_is_named(tmp_path):
    data = VERSION_1.read_bytes()
    with pytest.raises(InputError, match="version 3"):
        read(tmp_path, "g.ssg", data[:8] + b"\3" + data[9:])


def changes(array):
    yield array[:-1]
    for at in range(len(array)):
        for step in 1, 100:
            changed = array.copy()
            changed[at] += step
            yield changed


@pytest.mark.parametrize("part", ["offsets", "neighbours", "higher", "input_order", "directions"])
def test_a_right_checksum_does_not_excuse_a_wrong_graph(tmp_path, part):
    for array in changes(getattr(sample(), part)):
        replace(sample(), **{part: array}).save(tmp_path / "g.ssg")
        with pytest.raises(InputError, match="is damaged"):
            read_graph(tmp_path / "g.ssg")


@pytest.mark.parametrize("part", ["positions", "codes", "directions"])
def test_nor_wrong_edge_labels(tmp_path, part):
    held = sample().edge_labels
    for array in changes(getattr(held, part)):
        replace(sample(), edge_labels=EdgeLabels(**vars(held) | {part: array})).save(tmp_path / "g")
        with pytest.raises(InputError, match="is damaged"):
            read_graph(tmp_path / "g")


def test_a_large_file_is_checked_again_only_when_it_changes(tmp_path, monkeypatch):
    checked = []
    monkeypatch.setattr(store, "_CHECKED_EVERY_TIME", 0)
    monkeypatch.setattr(store, "verify", lambda graph, work: checked.append(graph))
    data, path = VERSION_1.read_bytes(), tmp_path / "g.ssg"
    read(tmp_path, "g.ssg", data)
    read_graph(path)
    assert len(checked) == 1
    path.write_bytes(data.replace(b'"lone"', b'"lane"'))
    os.utime(path, ns=(1, 1))  # the clock may not have ticked
    with pytest.raises(InputError, match="checksum"):
        read_graph(path)

"""Graphs from other libraries' objects, and Parquet."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from graph_files import EDGES, edges_of, labels_of, read, rows_of

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.io.reading import as_graph, read_graph

PAIRS = sorted(EDGES)
COLUMNS = {"id": [9, 8, 7, 6], "source": [1, 1, 2, 3], "target": [2, 3, 3, 4], "kind": list("xxyy")}


class Tensor:
    """What we use of PyTorch's."""

    def __init__(self, values):
        self.values = np.array(values)

    def cpu(self):
        return self

    def nonzero(self):
        return Tensor(np.argwhere(self.values))

    def __array__(self, dtype=None, copy=None):
        return self.values


@pytest.mark.parametrize(
    "source",
    [
        PAIRS,
        EDGES,
        iter(PAIRS),
        *(np.array(PAIRS, kind) for kind in (np.int8, np.uint32, np.uint64, float, object)),
        np.array(PAIRS).T,
        Tensor(np.array(PAIRS).T),
        nx.MultiDiGraph(PAIRS + PAIRS),
    ],
)
def test_ways_to_give_edges(source):
    graph = as_graph(source, directed=True)
    assert edges_of(graph) == EDGES
    assert graph.ids.dtype == np.int64


def test_the_users_array_is_left_alone():
    edges = np.array(PAIRS, np.uint32)
    Graph.from_edges(edges)
    assert edges.tolist() == [list(pair) for pair in PAIRS]


def test_an_edge_index_of_two_edges_with_isolated_vertices():
    data = SimpleNamespace(edge_index=Tensor([[0, 1], [2, 3]]), num_nodes=6)
    assert (edges_of(as_graph(data)), as_graph(data).vertex_count) == ({(0, 2), (1, 3)}, 6)
    assert edges_of(as_graph(data.edge_index)) == {(0, 2), (1, 3)}


def test_ids_keep_their_types():
    graph = Graph.from_edges([(1, "1"), ((0, 1), 2**70)], vertices=[2**70, 1, "1", (0, 1), None])
    assert graph.ids[graph.input_order].tolist() == [2**70, 1, "1", (0, 1), None]
    assert Graph.from_edges(np.array([[2**64 - 1, 0]], np.uint64)).ids.tolist() == [2**64 - 1, 0]


def test_labels_as_a_list_or_a_mapping():
    assert labels_of(Graph.from_edges([(0, 2)], labels=np.array([7, 8, 9]))) == {
        0: "7",
        1: "8",
        2: "9",
    }
    assert labels_of(Graph.from_edges([("a", "b")], labels={"a": "x", "c": 1})) == {
        "a": "x",
        "c": "1",
    }


def test_networkx():
    source = nx.MultiDiGraph([("a", "b", {"kind": "x"}), ("a", "b", {"kind": "y"}), ("b", "a")])
    source.add_node("c", label="lone", team=3)
    graph = Graph.from_networkx(source, edge_labels="kind")
    assert (graph.directed, graph.edge_count, graph.edge_label_names) == (True, 2, ("x", "y"))
    assert labels_of(graph) == {"c": "lone"}
    assert labels_of(Graph.from_networkx(source, labels="team")) == {"c": "3"}
    assert Graph.from_networkx(source, directed=False).edge_count == 1
    assert not as_graph(nx.Graph(PAIRS)).has_directions


def test_igraph():
    source = pytest.importorskip("igraph").Graph(3, [(0, 1), (2, 1)], directed=True)
    assert edges_of(as_graph(source)) == {(0, 1), (2, 1)}
    source.vs["name"], source.vs["team"], source.es["kind"] = list("abc"), list("xxy"), [1, 2]
    graph = Graph.from_igraph(source, labels="team", edge_labels="kind")
    assert edges_of(graph) == {("a", "b"), ("c", "b")}
    assert (labels_of(graph), graph.edge_label_names) == (
        {"a": "x", "b": "x", "c": "y"},
        ("1", "2"),
    )


def test_scipy(caplog):
    sparse = pytest.importorskip("scipy.sparse")
    matrix = sparse.coo_array(([1, 1, 0, 2], ([0, 1, 0, 2], [1, 0, 3, 1])), shape=(5, 5))
    assert edges_of(as_graph(matrix, directed=True)) == {(0, 1), (1, 0), (2, 1)}
    assert (as_graph(matrix).vertex_count, as_graph(matrix).edge_count) == (5, 2)
    assert edges_of(Graph.from_scipy(matrix.toarray())) == {(0, 1), (1, 2)}
    assert not caplog.records  # a symmetric entry is no repeat


@pytest.mark.parametrize("kind", ["csr_array", "csc_array"])
def test_sparse_entries_add_up_and_may_be_missing(kind):
    stored = [1, -1, 2, 3, np.nan, 0], [1, 1, 2, 2, 0, 1], [0, 2, 4, 6]
    matrix = getattr(pytest.importorskip("scipy.sparse"), kind)(stored, shape=(3, 3))
    graph = as_graph(matrix if kind == "csr_array" else matrix.T)
    assert (edges_of(graph), rows_of(graph, "weight")) == ({(1, 2)}, [(1, 2, 5)])
    assert matrix.nnz == 6


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[0, np.inf], [np.nan, 0]]),
        np.array([[None, np.inf], [np.nan, 0]], object),
        np.array([["0", "inf"], ["0", "0"]]),
        np.ma.masked_equal([[0, np.inf], [9, 0]], 9),
        Tensor([[0, np.inf], [0, 0]]),
    ],
)
def test_dense_entries(matrix):
    assert rows_of(Graph.from_scipy(matrix), "weight") == [(0, 1, np.inf)]


def test_a_matrix_of_words_is_refused():
    with pytest.raises(InputError, match="must be a number"):
        Graph.from_scipy(np.array([["no", "yes"], ["no", "no"]]))


@pytest.mark.parametrize(("library", "maker"), [("pandas", "DataFrame"), ("pyarrow", "table")])
def test_tables(library, maker):
    make = getattr(pytest.importorskip(library), maker)
    assert edges_of(as_graph(make(COLUMNS), directed=True)) == EDGES
    graph = Graph.from_edges(make(COLUMNS), columns=("target", "source"), edge_labels="kind")
    assert edges_of(graph.with_directions(True)) == {pair[::-1] for pair in EDGES}
    assert graph.edge_label_names == ("x", "y")
    assert edges_of(as_graph(make({"a": ["x", "y"], "b": ["y", "z"]}))) == {("x", "y"), ("y", "z")}
    for column in [1, None], ["x", None]:
        with pytest.raises(InputError, match="edge 2"):
            as_graph(make({"a": column, "b": [2, 3]}))


def test_parquet(tmp_path):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    parquet.write_table(arrow.table(COLUMNS), tmp_path / "g.parquet")
    graph = read_graph(tmp_path / "g.parquet", directed=True, edge_label_column="kind")
    assert (edges_of(graph), graph.edge_label_names) == (EDGES, ("x", "y"))
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, "cut", (tmp_path / "g.parquet").read_bytes()[:-20])


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        (7, {}, "not int"),
        ([(1, 2, 3)], {}, "edge 1 is '\\(1, 2, 3\\)'"),
        (["ab"], {}, "not a pair"),
        ([([], 1)], {}, "hashable"),
        ([(1, 2), (1, None)], {}, "edge 2 lacks a vertex"),
        (np.eye(3), {}, "from_scipy"),
        (np.array([[1, 2.5]]), {}, "2.5"),
        (PAIRS, {"vertices": [1, 2, 3]}, "the vertex 4"),
        (PAIRS, {"edge_labels": [1]}, "a label for each edge: 4, not 1"),
        (PAIRS, {"labels": {"1": "a"}}, "no key of labels"),
        (PAIRS, {"columns": ("a", "b")}, "only in a data frame"),
    ],
)
def test_bad_edges(edges, options, message):
    with pytest.raises(InputError, match=message):
        Graph.from_edges(edges, **options)


def test_no_other_library_is_imported(python):
    snippet = """
import io, sys
from sandslash_compiler.io.reading import as_graph
as_graph([(1, 2)]), as_graph(io.StringIO("1 2"))
print(sorted(sys.modules.keys() & "networkx pandas pyarrow igraph scipy torch".split()))
"""
    assert python(snippet) == "[]\n"

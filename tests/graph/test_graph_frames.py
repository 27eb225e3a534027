"""Tables in memory go the way of CSV; and the graphs of rustworkx, NetworKit and PyG."""

from collections import namedtuple
from decimal import Decimal
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
import rustworkx
from graph_files import EDGES, attribute_of, edges_of, labels_of, rows_of

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.io.reading import as_graph, read_graph

PAIRS = sorted(EDGES)
COLUMNS = {"kind": list("xxyy"), "target": [2, 3, 3, 4], "source": [1, 1, 2, 3]}
FRAME = pd.DataFrame(COLUMNS)
RATINGS = {"user_id": [1, 1, 2], "item_id": [2, 3, 3]}
CONTACTS = [(1_500_000_000 + t, *pair) for t, pair in enumerate(PAIRS * 2)]


class NetworKitGraph:
    """What we use of NetworKit's, which is too heavy to install for a test."""

    def iterNodes(self):
        return iter([1, 2, 3, 4])

    def iterEdges(self):
        return iter(PAIRS)

    def isWeighted(self):
        return False

    def isDirected(self):
        return True


def rustworkx_graph():
    graph = rustworkx.PyDiGraph()
    graph.extend_from_edge_list(PAIRS)
    graph.remove_node(0)
    return graph


TABLES = {
    "polars": polars.DataFrame(COLUMNS),
    "lazy polars": polars.LazyFrame(COLUMNS),
    "128 bits": polars.DataFrame(COLUMNS, schema_overrides={"source": polars.Int128}),
    "records": FRAME.to_dict("records"),
    "named tuples": [namedtuple("Row", COLUMNS)(*row) for row in FRAME.to_numpy()],
    "record array": FRAME.to_records(index=False),
    "ends in the index": FRAME.set_index(["source", "target"]),
    "one end in the index": FRAME.set_index("source"),
    "counts of pairs": pd.DataFrame(PAIRS, columns=["p", "q"]).groupby(["p", "q"]).size(),
    "filtered": pd.DataFrame([(7, 7), *PAIRS])[1:],
    "an index of names": pd.DataFrame(PAIRS, columns=["p", "q"], index=list("wxyz")),
    "default names": pd.DataFrame([(*pair, 9) for pair in PAIRS]),
    "time first": pd.DataFrame(CONTACTS),
    "adjacency": nx.to_pandas_adjacency(nx.DiGraph(PAIRS)),
    "rustworkx": rustworkx_graph(),
    "NetworKit": NetworKitGraph(),
}


@pytest.mark.parametrize("name", TABLES)
def test_the_edges_are_found(name):
    graph = as_graph(TABLES[name], directed=True)
    assert (edges_of(graph), graph.vertex_count) == (EDGES, 4)


@pytest.mark.parametrize("name", ["ends in the index", "filtered", "time first", "adjacency"])
def test_parquet_is_read_as_the_frame_is(tmp_path, name):
    TABLES[name].rename(columns=str).to_parquet(tmp_path / "g.parquet")
    assert edges_of(read_graph(tmp_path / "g.parquet", directed=True)) == EDGES


@pytest.mark.parametrize("others", [{}, {"w": [2, 0, 1]}])
def test_an_end_in_a_range_that_parquet_does_not_store(tmp_path, others):
    frame = pd.DataFrame({"target": [1, 2, 0], **others}, pd.RangeIndex(3, name="source"))
    frame.to_parquet(tmp_path / "g.parquet")
    assert edges_of(read_graph(tmp_path / "g.parquet", directed=True)) == {(0, 1), (1, 2), (2, 0)}


@pytest.mark.parametrize("index", [pd.RangeIndex(3, name="id"), pd.Index(list("abc"))])
def test_parquets_index_holds_the_ids_of_attributes(tmp_path, index):
    pd.DataFrame({"rank": [2, 0, 1], "age": [7, 8, 9]}, index).to_parquet(tmp_path / "v.parquet")
    graph = Graph.from_edges([], vertices=index, attributes=tmp_path / "v.parquet")
    assert attribute_of(graph, "age") == dict(zip(index, [7, 8, 9], strict=True))


@pytest.mark.parametrize(
    ("ends", "due"),
    [
        ((Decimal(1), Decimal(2)), "{(1, 2)}"),
        ((b"a", b"b"), "{('a', 'b')}"),
        ((b"\xfe", b"\xff"), r"{(b'\xfe', b'\xff')}"),
    ],
)
def test_ids_as_databases_write_them_to_parquet(tmp_path, ends, due):
    pd.DataFrame([ends], columns=["source", "target"]).to_parquet(tmp_path / "g.parquet")
    assert repr(edges_of(read_graph(tmp_path / "g.parquet"))) == due


@pytest.mark.parametrize("make", [pd.DataFrame, polars.DataFrame, pyarrow.table])
def test_two_mode_columns(make):
    with pytest.raises(InputError, match="bipartite=True"):
        as_graph(make(RATINGS))
    graph = Graph.from_edges(make(RATINGS), bipartite=True, directed=True)
    assert edges_of(graph) == {("L1", "R2"), ("L1", "R3"), ("L2", "R3")}
    assert Graph.from_edges(make(RATINGS), bipartite=False).vertex_count == 3


def test_sides_of_matrices_and_of_other_libraries():
    visits = pd.DataFrame({"bee": [3, 0], "fly": [0, 2], "moth": [0, 0]}, index=["rose", "lily"])
    for graph in as_graph(visits), Graph.from_scipy(visits):
        assert edges_of(graph) == {("bee", "rose"), ("fly", "lily")}
        assert labels_of(graph)["moth"] == "right"
    assert edges_of(Graph.from_scipy(np.eye(2, 3), bipartite=True)) == {("L0", "R0"), ("L1", "R1")}
    women = nx.davis_southern_women_graph()
    nx.set_node_attributes(women, "x", "label")
    graph = as_graph(women)
    assert graph.label_names == ("x",)
    assert graph.sides.tolist() == [women.nodes[v]["bipartite"] for v in graph.ids]


def test_a_number_and_its_text_are_one_vertex_only_in_a_table(caplog):
    assert as_graph(pd.DataFrame({"p": [1, 2], "q": ["2", "x"]})).vertex_count == 3
    assert as_graph([(1, "2"), (2, "x")]).vertex_count == 4
    assert "read as one vertex" in caplog.text
    assert "2 and '2' were kept apart" in caplog.text


@pytest.mark.parametrize("bits", [16, 32])
def test_short_floats_keep_their_digits(bits):
    columns = {"source": [1], "target": [2], "w": np.array([0.7], f"float{bits}")}
    frame = pd.DataFrame(columns)
    tables = [frame, frame.assign(Type="Mutual"), pyarrow.table(columns), polars.DataFrame(columns)]
    tables += [frame.astype({"w": kind}) for kind in ("Float32", "float[pyarrow]") if bits == 32]
    graphs = [*map(as_graph, tables), Graph.from_edges([(1, 2)], edge_attributes={"w": frame.w})]
    for graph in graphs:
        assert rows_of(graph, "w") == [(1, 2, 0.7)]


def test_a_date_is_one_vertex_in_any_unit():
    days = pd.to_datetime(["2020-01-01", "2020-01-02", "2020-01-03"])
    frame = pd.DataFrame({"source": days[:2].as_unit("ns"), "target": days[1:].as_unit("s")})
    assert as_graph(frame).vertex_count == 3


def test_times_that_python_cannot_hold(python, tmp_path):
    fine = pyarrow.array([10**18 + 1], pyarrow.timestamp("ns", "UTC"))
    far = pyarrow.array([10**15], pyarrow.timestamp("ms"))
    table = pyarrow.table({"source": [1], "target": [2], "fine": fine, "far": far})
    pytest.importorskip("pyarrow.parquet").write_table(table, tmp_path / "g.parquet")
    snippet = f"""
import sys
class NoPandas:
    def find_spec(self, name, *_):
        if name == "pandas":
            raise ImportError
sys.meta_path.insert(0, NoPandas())
from sandslash_compiler.io.reading import read_graph
graph = read_graph({str(tmp_path / "g.parquet")!r}, wanted="all")
print(*graph.attributes.of_edges("fine").objects(), graph.attributes.of_edges("far").kind)
"""
    assert python(snippet) == "2001-09-09T01:46:40 text\n"


def test_an_empty_id_gets_a_note(caplog):
    as_graph(pyarrow.table({"source": ["a", "b"], "target": ["b", ""]}))
    assert "the empty text was read as a vertex" in caplog.text


def test_integer_labels_that_became_floats():
    frame = FRAME.assign(kind=[1, None, 2, 2])
    graph = Graph.from_edges(frame, edge_labels="kind", labels=pd.Series({1: 7, 2: None}))
    assert (graph.edge_label_names, graph.label_names) == (("1", "2"), ("7",))
    assert Graph.from_edges(PAIRS, edge_labels=[1.0, 2.5, 1.0, 1.0]).edge_label_names == (
        "1.0",
        "2.5",
    )


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ma.masked_equal(PAIRS, 4), "edge 4 lacks a vertex"),
        (polars.DataFrame({"p": [1, None], "q": [2, 3]}), "edge 2 lacks a vertex"),
        ([{"source": 1, "target": 2}, {"source": 2}], "edge 2 lacks a vertex"),
        ([{"source": 1, "target": 2}, (2, 3)], "edge 2 .* not a dict"),
        ([(1, 2), {"source": 2, "target": 3}], "edge 2 .* not a pair"),
        (pd.DataFrame({"p": [1, 2]}), "needs two columns"),
        (
            pd.DataFrame([(*p, *p) for p in PAIRS], columns=list("pqrs")).set_index(["p", "q"]),
            "index",
        ),
        (SimpleNamespace(edge_index=None, num_nodes=3), "no edge_index"),
        (SimpleNamespace(edge_index=np.array([[0], [1]]), num_nodes=None), "num_nodes"),
        (SimpleNamespace(edge_index=np.array([[0], [5]]), num_nodes=3), "outside the 3"),
        (SimpleNamespace(edge_index=np.zeros((3, 2), int), num_nodes=3), "2 x m"),
    ],
)
def test_what_is_incomplete_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        as_graph(source)

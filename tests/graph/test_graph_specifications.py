"""The corners of each format's specification, archives, workbooks and lists of labels."""

import bz2
import gzip
import io
import lzma
import random
from datetime import timedelta

import networkx as nx
import pytest
from graph_files import EDGES, SAMPLES, attribute_of, edges_of, labels_of, read, rows_of
from graph_fuzzing import mutated, zipped, zstd

from sandslash_compiler.errors import InputError
from sandslash_compiler.io import compression
from sandslash_compiler.io.reading import read_graph

NODES = "".join(f"node [ id {v} ]\n" for v in range(3))
NETZSCHLEUDER = {
    "edges.csv": "# source, target\n0,1\n1,2\n",
    "nodes.csv": '# index, name, _pos\n0,a,"array([1., 2.])"\n1,b,\n2,c,\n3,d,\n',
    "gprops.csv": "# prop_name, value\nname,toy\n",
}


@pytest.mark.parametrize(
    ("name", "content", "vertices", "arcs"),
    [
        ("g", f"graph [ directed 1 {NODES} edge [ source 0 target 1 Source 2 ] ]", 3, {(0, 1)}),
        ("g", f"graph [ {NODES} edge [ source 0 target 1 directed 1 ] ]", 3, {(0, 1)}),
        (
            "g",
            f"graph [ {NODES} edge [ source 0 target 1 directed 0 ] "
            "edge [ source 1 target 2 ] directed 1 ]",
            3,
            {(0, 1), (1, 0), (1, 2)},
        ),
        (
            "g",
            f"graph [ directed 1 node [ label 1 ] {NODES} edge [ source 0 target 1 ] ]",
            4,
            {(0, 1)},
        ),
        ("g", "*Vertices 3\n*Arcs\n1 -2\n-2 3\n", 3, {(1, 2), (2, 3)}),
        ("g", "c--\np sp 2 1\nc--\ncomment\na 1 2 5\n", 2, {(1, 2)}),
        (
            "g",
            '<gexf><graph><nodes><node id="1"><nodes><node id="2"/></nodes></node></nodes>'
            '<edges><edge source="1" target="2" type="mutual"/></edges></graph></gexf>',
            2,
            {(1, 2), (2, 1)},
        ),
        ("g", "%%MatrixMarket matrix array real general\n2 2\n0\n0.0\n2.5\n0\n", 2, {(1, 2)}),
        ("g.sif", "v pp a\nv pp b\nv pp c\n", 4, {("v", "a"), ("v", "b"), ("v", "c")}),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_arcs_are_those_of_the_specification(tmp_path, name, content, vertices, arcs):
    graph = read(tmp_path, name, content, directed=True)
    assert (graph.vertex_count, edges_of(graph)) == (vertices, arcs)


@pytest.mark.parametrize(
    ("content", "column", "due"),
    [
        (SAMPLES["g.gexf"], "kind", {1: "odd"} | dict.fromkeys(range(2, 6), "plain")),
        (SAMPLES["apoc.csv"], None, dict.fromkeys(range(1, 6), "Person")),
        (SAMPLES["apoc.json"], None, dict.fromkeys(range(1, 6), "Person")),
        (
            "*Partition kinds.clu\n*Vertices 2\n7\n8\n*Network n\n*Vertices 2\n*Arcs\n",
            "kinds",
            {1: "7", 2: "8"},
        ),
        ("3\n7 1 1\n7 2 0 2\n8 0\n", None, {0: "7", 1: "7", 2: "8"}),
        (
            '<graphml><graph><node id="a"><data key="d0"><y:ShapeNode><y:NodeLabel>red'
            "<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></graphml>",
            "label",
            {"a": "red"},
        ),
        (zipped(NETZSCHLEUDER), "name", dict(enumerate("abcd"))),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_labels_in_the_graphs_own_file(tmp_path, content, column, due):
    assert labels_of(read(tmp_path, "g", content, label_column=column)) == due


@pytest.mark.parametrize(
    ("content", "first", "second"),
    [
        (SAMPLES["g.gexf"].replace('target="2"', 'target="2" weight="2.5"'), 2.5, 1),
        ("*Vertices 3\n*Arcs\n1 2 5.\n1 3 c Red\n", 5, 1),
        ("*Vertices 3\n*Arcs\n1 2 Inf\n1 3 NaN\n", float("inf"), None),
        ("%%MatrixMarket matrix coordinate unsigned-integer general\n3 3 2\n1 2 5\n1 3 7\n", 5, 7),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_weights_are_those_of_the_specification(tmp_path, content, first, second):
    assert rows_of(read(tmp_path, "g", content), "weight")[:2] == [(1, 2, first), (1, 3, second)]


def test_gexf_under_a_comment(tmp_path):
    content = SAMPLES["g.gexf"].replace("<gexf>", "<!-- a -> b\n-->\n<gexf>")
    assert edges_of(read(tmp_path, "g", content)) == EDGES


def test_graphml_keys_that_share_an_id(tmp_path):
    content = (
        '<graphml><key id="0" for="node" attr.name="age"/><key id="0" for="edge" attr.name="w"/>'
        '<graph><node id="1"><data key="0">5</data></node><node id="2"/>'
        '<edge source="1" target="2"><data key="0">7</data></edge></graph></graphml>'
    )
    graph = read(tmp_path, "g", content)
    assert (attribute_of(graph, "age"), rows_of(graph, "w")) == ({1: 5, 2: None}, [(1, 2, 7)])


def test_gexf_without_weights_has_none(tmp_path):
    assert not read(tmp_path, "g", SAMPLES["g.gexf"]).attributes.edge


@pytest.mark.parametrize(
    "write",
    [nx.write_gexf, nx.write_graphml, nx.write_gml, nx.write_adjlist, nx.write_multiline_adjlist],
)
def test_what_networkx_writes(tmp_path, write):
    graph = nx.bipartite.gnmk_random_graph(70, 80, 300, seed=1)
    write(graph, tmp_path / "g")
    found = read_graph(tmp_path / "g")
    assert (found.vertex_count, edges_of(found)) == (150, {tuple(sorted(e)) for e in graph.edges})
    if "adjlist" not in write.__name__:
        assert found.sides.tolist() == (found.ids >= 70).tolist()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_dense_symmetric_matrix_that_scipy_writes(tmp_path, sign):
    upper = nx.to_numpy_array(nx.DiGraph(sorted(EDGES)))
    pytest.importorskip("scipy.io").mmwrite(tmp_path / "g.mtx", upper + sign * upper.T)
    assert edges_of(read_graph(tmp_path / "g.mtx")) == EDGES


@pytest.mark.parametrize(("degree", "weight"), [(2, ""), (3, ""), (1, " 5")])
def test_a_regular_graph_of_metis(tmp_path, degree, weight):
    graph = nx.relabel_nodes(nx.random_regular_graph(degree, 2000, seed=1), lambda v: v + 1)
    lines = (" ".join(f"{v}{weight}" for v in graph[u]) for u in sorted(graph))
    content = "\n".join([f"2000 {1000 * degree}{' 1' if weight else ''}", *lines])
    assert edges_of(read(tmp_path, "g", content)) == {tuple(sorted(e)) for e in graph.edges}


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("nodedef>name VARCHAR\n1\nedgedef>node1,node2\n", "GDF"),
        ("dl\nN=3\nformat=edgelist1\ndata:\n1 2 5\n", "UCINET"),
        ("DL NR=2, NC=3\nDATA:\n1 0 1\n0 1 1\n", "UCINET"),
        ("// drawn\ndigraph g\n{\na -> b\n}\n", "DOT"),
        ("# a\nb 1.5\nc 2.5\n# b\nc 0.5\n", "LGL"),
        ("# 1\n2 5\n3 7\n# 2\n3 1\n", "LGL"),
        ("2\n0 1\n1 1\n1\n0 1\n0\n", "VF3"),
        ("#query\n2\nA\nB\n1\n0 1\n", "RI"),
        ("1>2,red\n2>3,red\n", "Glasgow"),
        ("a,b\nb,c\na,,red\nb,,red\n", "Glasgow"),
        ("[(1, 2), (2, 3)]\n", "JSON"),
        ("[1, 2]\n[2, 3]\n", "in brackets"),
        ("(1,2),(2,3),(1,3)\n", "in brackets"),
        ("0 1 2 0 3\n1 2 0 3 4\n", "edge_index"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, content, name):
    with pytest.raises(InputError, match=name):
        read(tmp_path, "g", content)


@pytest.mark.parametrize("fast_gzip_bytes", [0, 1 << 30])
@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zstd.compress])
def test_every_compressed_stream_is_read_or_reported(tmp_path, monkeypatch, pack, fast_gzip_bytes):
    monkeypatch.setattr(compression, "_FAST_GZIP_BYTES", fast_gzip_bytes)
    monkeypatch.setattr(compression, "_READ_BYTES", 256)
    first, second = (
        pack("".join(f"{v} {v + 1}\n" for v in range(at, at + 900)).encode()) for at in (0, 900)
    )
    assert read(tmp_path, "g", first + bytes(800) + second + bytes(4)).edge_count == 1800
    for later in second[:-2], second[:3], b"?" + second[1:], b"1 2\n":
        with pytest.raises(InputError, match="damaged"):
            read(tmp_path, "g", first + later)


def test_zstandard_with_a_long_window(tmp_path):
    content = bytearray(b"\x28\xb5\x2f\xfd\0\0\x21\0\0" + b"1 2\n")  # one block, stored as it is
    content[5] = (28 - 10) << 3
    assert edges_of(read(tmp_path, "g", bytes(content))) == {(1, 2)}


def test_the_part_of_an_archive_is_clear_or_named(tmp_path, caplog):
    assert read(tmp_path, "g.zip", zipped(NETZSCHLEUDER)).vertex_count == 4
    members = {"data/citing_cited.csv": "1,2\n2,3\n", "data/papers.csv": "1,1999\n", "README": "?"}
    with pytest.raises(InputError, match=r"as in '.*g.zip/data/citing_cited.csv'"):
        read(tmp_path, "g.zip", zipped(members))
    graph = read_graph(
        tmp_path / "g.zip/data/citing_cited.csv", labels=tmp_path / "g.zip/data/papers.csv"
    )
    assert (edges_of(graph), labels_of(graph)) == ({(1, 2), (2, 3)}, {1: "1999"})
    with pytest.raises(InputError, match="there is no file 'edges'"):
        read_graph(tmp_path / "g.zip/edges")


@pytest.mark.parametrize("edges", ["csv", "parquet"])
@pytest.mark.parametrize("nodes", ["csv", "parquet"])
def test_an_archive_declares_its_vertices_in_any_kind_of_table(tmp_path, edges, nodes):
    def table(kind, **columns):
        return getattr(pytest.importorskip("pandas").DataFrame(columns), f"to_{kind}")(index=False)

    members = {
        f"edges.{edges}": table(edges, source=[1], target=[2]),
        f"nodes.{nodes}": table(nodes, id=[3, 2, 1], age=[7, 8, 9]),
    }
    assert attribute_of(read(tmp_path, "g.zip", zipped(members)), "age") == {1: 9, 2: 8, 3: 7}


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()  # its first sheet stays empty
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_workbooks(tmp_path):
    edges = [
        ["Links, 2020"],
        [],
        ["From", "To", "Note"],
        *([u, float(v), 'a\t"b"'] for u, v in EDGES),
    ]
    assert edges_of(read(tmp_path, "g.xlsx", workbook(data=edges), directed=True)) == EDGES
    both = workbook(Nodes=[["Id", "Team"], [1, "big red"], [9, "blue"]], Edges=edges)
    graph = read(tmp_path, "g.xlsx", both, label_column="team")
    assert (graph.vertex_count, labels_of(graph)) == (5, {1: "big red", 9: "blue"})
    with pytest.raises(InputError, match="2 sheets 'a' 'b'"):
        read(tmp_path, "g.xlsx", workbook(a=edges, b=[[None, "x", "y"], ["x", 0, 1], ["y", 0, 0]]))
    assert edges_of(read_graph(tmp_path / "g.xlsx/b")) == {("x", "y")}


def test_durations_and_formulas_with_no_value(tmp_path, caplog):
    rows = [["from", "to", "wait"], [1, 2, timedelta(hours=30)]]
    assert rows_of(read(tmp_path, "g.xlsx", workbook(data=rows)), "wait") == [(1, 2, 108_000)]
    assert not caplog.text
    read(tmp_path, "g.xlsx", workbook(data=[*rows, ["=B2", "=B2+1"]]))
    assert "formulas with no saved value" in caplog.text


def test_a_damaged_workbook_is_an_input_error(tmp_path):
    import zipfile

    with zipfile.ZipFile(io.BytesIO(workbook(data=sorted(EDGES)))) as book:
        members = {name: book.read(name) for name in book.namelist()}
    refused = 0
    for seed in range(25):
        rng = random.Random(seed)
        name = rng.choice([name for name in members if "work" in name])
        try:
            read(tmp_path, "g", zipped(members | {name: mutated(rng, members[name])}))
        except InputError:
            refused += 1
    assert refused > 10


@pytest.mark.parametrize(
    ("edges", "table", "due"),
    [
        ("1 2\n2 3\n", "7\n8\n7\n", {1: "7", 2: "8", 3: "7"}),
        ("0 1\n1 2\n", "tv show\n\nband\nband\n", {0: "tv show", 2: "band"}),
        ("0 1\n", "class\n5\n6\n", {0: "5", 1: "6"}),
        ("1 2\n", "*Vertices 3\n5\n6\n7\n", {1: "5", 2: "6"}),
        ("0 1\n", ",team\n0,x\n1,y\n", {0: "x", 1: "y"}),
        ("0 1\n", ",name,team\n0,x,p\n1,y,q\n", {0: "x", 1: "y"}),
        ("a b\n", '"","team"\n"a","x"\n"b","y"\n', {"a": "x", "b": "y"}),
        ("a b\n", "team\na x\nb y\n", {"a": "x", "b": "y"}),
        ("a b\n", "age,key:ID,:LABEL\n3,a,x\n4,b,y\n", {"a": "x", "b": "y"}),
    ],
)
def test_labels_with_no_ids_or_no_name_for_them(tmp_path, edges, table, due):
    (tmp_path / "t").write_text(table)
    assert labels_of(read(tmp_path, "g", edges, labels=tmp_path / "t")) == due


@pytest.mark.parametrize("table", ["a\nb\n", "a\nb\nc\nd\n"])
def test_a_list_of_labels_must_fit_the_vertices(tmp_path, table):
    (tmp_path / "t").write_text(table)
    with pytest.raises(InputError, match="start each line with the vertex's id"):
        read(tmp_path, "g", "1 2\n2 3\n", labels=tmp_path / "t")

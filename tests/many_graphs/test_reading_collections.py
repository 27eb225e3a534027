"""Each source of a collection gives its graphs with their names, order, ids and labels."""

import pickle
import shutil
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss
from sandslash_compiler.cli import main


def contents(graph):
    """For each graph: its name, its vertices with their labels, and its edges."""
    many, ids = graph.collection, graph.ids.tolist()
    found = [(name, {}, set()) for name in many.names.tolist()]
    for v in graph.input_order:
        label = None if graph.labels is None else graph.label_names[graph.labels[v]]
        found[many.graph_of[v]][1][ids[v]] = label
    for u, v in graph.edge_list():
        ends = ids[u], ids[v]
        found[many.graph_of[u]][2].add(ends if graph.directed else tuple(sorted(ends)))
    return found


def read(tmp_path, text, name="graphs", **keywords):
    (tmp_path / name).write_text(text)
    return ss.read_graph(tmp_path / name, **keywords)


BODIES = "v 0 C\nv 1 O\nv 2 N\ne 0 1 s\n", "", "v 1 C\nv 0 C\ne 1 0 d\n"
GRAPHS = [({0: "C", 1: "O", 2: "N"}, {(0, 1)}), ({}, set()), ({0: "C", 1: "C"}, {(0, 1)})]


@pytest.mark.parametrize(
    ("titles", "names"),
    [
        (["t # 7", "t # 3", "t # 5"], [7, 3, 5]),
        (["t # 007", "t # b", "t # ethyl  alcohol"], ["007", "b", "ethyl  alcohol"]),
        (["t # 1 * 20", "t # 2 * 9", "t # 3 * 9"], [1, 2, 3]),
        (["t 3 1", "t 0 0", "t 2 1"], [0, 1, 2]),
        (["t 10 3", "t 11 0", "t 12 2"], [10, 11, 12]),
        (["t # 1", "t # -1", "t # -1"], [1, -1, -1]),
    ],
)
@pytest.mark.parametrize("end", ["", "t # -1\n"])
def test_tve(tmp_path, titles, names, end):
    text = "".join(f"{title}\n{body}" for title, body in zip(titles, BODIES, strict=True))
    graph = read(tmp_path, text + end)
    assert contents(graph) == [(name, *rest) for name, rest in zip(names, GRAPHS, strict=True)]
    assert graph.edge_label_names == ("d", "s")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (
            "t # a\nv 0 C\nv 1 C\nt # b\nv 0 C\ne 0 1\n",
            ":6: in graph number 2, the vertex '1' has no",
        ),
        ("t # a\nv 0 C\nt # b\nv 0 C\nv 0 N\n", ":5: in graph number 2, .* declared again"),
        ("t # a\nv 0 C\nt # b\ne 0\n", ":4: .* lacks a vertex.* in graph number 2"),
        ("t # a\nv 0 C\nq\nt # b\n", ":3: .* in graph number 1"),
        ("t 1 0\nv 0 C\nt 2 0\nv 0 C\n", ":3: .* declares 2 vertices in graph number 2"),
        ("v 0 C\nv 1 C\nv 2 C\nt # b\nv 0 C\n", ":1: this comes before the first `t`"),
        ("Bw\nBw\n\nBw\nC\n", ":5: graph number 4 ends too soon"),
        ("Bw\nBw\nBw\nBww\n", ":4: graph number 4 goes on"),
        (">>graph6<<Bw\nB w\n", ":2: graph number 2 has a character"),
        (">>sparse6<<:~~~~~~~~\n", ":1: graph number 1 declares more vertices"),
    ],
)
def test_a_malformed_graph_is_named_by_its_line_and_number(tmp_path, text, complaint):
    with pytest.raises(ss.InputError, match=complaint):
        read(tmp_path, text)


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_the_formats_of_nauty(tmp_path, write):
    sizes = [*range(10), 16, 17, 32, 62, 63, 64, 130]
    graphs = [nx.gnp_random_graph(n, 0.3, seed=n) for n in sizes]
    graphs += [nx.disjoint_union(nx.complete_graph(n - 1), nx.empty_graph(1)) for n in (2, 4, 8)]
    text = b"".join(write(graph, header=not n) for n, graph in enumerate(graphs)).decode()
    due = [(n, dict.fromkeys(graph), set(graph.edges)) for n, graph in enumerate(graphs)]
    assert contents(read(tmp_path, text)) == due


def test_digraph6(tmp_path):
    graph = read(tmp_path, "&DI?AO?\nA_\n", directed=True)  # the first is its manual's example
    assert [edges for *_, edges in contents(graph)] == [
        {(0, 2), (0, 4), (3, 1), (3, 4)},
        {(0, 1), (1, 0)},
    ]


def test_decoding_under_the_sanitizers(sanitized):
    sanitized("""
import random
from sandslash_compiler.io.readers.graph6 import _decoded
rng = random.Random(0)
for _ in range(3000):
    line = rng.choice(["", ":", "&"]) + "".join(rng.choices("?@AB_~~}", k=rng.randrange(12)))
    _decoded(f"{line}\\n".encode())
""")


TUDATASET = {
    "A": "1, 2\n2, 1\n4, 5\n5, 4\n",
    "graph_indicator": "1\n1\n1\n3\n3\n",
    "graph_labels": "1\n-1\n1\n",
    "node_labels": "0\n1\n2\n0\n0\n",
    "edge_labels": "0\n0\n1\n1\n",
    "node_attributes": "0.5, 1\n1.5, 2\n-2e3, 3\n0.1, 4\n0.2, 5\n",
    "edge_attributes": "2.5\n2.5\n9\n9\n",
}


def tudataset(tmp_path, **changes):
    (folder := tmp_path / "DS" / "raw").mkdir(parents=True)
    for part, text in (TUDATASET | changes).items():
        if text is not None:
            (folder / f"DS_{part}.txt").write_text(text)
    return folder.parent


@pytest.mark.parametrize("form", ["folder", "zip", "ssg", "pickle"])
def test_tudataset(tmp_path, form):
    path = tudataset(tmp_path)
    if form == "zip":
        path = shutil.make_archive(tmp_path / "packed", "zip", tmp_path, "DS")
    if form == "ssg":
        ss.read_graph(path).save(path := tmp_path / "stored.ssg")
    graph = ss.read_graph(path)
    graph = pickle.loads(pickle.dumps(graph)) if form == "pickle" else graph
    assert contents(graph) == [
        (1, {1: "0", 2: "1", 3: "2"}, {(1, 2)}),
        (2, {}, set()),
        (3, {4: "0", 5: "0"}, {(4, 5)}),
    ]
    bodies = "a -[1]- b", "a - b; where a.attribute1 > 1", "a - b; where edge.attribute1 < 3"
    found = ss.count(list(bodies), graph, per="graph")
    assert found.counts.T.tolist() == [[0, 0, 1], [1, 0, 0], [1, 0, 0]]
    assert found.classes.tolist() == [1, -1, 1]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"node_labels": "0\n1\n"}, "node_labels.txt: it has 2 lines, but .*indicator.txt has 5"),
        ({"edge_labels": "0\n"}, "edge_labels.txt: it has 1 line, but .*A.txt has 4"),
        ({"graph_labels": "1\n" * 4}, "graph_labels.txt: it has 4 lines"),
        ({"edge_attributes": "1\n"}, "edge_attributes.txt: it has 1 line"),
        ({"node_attributes": "1, 2\n3\n"}, "node_attributes.txt:2: .* must have 2 fields"),
        ({"A": "1, 2\n\n2, 4\n"}, "A.txt:3: this edge joins graph number 1 to number 3"),
        ({"A": "1, 6\n"}, "A.txt:1: there is no vertex 6"),
        ({"A": "1, 2\n0, 1\n"}, "A.txt:2: .* whole numbers from 1"),
        ({"A": None}, "A.txt, is missing"),
        ({"graph_indicator": "1\n999999999\n"}, "indicator.txt:2: .* far beyond"),
    ],
)
def test_files_that_disagree(tmp_path, changes, complaint):
    with pytest.raises(ss.InputError, match=complaint):
        ss.read_graph(tudataset(tmp_path, **changes))


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("subject,from,to\nz,x,y\na,y,x\nz,y,w\n", "subject"),
        ("u\tv\tsubject\nx\ty\tz\ny\tx\ta\ny\tw\tz\n", "subject"),
        ("w,subject,source,target\n1,z,x,y\n2,a,y,x\n3,z,y,w\n", "subject"),
        ("z x y\na y x\nz y w\n", 1),
    ],
)
def test_an_edge_list_with_a_graph_column(tmp_path, text, column):
    graph = read(tmp_path, text, graph_column=column, labels={"x": "X", "y": "Y", "w": "W"})
    assert contents(graph) == [
        ("z", {"x": "X", "y": "Y", "w": "W"}, {("x", "y"), ("w", "y")}),
        ("a", {"y": "Y", "x": "X"}, {("x", "y")}),
    ]


def test_a_graph_column_or_a_folder_that_does_not_apply(tmp_path):
    with pytest.raises(ss.InputError, match="--graph-column does not apply to the format 'tve'"):
        read(tmp_path, "t # 0\nv 0 C\nv 1 C\ne 0 1\n", graph_column=1)
    with pytest.raises(ss.InputError, match="a directory, and no TUDataset"):
        ss.read_graph(tmp_path)


def test_a_data_frame_with_a_graph_column():
    import pandas as pd

    frame = pd.DataFrame({"g": [9, 2, 9], "source": [10**12, 1, 1], "target": [1, 5, 5]})
    assert contents(ss.Graph.from_edges(frame, graph_column="g")) == [
        (9, dict.fromkeys([1, 5, 10**12]), {(1, 10**12), (1, 5)}),
        (2, dict.fromkeys([1, 5]), {(1, 5)}),
    ]
    with pytest.raises(ss.InputError, match="edge number 2 has no graph"):
        ss.Graph.from_edges(frame.assign(g=["a", None, "a"]), graph_column="g")


def test_lists_of_other_libraries_graphs():
    import igraph

    named = nx.Graph([("x", "y")])
    nx.set_node_attributes(named, {"x": "C", "y": "O"}, "atom")
    other = igraph.Graph([(0, 1)], vertex_attrs={"atom": ["O", "N"]})
    graph = ss.Graph.from_graphs({"p": named, "q": nx.Graph(), "r": other}, labels="atom")
    assert contents(graph) == [
        ("p", {"x": "C", "y": "O"}, {("x", "y")}),
        ("q", {}, set()),
        ("r", {0: "O", 1: "N"}, {(0, 1)}),
    ]
    with pytest.raises(ss.InputError, match="no vertex has the attribute 'atoms'"):
        ss.Graph.from_graphs([named, other], labels="atoms")
    with pytest.raises(ss.InputError, match="index 1 of the list: expected a graph"):
        ss.count("triangle", [named, "graph.txt"])


def test_a_list_of_pytorch_geometric_data():
    def data(atoms, y):
        ends = np.array([[0, 1], [1, 0]])
        return SimpleNamespace(edge_index=ends, num_nodes=len(atoms), x=np.eye(3)[atoms], y=[y])

    graph = ss.Graph.from_graphs([data([2, 0, 0], 1), data([1, 1], 0)], labels="x")
    assert contents(graph) == [
        (0, {0: "2", 1: "0", 2: "0"}, {(0, 1)}),
        (1, {0: "1", 1: "1"}, {(0, 1)}),
    ]
    assert graph.collection.classes.tolist() == [1, 0]


def test_the_command_writes_a_row_for_each_graph(tmp_path, capsys):
    (tmp_path / "g.csv").write_text("g,u,v\n=1+1,a,b\n=1+1,b,c\nx,a,b\n")

    def printed(*words):
        assert main([*words, str(tmp_path / "g.csv"), "--graph-column", "g"]) == 0
        return capsys.readouterr().out.splitlines()

    assert printed("count", "wedge", "--per=graph") == ["graph,wedge", "'=1+1,1", "x,0"]
    assert printed("motifs", "3", "--per=graph")[0] == "graph,wedge,triangle"
    assert printed("orbits", "2")[::5] == ["graph,id,orbit0", "x,b,1"]

"""Each format: what is read, and what is refused."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import networkx as nx
import pytest
from graph_files import EDGES, SAMPLES, edges_of, labels_of, read

from sandslash_compiler.errors import InputError
from sandslash_compiler.io import source
from sandslash_compiler.io.reading import read_graph

MTX = "%%MatrixMarket matrix coordinate pattern general\n"


def zipped(data, names=("g.txt",)):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return packed.getvalue()


SAVED_AS = {
    "plain": str.encode,
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last line feed": lambda text: text.rstrip("\n").encode(),
    "padded": lambda text: ("\n" + text.replace("\n", "  \n") + "\n\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_however_it_is_saved(tmp_path, name):
    due = [1, 2, 3, 4] if name in ("snap.txt", "g.csv", "g.tsv") else [1, 2, 3, 4, 5]
    if name in ("g.in", "g.lad"):
        due = [0, 1, 2, 3, 4]
    for form, saved in SAVED_AS.items():
        graph = read(tmp_path, name, saved(SAMPLES[name]))
        assert (edges_of(graph), sorted(graph.ids)) == (EDGES, due), form
    assert graph.has_directions == (name not in ("g.graph", "w.graph", "g.clq"))
    assert edges_of(graph.with_directions(graph.has_directions)) == EDGES


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"g.sif"}))
def test_content_alone_tells_the_format(name, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAMPLES[name].encode())))
    assert edges_of(read_graph("-")) == EDGES
    assert edges_of(read_graph(io.StringIO(SAMPLES[name]))) == EDGES


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("size", [1, 7])
def test_the_file_may_be_cut_into_blocks_anywhere(tmp_path, monkeypatch, name, size):
    monkeypatch.setattr(source, "BLOCK_BYTES", size)
    monkeypatch.setattr("sandslash_compiler.io.readers.text._SAMPLE_ROWS", 4)
    monkeypatch.setattr(source, "_HEAD_BYTES", 8)
    assert edges_of(read(tmp_path, name, SAVED_AS["windows"](SAMPLES[name]))) == EDGES


@pytest.mark.parametrize("name", ["g.clq", "g.lg", "g.net", "g.gml", "g.mtx"])
def test_keywords_in_capitals(tmp_path, name):
    assert edges_of(read(tmp_path, name, SAMPLES[name].upper())) == EDGES


def test_the_real_files(shared_data):
    for row in json.loads((shared_data / "expected/formats.json").read_text()):
        columns = row["options"][1] if "options" in row else None
        graph = read_graph(shared_data / "formats" / row["file"], columns=columns)
        triangles = sum(nx.triangles(nx.Graph(graph.edge_list().tolist())).values()) // 3
        due = row["vertices"], row["edges"], row["triangles"]
        assert (graph.vertex_count, graph.edge_count, triangles) == due, row["file"]


def test_labels_come_from_the_file(tmp_path):
    def labels(name, **options):
        return labels_of(read(tmp_path, name, SAMPLES[name], **options))

    assert labels("g.lg") == labels("q.graph") == {1: "a", 2: "a", 3: "b", 4: "b", 5: "c"}
    assert labels("g.gml", label_column="Kind") == {v: f"k&{v % 2}" for v in range(1, 6)}
    assert labels("g.graphml", label_column="kind") == {1: "odd"} | dict.fromkeys(
        range(2, 6), "plain"
    )
    assert labels("g.net", label_column="label") == {1: "a b"}
    with pytest.raises(InputError, match="no attribute 'colour'; they have 'id', 'kind'"):
        labels("g.gml", label_column="colour")
    with pytest.raises(InputError, match="--label-column without --labels does not apply"):
        labels("g.csv", label_column="Note")


@pytest.mark.parametrize(
    ("name", "column", "label", "due"),
    [
        ("g.lg", None, "y", {(1, 3), (3, 4)}),
        ("g.sif", None, "pd", {(2, 3)}),
        ("g.csv", "note", 'say "hi"', {(3, 4)}),
        ("g.mtx", 3, ".5", {(1, 2)}),
        ("g.gml", "w", "1", {(1, 2), (1, 3)}),
    ],
)
def test_edge_labels(tmp_path, name, column, label, due):
    graph = read(tmp_path, name, SAMPLES[name], edge_label_column=column)
    mask = graph.arc_mask("out", label)
    assert (
        set(zip(graph.ids[graph.rows()[mask]], graph.ids[graph.neighbours[mask]], strict=True))
        == due
    )


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3\n",
        "*Vertices 3\n*Matrix\n0 1 0\n1 0 2.5\n0 0 0\n*Partition p\n*Vertices 3\n7\n7\n8\n",
        "p mixed 3 2\ne 1 2\na 2 3 9\n",
        '<graphml><graph edgedefault="undirected"><edge source="1" target="2"/><node id="1"/>'
        '<node id="2"/><node id="3"/><edge source="2" target="3" directed="true"/>'
        "</graph></graphml>",
    ],
)
def test_an_edge_among_arcs_is_an_arc_each_way(tmp_path, content):
    assert edges_of(read(tmp_path, "g", content, directed=True)) == {(1, 2), (2, 1), (2, 3)}


@pytest.mark.parametrize(
    "content",
    [
        "% bip unweighted\n1 1\n1 2\n2 3\n",
        MTX + "2 3 3\n1 1\n1 2\n2 3\n",
        "user_id,item_id\n1,1\n1,2\n2,3\n",
    ],
)
def test_two_modes_are_kept_apart_on_request(tmp_path, content):
    with pytest.raises(InputError, match="--format bipartite"):
        read(tmp_path, "g", content)
    graph = read(tmp_path, "g", content, format="bipartite")
    assert edges_of(graph) == {("L1", "R1"), ("L1", "R2"), ("L2", "R3")}
    assert labels_of(graph) == {v: "left" if v < "R" else "right" for v in graph.ids}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g", "", "g: the file is empty"),
        ("g", "1 2\n2 \0 3\n" + "3 4\n" * 9, "g:2: a zero byte"),
        ("g", MTX + "3 3 2\n1 2\n", "g:2: the header declares 2 entries, but the file has 1"),
        ("g", MTX + "3 3 1\n1 4\n", "g:3: '1 4' is not an edge"),
        ("g", MTX + "3 3 1\n0 1\n", "g:3: '0 1' is not an edge"),
        ("g", MTX + f"{10**12} {10**12} 1\n1 2\n", "g:2: 1,000,000,000,000 vertices"),
        ("g", MTX.replace("coordinate", "array") + "2 2\n0\n", "declares 4 entries"),
        ("g", f"p edge {10**12} 1\ne 1 2\n", "g:1: 1,000,000,000,000 vertices"),
        ("g", "p edge 3 2\ne 1 2\n", "g:1: the header declares 2 edges"),
        ("g", "p edge 3 1\nz 1 2\n", "g:2: 'z 1 2' is not a line of DIMACS"),
        ("g", f"*Vertices {10**12}\n*Edges\n", "g:1: 1,000,000,000,000 vertices"),
        ("g", "*Vertices 2\n*Edges\n1 3\n", "g:3: '3' is not a vertex"),
        ("g", "*Vertices 2\n*Matrix\n0 1\n", "declares 2 matrix rows"),
        ("g", '*Vertices 2\n1 "a"\n', "cut short"),
        ("g", "*Vertices 2\n*Edges\n*Vertices 2\n", "g:3: .* many graphs"),
        ("g.graph", f"{10**12} 1\n2\n1\n", "g.graph:1: 1,000,000,000,000 vertices"),
        ("g.graph", "3 2\n2\n1 3\n", "g.graph:1: the header declares 4 edge ends"),
        ("g.graph", "3 1\n2\n3\n\n", "g.graph:2: vertex 1 lists 2, which does not list it"),
        ("g.graph", "2 1\n2\n1\n1\n", "g.graph:4: '1' comes after the last"),
        ("g", "t # 0\nv 0 a\ne 0 1\n", "g:3: the vertex '1' has no `v` line"),
        ("g", "t # 0\nv 0 a\nv 0 b\n", "g:3: .* with a new label"),
        ("g", "t 2 1\nv 0 a\nv 1 a\n", "g:1: the header declares 1 edges"),
        ("g", f"t {10**12} 1\nv 0 a\n", "g:1: 1,000,000,000,000 vertices"),
        ("g", "% sym unweighted\n% 3 3 3\n1 2\n2 3\n", "g:2: the header declares 3 edges"),
        ("g.sif", "a pp b\nb pp\n", "g.sif:2"),
        ("g.sif", "b pp c\na\tpp\tb\n", "g.sif:1: .* spaces"),
        ("g.sif", "a\tpp\tb\nb pp c\n", "g.sif:2: .* spaces"),
        ("g", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "g:3: no node has the id"),
        ("g", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "g:2: .* twice"),
        ("g", "graph [ ]\ngraph [ ]", "g:2: .* many graphs"),
        ("g", 'graph [\nlabel "a ]\n', "g:2: a quote"),
        ("g", "<graphml><graph/>\n<graph/></graphml>", "g:2: .* many graphs"),
        ("g", "<graphml><graph><locator/></graph></graphml>", "in another file"),
        ("g", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("g", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entity declarations"),
        ("g", "<html><body>Not found</body></html>", "'html', not GraphML"),
        ("g", '{"nodes": [], "links": []}', "JSON"),
        ("g", "digraph G {\na -> b\n}", "DOT"),
    ],
)
def test_refusals_name_the_place_and_the_cause(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, name, content)


@pytest.mark.parametrize("name", ["g.mtx", "g.graph", "g.clq", "q.graph", "g.gml", "g.graphml"])
def test_a_file_that_is_cut_short_is_never_a_smaller_graph(tmp_path, name):
    text = SAMPLES[name]
    for length in range(text.index("\n", 12) + 1, len(text)):
        try:
            graph = read(tmp_path, name, text[:length])
        except InputError:
            continue
        assert (edges_of(graph), graph.vertex_count) == (EDGES, 5), length


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_damaged_archives(tmp_path, pack):
    packed = pack("".join(f"{v} {v + 1}\n" for v in range(2000)).encode())
    assert read(tmp_path, "g", packed).edge_count == 2000
    middle = len(packed) // 2
    for damaged in packed[:middle], packed[:-3], packed[:middle] + b"?" + packed[middle + 1 :]:
        with pytest.raises(InputError, match=r"g:"):
            read(tmp_path, "g", damaged)


def test_a_late_tab_still_lets_sif_names_hold_spaces(tmp_path):
    alone = "".join(f"v{i}\n" for i in range(200))
    graph = read(tmp_path, "g.sif", f"heat shock protein\n{alone}gene one\tpp\tgene two\n")
    assert (edges_of(graph), graph.vertex_count) == ({("gene one", "gene two")}, 203)


def test_a_pajek_row_may_give_its_relation_by_number(tmp_path):
    content = '*Vertices 3\n*Arcs :1 "likes"\n1 2\n*Arcs\n1: 2 3\n2: 3 1\n*Arcs :1\n1 3\n'
    graph = read(tmp_path, "g.net", content)
    assert graph.edge_label_names == ("2", "likes")
    assert graph.arc_mask("out", "likes").sum() == 3


def test_a_dimacs_comment_needs_no_space(tmp_path):
    assert edges_of(read(tmp_path, "g", "c-----\ncFILE: g\np edge 2 1\ne 1 2\n")) == {(1, 2)}


def test_gml_entities_come_back_as_they_were_written(tmp_path):
    texts = ["a", "a\x01", "\x85", 'é&"', "\U0001f9ec"]
    written = nx.Graph()
    written.add_nodes_from((v, {"kind": text}) for v, text in enumerate(texts))
    content = "\n".join(nx.generate_gml(written)).replace('"a"', '"&notice;&#xd800;&eacute;"')
    found = labels_of(read(tmp_path, "g.gml", content, label_column="kind"))
    assert found == dict(enumerate(["&notice;&#xd800;é", *texts[1:]]))


@pytest.mark.parametrize(
    ("declared", "saved", "name"),
    [("ISO-8859-2", "iso8859-2", "Łódź"), ("Shift_JIS", "sjis", "東京"), ("latin1", "utf-8", "é")],
)
def test_xml_may_declare_its_code_page(tmp_path, declared, saved, name):
    content = f'<?xml version="1.0" encoding="{declared}"?><graphml><graph><node id="{name}"/>'
    graph = read(tmp_path, "g", f"{content}</graph></graphml>".encode(saved))
    assert graph.ids.tolist() == [name]


def test_removed_edges_of_konect_get_a_note(tmp_path, caplog):
    assert edges_of(read(tmp_path, "g", "% sym dynamic\n1 2 +1 5\n1 2 -1 6\n")) == {(1, 2)}
    assert "every edge that it ever had" in caplog.text


def test_an_archive_must_hold_one_graph(tmp_path):
    names = "README.txt", "__MACOSX/._g.sif", "data/g.sif"
    assert edges_of(read(tmp_path, "g.zip", zipped(SAMPLES["g.sif"], names))) == EDGES
    with pytest.raises(InputError, match="holds 2 files 'a' 'b'"):
        read(tmp_path, "g.zip", zipped("1 2\n", "ab"))
    with tarfile.open(tmp_path / "g.tar.gz", "w:gz") as archive:
        archive.add(tmp_path / "g.zip")
    with pytest.raises(InputError, match="tar archive"):
        read_graph(tmp_path / "g.tar.gz")


def test_bad_paths_and_options(tmp_path):
    (tmp_path / "friends.txt").write_text("1 2\n")
    for name, options, message in [
        ("freinds.txt", {}, "no such file; did you mean .*friends.txt"),
        ("", {}, "is a directory"),
        ("friends.txt", {"format": "xml"}, "unknown format 'xml'"),
        ("friends.txt", {"format": "ssg"}, "not an .ssg file"),
        ("friends.txt", {"encoding": "rot13"}, "unknown encoding"),
        ("friends.txt", {"columns": "1"}, "two names or positions"),
        ("friends.txt", {"columns": "1,1"}, "twice"),
        ("friends.txt", {"threads": 0}, "threads"),
    ]:
        with pytest.raises(InputError, match=message):
            read_graph(tmp_path / name, **options)

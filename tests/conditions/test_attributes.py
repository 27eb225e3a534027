"""Attributes from files and objects: their types, their storage, and what is refused."""

import io
import logging
import pickle

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss
from sandslash_compiler.cli import main
from sandslash_compiler.graph.values import Attribute, from_objects

PAYMENTS = """from,to,amount,when,note
ann,bob,9.0,2024-03-01T10:00:00,rent
ann,bob,20,2024-03-01 12:00:00+01:00,
bob,cat,NA,2024-03-02,gift
cat,cat,5,2024-03-02,self
cat,ann,7.5,2024-03-03,007
"""
PEOPLE = "id,age,town\nann,30,NA\nbob,41,York\nzoe,5,York\n"
ARC = "a -> b"
ANSWERS = {
    "edge.amount == 9": 1,
    "edge.amount != 9": 2,  # the missing amount is neither
    "not edge.amount == 9": 3,
    "edge.amount == 9 and edge.when > '2024-03-01T10:30:00'": 0,  # no one row has both
    "edge.when == '2024-03-01T11:00:00Z'": 1,
    "edge.note == '007'": 1,
    "a.town == 'NA'": 1,
    "a.age < b.age": 1,
    "a.out_degree == 1 and a.degree == 2": 3,
}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "payments.csv").write_text(PAYMENTS)
    (tmp_path / "people.csv").write_text(PEOPLE)
    return tmp_path / "payments.csv", tmp_path / "people.csv"


def answers(graph):
    return {where: ss.count(ARC, graph, where=where) for where in ANSWERS}


def test_files_streams_stores_and_frames_agree(files, tmp_path):
    graph = ss.read_graph(files[0], attributes=files[1])
    assert answers(pickle.loads(pickle.dumps(graph))) == answers(graph) == ANSWERS
    assert answers(ss.read_graph(io.StringIO(PAYMENTS), attributes=io.StringIO(PEOPLE))) == ANSWERS
    graph.save(tmp_path / "g.ssg")
    stored = ss.read_graph(tmp_path / "g.ssg")
    assert answers(stored) == ANSWERS and ss.count(ARC, stored, events=True) == 4
    pd = pytest.importorskip("pandas")
    people = pd.read_csv(files[1], keep_default_na=False).set_index("id")
    frame = pd.read_csv(files[0], dtype={"note": str})
    assert answers(ss.Graph.from_edges(frame, attributes=people)) == ANSWERS


def test_a_graph_without_attributes_is_still_stored_as_version_1(tmp_path):
    versions = []
    for edges in ([(0, 1), (1, 0)], [(0, 1), (0, 1)]):
        ss.Graph.from_edges(edges).save(tmp_path / "g.ssg")
        versions.append((tmp_path / "g.ssg").read_bytes()[8])
        assert ss.count("a - b", tmp_path / "g.ssg", events=True) == 2
    assert versions == [1, 2]


def test_a_bare_file_holds_the_graph_alone(files, tmp_path):
    assert main(["convert", str(files[0]), str(tmp_path / "g.ssg"), "--bare"]) == 0
    assert (tmp_path / "g.ssg").read_bytes()[8] == 1
    assert ss.count(ARC, tmp_path / "g.ssg") == ss.count(ARC, files[0])


@pytest.mark.parametrize("asked", [False, True])
def test_a_graph_is_saved_although_its_file_has_gone(tmp_path, caplog, asked):
    (source := tmp_path / "rows.csv").write_text("from,to,cost,time\na,b,1,5\na,b,2,6\nb,c,3,7\n")
    graph = ss.read_graph(source)
    if asked:
        assert ss.count("a - b", graph, where="edge.cost > 2") == 1
    source.unlink()
    graph.save(tmp_path / "g.ssg")
    assert "saved without the columns" in caplog.text
    assert ss.count("a - b - c", tmp_path / "g.ssg") == 1
    if asked:
        assert ss.count("a - b", tmp_path / "g.ssg", where="edge.cost > 1", events=True) == 2


def test_every_damaged_byte_of_a_section_is_noticed(files, tmp_path):
    ss.read_graph(files[0], attributes=files[1]).save(tmp_path / "g.ssg")
    data = (tmp_path / "g.ssg").read_bytes()
    for at in range(len(data) - 1, 48, -37):
        damaged = data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]
        with pytest.raises(ss.InputError, match="damaged"):
            ss.read_graph(io.BytesIO(damaged))


def test_a_column_is_read_when_it_is_first_used(files):
    graph = ss.read_graph(files[0], attributes=files[1])
    assert ss.count(ARC, graph, where="edge.amount > 8 and a.age > 1") == 1
    held = graph.attributes.edge | graph.attributes.vertex
    assert {name for name in held if isinstance(held[name], Attribute)} == {"amount", "age"}
    files[0].write_text(PAYMENTS + "ann,cat,1,2024-03-04,\n")
    assert ss.count(ARC, graph, where="edge.amount > 5") == 2
    with pytest.raises(ss.InputError, match="has changed"):
        ss.count(ARC, graph, where="edge.note == 'rent'")


@pytest.mark.parametrize("format", ["graphml", "gml", "gexf", "pajek", "networkx", "scipy", "mtx"])
def test_weights_come_from_every_kind_of_source(format, tmp_path):
    club, path = nx.karate_club_graph(), tmp_path / f"club.{format}"
    club.graph.clear()
    if format == "networkx":
        source = club
    elif format in ("scipy", "mtx"):
        scipy_io = pytest.importorskip("scipy.io")
        source = nx.to_scipy_sparse_array(club)
        source = source if format == "scipy" else scipy_io.mmwrite(path, source) or path
    else:
        source = getattr(nx, f"write_{format}")(club, path) or path
    strong = nx.Graph([(u, v) for u, v, weight in club.edges(data="weight") if weight >= 3])
    due = sum(nx.triangles(strong).values()) // 3
    assert ss.count("triangle", source, where="edge.weight >= 3") == due
    if format in ("graphml", "gml", "gexf", "networkx"):
        assert ss.count("a - b", source, where="a.club != b.club") == 11


@pytest.mark.parametrize(
    "text",
    [
        "3 3 001\n2 5 3 1\n1 5 3 7\n1 1 2 7\n",
        "p sp 3 3\na 1 2 5\na 2 3 7\na 3 1 1\n",
        "% sym posweighted\n1 2 5\n2 3 7\n3 1 1\n",
    ],
    ids=["metis", "dimacs", "konect"],
)
def test_weights_that_a_format_names(text, tmp_path):
    (tmp_path / "g.graph").write_text(text)
    assert ss.count("a - b", tmp_path / "g.graph", where="edge.weight > 4", events=True) == 2


@pytest.mark.parametrize(
    ("values", "kind", "shown"),
    [
        (["9.0", "1e1", "", "NA"], "number", [9, 10, None, None]),
        ([2**60 + 1, None], "number", [2**60 + 1, None]),
        (np.array([0.1, np.nan], np.float32), "number", [0.1, None]),
        ([str(2**64), "1"], "text", [str(2**64), "1"]),
        (["1_0", "2"], "text", ["1_0", "2"]),
        (["2024-02-30", "2024-02-28"], "text", ["2024-02-30", "2024-02-28"]),
        (np.array(["2024-02-28", "NaT"], "M8[D]"), "date", ["2024-02-28T00:00:00", None]),
        (["09:30", "n/a"], "time", ["09:30:00", None]),
        ([True, None], "text", ["True", None]),
    ],
)
def test_types(values, kind, shown):
    column = from_objects(values, str)
    assert (column.kind, column.objects().tolist()) == (kind, shown)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("edge.amont > 1", "no edge attribute 'amont'; did you mean 'amount'"),
        ("a.amount > 1", "that is an attribute of each edge"),
        ("a.town > 1", "a.town is text, but 1 is a number"),
        ("a.age == '30'", "without quotes"),
        ("a.town + 1 > 2", "arithmetic needs numbers"),
        ("edge.when > 'yesterday'", "write one such as 2024-03-01"),
        ("a == 'anne'", "no vertex with the id 'anne'; did you mean 'ann'"),
        ("through('zoe')", "no vertex with the id 'zoe'"),
    ],
)
def test_what_makes_no_sense_in_the_graph_is_refused(files, where, message):
    with pytest.raises(ss.InputError, match=message):
        ss.count(ARC, ss.read_graph(files[0], attributes=files[1]), where=where)


@pytest.mark.parametrize("where", ["edge.w > 5", "(a -> b).w < (b -> c).w"])
def test_a_stray_word_among_numbers_is_found(where):
    graph = ss.read_graph(io.StringIO("0 1 9\n1 2 10\n2 3 ten\n"), edge_attributes="w")
    with pytest.raises(ss.InputError, match="mostly numbers, but row 3 of the edges has 'ten'"):
        ss.count("a -> b -> c", graph, where=where)


@pytest.mark.parametrize(
    "values",
    [
        ("15/01/2020", "04/03/2021"),
        ("15 Jan 2020", "4 Mar 2021"),
        ("9,5", "10,5"),
        ("9:30", "8:30"),
    ],
)
def test_dates_and_numbers_in_other_spellings_are_not_ordered_as_text(values):
    graph = ss.Graph.from_edges([(0, 1)], attributes={"x": dict(enumerate(values))})
    assert ss.count("a - b", graph, where="a.x != b.x") == 1
    with pytest.raises(ss.InputError, match=f"are written as .*, but id 0 has '{values[0]}'"):
        ss.count("a - b", graph, where="a.x < b.x")


def test_an_edge_among_arcs_is_one_row_that_goes_both_ways():
    text = "Source,Target,Type,w\n1,2,Undirected,5\n2,3,Directed,5\n3,1,Directed,1\n"
    graph = ss.read_graph(io.StringIO(text))
    assert ss.count("a - b", graph, events=True) == 3
    assert ss.count(ARC, graph, where="edge.w > 1") == 3
    assert ss.count(ARC, graph, where="edge.w + a.out_degree > 6") == 2
    assert ss.count(ARC, graph, where="edge.w + a.out_degree > 6 and a == 2") == 2


def test_missing_values_are_noted_once(files, caplog):
    graph = ss.read_graph(files[0], attributes=files[1])
    with caplog.at_level(logging.WARNING):
        ss.count("a -> b -> c", graph, where="a.age > 1 and a.town != 'Yrok'", through="ann")
    assert caplog.text.count("age is missing for 1 of 3 vertices") == 1
    assert "no value of town is 'Yrok'; did you mean 'York'" in caplog.text


def test_a_vertex_with_two_values_is_refused(files):
    files[1].write_text(PEOPLE + "ann,31,NA\n")
    graph = ss.read_graph(files[0], attributes=files[1])
    assert ss.count(ARC, graph, where="a.town == 'NA'") == 1
    with pytest.raises(ss.InputError, match=r"people\.csv:\d: 'ann' has another age"):
        ss.count(ARC, graph, where="a.age > 1")


@pytest.mark.parametrize("use", ["graph_column", "edge_label_column"])
def test_a_column_with_another_use_is_still_an_attribute(use, tmp_path):
    table = tmp_path / "edges.csv"
    table.write_text("source,target,batch\n1,2,7\n2,3,7\n3,4,8\n")
    graph = ss.read_graph(table, **{use: "batch"})
    assert ss.count("a - b", graph, where="edge.batch == 7") == 2
    ss.read_graph(table, **{use: "batch"}).save(tmp_path / "saved.ssg")
    assert ss.count("a - b", tmp_path / "saved.ssg", where="edge.batch == 8") == 1

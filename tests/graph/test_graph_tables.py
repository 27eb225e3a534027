"""Edge lists, CSV and label tables as people save them."""

import logging

import pytest
from graph_files import edges_of, labels_of, read

from sandslash_compiler.decoding import read_text
from sandslash_compiler.errors import InputError

TOWNS = {("Bonn", "Köln"), ("Bonn", "Düren"), ("Düren", "Köln")}
ROWS = "Köln,Bonn\nBonn,Düren\nDüren,Köln\n"
TRIANGLE = {(1, 2), (2, 3), (1, 3)}


@pytest.mark.parametrize(
    "content",
    [
        ROWS,
        ROWS.encode("cp1252"),
        ROWS.replace(",", " "),
        ROWS.replace(",", " | "),
        ROWS.replace(",", "\t\t"),
        ROWS.replace(",", "\xa0, "),
        "SOURCE,TARGET\n" + ROWS,
        "# from,to\n" + ROWS,
        "#Gene A,Gene B\n" + ROWS,
        "Rail links\n\n" + ROWS,
        "Rail links, 2020\nFrom,To\n" + ROWS,
        "sep=;\n" + ROWS.replace(",", ";"),
        "From,To\nKöln,Bonn\n\ufeffFrom,To\nBonn,Düren\n# checked\nDüren,Köln\n",
        "Rails\r\n\r\nFrom;To;Km\r\nKöln;Bonn;27,5\r\n;;\r\nBonn;Düren;52,0\r\nDüren;Köln;38,1",
        "Köln;Bonn;27,5\nBonn;Düren;52,0\nDüren;Köln;38,1\n",
        "Köln,Bonn,a;b\nBonn,Düren,c;d\nDüren,Köln,e;f\n",
        "Town,Partner,Km\nKöln,Bonn,27\nBonn,Düren,\nDüren,Köln,38\n",
        ",from,to\n0,Köln,Bonn\n1,Bonn,Düren\n2,Düren,Köln\n",
        '"from" "to"\n"1" "Köln" "Bonn"\n"2" "Bonn" "Düren"\n"3" "Düren" "Köln"\n',
        "Id,Source,Type,Target\n7,Köln,x,Bonn\n8,Bonn,x,Düren\n9,Düren,x,Köln\n",
        ",,\n,Köln,Bonn\n,Bonn,Düren\n,Düren,Köln\n",
        "Köln Bonn {}\nBonn Düren {'km': 52, 'open': True}\nDüren Köln {}\n",
        "Köln Bonn\nBonn Düren 52.0\nDüren Köln # closed\n",
    ],
)
def test_text_ids(tmp_path, content):
    assert edges_of(read(tmp_path, "g.txt", content)) == TOWNS


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2\t3\n  3   1  \n",
        "1 2 0,5\n2 3 1,5\n3 1 2,5\n",
        "1 2\t0.5\n2 3\t1.5\n3 1\t1\n",
        "1 2 {'a': 1, 'b': 2}\n2 3 {'a': 1, 'b': 2}\n3 1 {}\n",
        "from, to\n1 2\n2 3\n3 1\n",
        "Node one Node two\n1 2\n2 3\n3 1\n",
        "My own graph\n\nu v\n1 2\n2 3\n3 1\n",
        "i,j\n1,2\n#4,5\n2,3\n3,1\n",
        '"1","2"\n"2","3"\n"3","1"\n',
        "1,2,\n2,3,\n3,1,\n",
        "# long\n" * 25_000 + "1 2\n2 3\n3 1\n",
    ],
    ids=lambda content: content[:30],
)
def test_integer_ids(tmp_path, content):
    assert edges_of(read(tmp_path, "g.txt", content)) == TRIANGLE


@pytest.mark.parametrize(
    ("content", "due"),
    [
        ("007,x\n7,x\n", {("007", "x"), ("7", "x")}),
        ("-3 5\n5 9223372036854775807\n", {(-3, 5), (5, 2**63 - 1)}),
        ("2147483647 2147483648\n", {(2**31 - 1, 2**31)}),
        ("5 9223372036854775817\n", {("5", "9223372036854775817")}),
        ("-0 0\n+1 1\n", {("-0", "0"), ("+1", "1")}),
        ('"Río, Alto",Köln\n" a ","b""c"\n', {("Köln", "Río, Alto"), (" a ", 'b"c')}),
        ('a\t"Bob" Smith\n5" disk\ta\n', {('"Bob" Smith', "a"), ('5" disk', "a")}),
        ("New York\tLos Angeles\n", {("Los Angeles", "New York")}),
        ("Doe, J;Roe, K\nRoe, K;Poe, E\n", {("Doe, J", "Roe, K"), ("Poe, E", "Roe, K")}),
        ("sp|P1 sp|P2\nsp|P2 sp|P3\n", {("sp|P1", "sp|P2"), ("sp|P2", "sp|P3")}),
        ("from,to\n#a,#b\n#b,c\n", {("#a", "#b"), ("#b", "c")}),
        ("#a #b\n#b #c\n", {("#a", "#b"), ("#b", "#c")}),
        # None of these first rows is a header.
        ("node1,node2\nnode3,node4\n", {("node1", "node2"), ("node3", "node4")}),
        ("CDK1,CDK2\nTP53,MDM2\n", {("CDK1", "CDK2"), ("MDM2", "TP53")}),
        ("source,target\ntarget,x\n", {("source", "target"), ("target", "x")}),
        ("a b\n1 2\n2 a\n", {("a", "b"), ("1", "2"), ("2", "a")}),
        ("t v\nv e\ne t\n", {("t", "v"), ("e", "v"), ("e", "t")}),
    ],
)
def test_ids_come_back_as_written(tmp_path, content, due):
    assert edges_of(read(tmp_path, "g.txt", content)) == due


def test_text_ids_are_in_the_order_of_first_mention(tmp_path):
    graph = read(tmp_path, "g.txt", "z 9\n9 a\n3 a\n")
    assert graph.ids[graph.input_order].tolist() == ["z", "9", "a", "3"]


def test_columns_choose_the_ends_and_their_direction(tmp_path):
    assert edges_of(read(tmp_path, "g.csv", "To,From\na,b\n", directed=True)) == {("b", "a")}
    table = "Boss,Room,Clerk\nann,x,bob\n"
    for columns in "clerk, BOSS", ("Clerk", "Boss"):
        graph = read(tmp_path, "g.csv", table, columns=columns, directed=True)
        assert edges_of(graph) == {("bob", "ann")}
    assert edges_of(read(tmp_path, "g.txt", "9 1 2\n9 2 3 4\n", columns="2,3")) == {(1, 2), (2, 3)}
    with pytest.raises(InputError, match="no column 'b'; the columns are 'from', 'to'"):
        read(tmp_path, "g.csv", "from,to\n1,2\n", columns="from,b")


@pytest.mark.parametrize(
    ("content", "format", "vertices", "edges"),
    [
        ("4 3\n0 1\n1 2\n2 3\n", None, 4, 3),
        ("4 3\n1 2\n2 3\n3 4\n", None, 4, 3),
        ("6 2\n0 1\n1 2\n", None, 6, 2),
        ("4 4 3\n1 2\n2 3\n3 4\n", None, 4, 3),
        ("4 3\n0 1 .5\n1 2 .5\n2 3 .5\n", None, 4, 3),
        ("4 2\n0 1\n1 2\n2 3\n", None, 5, 4),  # the rows disagree
        ("4 3\n0 1\n1 2\n2 7\n", None, 6, 4),  # the range disagrees
        (f"{10**12} 2\n0 1\n1 2\n", None, 4, 3),
        ("4 3\n0 1\n1 2\n2 3\n", "edges", 5, 4),
        ("5000 1\n0 1\n", "counted", 5000, 1),
    ],
)
def test_a_first_line_of_counts(tmp_path, content, format, vertices, edges):
    graph = read(tmp_path, "g.txt", content, format=format)
    assert (graph.vertex_count, graph.edge_count) == (vertices, edges)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n2 3\n3\n1 3\n", "g:3: '3' lacks a vertex"),
        ("1 2\n" * 300_000 + "3\n", "g:300001: '3' lacks a vertex"),
        ('a,b,"x\ny"\nc,,1\n', "g:3: 'c,,1' lacks a vertex"),
        ("7 2 3 4\n2 3\n3 4 5\n", "fields where other rows have"),
        ("Oslo Bonn\nNew York Bonn\nBonn Rome\n", "g:2: 'New York Bonn' has 3 fields"),
        ("from,to\nRío, Alto,Köln\n", "g:2: .* more fields than the header"),
        ("from,to\na,b\nRío, Alto,Köln\nb,c\nc,d\n", "g:3: .* more fields than the header"),
        ('a,b\nb,c\nc,"d\nd,e\n', "g:3: a quote opens here"),
        ('a,b\nb,c\n"c,d\n"d",e\n', "g:3: a quote opens here"),
        (
            "#Interaction ID\tGene A\tGene B\tSymbol A\tSymbol B\n1\t2\t3\tx\ty\n",
            "--columns 'Gene A,Gene B'",
        ),
        ("a pp b\nb pp c\nc pd a\nc pp d\n", "--columns 1,3"),
        ("Source,Weight\na,1\n", "a column of vertices is missing"),
        ("Köln Bonn\n".encode() + "Köln Ulm\n".encode("cp1252"), "g:2: the byte 0xf6"),
        ("Köln Bonn\n".encode("cp1252") + "Köln Ulm\n".encode(), "g:1: the byte 0xf6"),
        ("1 2\n2 3\n".encode("utf-16")[:-1], "g:2: not valid utf-16"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_malformed_or_ambiguous_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "g", content)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("1 2\n2 1\n1 2\n3 3\n", "dropped 1 self-loop and 2 repeated or reversed edges"),
        (ROWS.encode("cp1252"), "read as Windows-1252"),
        ("Boss,Clerk\n" + ROWS, "if it is a header, give --columns 'Boss,Clerk'"),
        (ROWS + "Bonn,NA\n", "'NA' was read as a vertex"),
        (ROWS + "bonn,Köln\n", "'Bonn' and 'bonn' look alike"),
        (ROWS + "Ko\u0308ln,Bonn\n", "look alike"),
        ("1,2.0\n2,3.0\n", "'2.0' and '2' look alike"),
        ("1;1.200\n1200;3\n", "'1.200' and '1200' look alike"),
        ("1,1.234E+03\n1234,3\n", "'1.234E+03' and '1234' look alike"),
        ("1,2\n#N/A,3\n2,3\n", "skipped 1 line"),
        ("#N/A,3\n1,2\n2,3\n", "skipped 1 line"),
        ("".join(f"{v} {v + 1}\n" for v in range(20)) + "1 2x\n", "'2x' was read as a vertex"),
        ("# Nodes: 3 Edges: 3\n1 2\n", "may be cut short"),
        ("9 2\n0 1\n1 2\n", "if it is an edge, give --format edges"),
        ("20 90\n0 19\n1 2\n", "--format counted insists"),
        ("from,to\n", "no rows"),
    ],
)
def test_one_line_tells_of_losses_and_guesses(tmp_path, caplog, content, said):
    read(tmp_path, "g", content)
    (record,) = caplog.records
    assert record.levelno == logging.WARNING
    assert said in record.message


def test_a_clean_file_gets_only_a_remark(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    read(tmp_path, "g.csv", "from,to\n" + ROWS)
    (record,) = caplog.records
    assert record.levelno == logging.INFO
    assert record.message.endswith("split at commas, columns 'from' and 'to'; 3 vertices, 3 edges")


def test_a_named_code_page(tmp_path):
    graph = read(tmp_path, "g.csv", "Омск,Тула\n".encode("cp1251"), encoding="cp1251")
    assert edges_of(graph) == {("Омск", "Тула")}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_small_text_files(tmp_path, encoding):
    (tmp_path / "p.pat").write_bytes("a - b\r\n# Köln\rb - c".encode(encoding))
    assert read_text(tmp_path / "p.pat") == "a - b\n# Köln\nb - c\n"


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("Köln,big city\nBonn,007\n", None),
        ("id,kind\nKöln,big city\nBonn,007\nDüren,\nUlm,x\n", None),
        ("Towns\n\nID;Size;Kind\nKöln;1,1;big city\n;;\nBonn;0,3;007\n".encode("utf-16"), "kind"),
        ("#Town\tSize\tKind\nKöln\t1\tbig city\nBonn\t2\t007\n".encode("cp1252"), "Kind"),
        (",id,label\n0,Köln,big city\n1,Bonn,007\n", None),
        ('Köln "big city"\nBonn 007\nBonn 007\n', 2),
    ],
)
def test_label_tables(tmp_path, table, column):
    (tmp_path / "t").write_bytes(table if isinstance(table, bytes) else table.encode())
    graph = read(tmp_path, "g.csv", ROWS, labels=tmp_path / "t", label_column=column)
    assert labels_of(graph) == {"Köln": "big city", "Bonn": "007"}
    assert graph.label_names == ("007", "big city")
    assert graph.vertex_count == 3


def test_integer_ids_find_their_labels_among_text(tmp_path):
    (tmp_path / "t").write_text("who,team\n1,a\nx,b\n3,7\n")
    assert labels_of(read(tmp_path, "g", "1 2\n2 3\n", labels=tmp_path / "t")) == {1: "a", 3: "7"}
    assert labels_of(read(tmp_path, "g", "1 x\n", labels={1: "a"})) == {"1": "a"}


@pytest.mark.parametrize(
    ("table", "column", "message"),
    [
        ("Köln,a\nBonn,b\nKöln,c\n", None, "t:3: 'Köln' has another label on line 1"),
        ("1,a\n2,b\n", None, "none of its ids"),
        ("a\nb\nc\n", None, "no labels"),
        ("Köln big city\nBonn town\nDüren town\n", None, "t:1: .* quote a label"),
        ("id,kind\nKöln,a\n", "team", "no column 'team'; the columns are 'id', 'kind'"),
    ],
)
def test_bad_label_tables(tmp_path, table, column, message):
    (tmp_path / "t").write_text(table)
    with pytest.raises(InputError, match=message):
        read(tmp_path, "g.csv", ROWS, labels=tmp_path / "t", label_column=column)

"""Tables whose first two columns are not the edges: read rightly, or refused with a remedy."""

import gzip
import re
import shlex

import networkx as nx
import pytest
from graph_files import edges_of, labels_of, read
from table_kinds import ORDINARY, TRAPS, outcome

import sandslash_compiler as ss
from sandslash_compiler.errors import InputError

ARCS = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5), (5, 6), (4, 6)]
NAMES = dict(enumerate(["ada", "ben", "cyd", "dov", "eli", "fay"], 1))
LATTICE = nx.grid_2d_graph(2, 3)


def rows(form, header=""):
    return header + "".join(
        form.format(u=u, v=v, a=NAMES[u], b=NAMES[v], row=row, time=1_500_000_000 + row) + "\n"
        for row, (u, v) in enumerate(ARCS, 1)
    )


def numbered(graph):
    """Its arcs, between the numbers of NAMES."""
    number = {name: v for v, name in NAMES.items()}
    return {(number.get(u, u), number.get(v, v)) for u, v in edges_of(graph)}


@pytest.mark.parametrize("kind", dict.fromkeys(ORDINARY + TRAPS), ids=lambda kind: kind.__name__)
def test_random_tables_are_never_misread_and_ordinary_ones_never_refused(kind):
    for seed in range(15):
        verdict, text = outcome(kind, seed)
        assert verdict == "right" or (verdict == "refused" and kind in TRAPS), (seed, text)


@pytest.mark.parametrize(
    "content",
    [
        rows("{time} {u} {v}"),
        rows("2020-01-0{row},{a},{b},9"),
        rows("{row},{u},{v}", "t,i,j\n"),
        rows("{a} -> {b}"),
        rows("{row},{u},{v}", "t,i,j\n-,-,-\n"),
        rows("{u},{v},3", "from,to,length\nnumber,number,km\n"),
        rows("up,{b},{a}", "effect,target,source\n"),
        rows("{a},r{row},{b},KNOWS", ":START_ID,role,:END_ID,:TYPE\n"),
        rows("{row},{a},{b}", ",0,1\n"),
        rows("{row},{u},{v},1", ",0,1,2\n"),
        rows("{a}\t{b}", "#Drug\tGene\n"),
        rows("{a},{b},x", "first_gene,partner_name,note\n"),
        rows("{u}\t{v}").replace("\t", "  ", 1),
        rows("{u}\t{v} 1 {time}", "% asym positive\n"),
        "\n".join(nx.generate_adjlist(nx.DiGraph(ARCS))),
        "\n".join(nx.generate_adjlist(nx.relabel_nodes(nx.DiGraph(ARCS), NAMES), ",")),
        "\n".join(nx.generate_multiline_adjlist(nx.DiGraph(ARCS))),
        "1: 2, 3\n2: 3, 4\n3: 4\n4: 5, 6\n5: 6\n",
        "ada\tben,cyd\nben\tcyd,dov\ncyd\tdov\ndov\teli,fay\neli\tfay\n",
        rows("{a},{b},2020-01-0{row}", "caller,callee,when\n"),
        "ada: ben cyd\nben: cyd dov\ncyd: dov\ndov: eli fay\neli: fay\n",
        "1 2 2 3\n2 2 3 4\n3 1 4\n4 2 5 6\n5 1 6\n6 0\n",
    ],
    ids=lambda content: content[:24],
)
def test_clear_evidence_is_followed(tmp_path, content):
    assert numbered(read(tmp_path, "g", content, directed=True)) == set(ARCS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (rows("{row}00 {u} {v}"), "only rises"),
        (rows("e{row} {u} {v}"), "numbers the rows"),
        (rows("0.{row} {a} {b}"), "fractions"),
        (rows("2020-01-01 10:0{row} {a} {b}"), "share their values|times"),
        (rows("{u} {a} {v} {b}"), "its own name"),
        (rows("{a} {a} {b}"), "nearly always equal"),
        (rows("{u} binds {v}"), "relation"),
        (
            rows("{u}\t{a}\t{v}\t{b}", "1)regulatorId\t2)regulatorName\t3)regulatedId\t4)x\n"),
            "unclear",
        ),
    ],
    ids=lambda value: value[:24],
)
def test_a_refusal_has_a_remedy_that_works_and_named_columns_are_obeyed(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(tmp_path, "g", content)
    columns = shlex.split(re.search(r"--columns ('.*?'|\d,\d)", str(refusal.value))[1])[0]
    assert numbered(read(tmp_path, "g", content, columns=columns, directed=True)) == set(ARCS)
    assert numbered(read(tmp_path, "g", content, columns="1,2", directed=True)) != set(ARCS)


@pytest.mark.parametrize(
    ("content", "due"),
    [
        ("0 1 1\n1 0 1\n1 1 0\n", {(1, 2), (1, 3), (2, 1), (2, 3), (3, 1), (3, 2)}),
        ("0,3,0,0\n0,0,2.5,0\n0,0,0,0\n7,0,0,0\n", {(1, 2), (2, 3), (4, 1)}),
        (";a;b;c\na;0,0;0,5;\nb;NA;0;1\nc;0;0;0\n", {("a", "b"), ("b", "c")}),
        (",c,a,b\na,0,0,1\nb,1,0,0\nc,0,0,0\n", {("a", "b"), ("b", "c")}),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 1\n"c" 0 0 0\n', {("a", "b"), ("b", "c")}),
        ("a,b,c\n0,1,0\n0,0,1\n0,0,0\n", {("a", "b"), ("b", "c")}),
        (",7,8,9\n7,0,4,0\n8,0,0,5\n9,0,0,0\n", {(7, 8), (8, 9)}),
        ('"","X1a","b.c","d"\n"1a",0,1,0\n"b-c",0,0,0\nd,0,0,0\n', {("1a", "b-c")}),
        (
            ",i,j,k\ni,FALSE,TRUE,FALSE\nj,FALSE,FALSE,TRUE\nk,FALSE,FALSE,FALSE\n",
            {("i", "j"), ("j", "k")},
        ),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_adjacency_matrices(tmp_path, content, due):
    for format in None, "matrix":
        graph = read(tmp_path, "g", content, format=format, directed=True)
        assert edges_of(graph) == due
        assert graph.sides is None


@pytest.mark.parametrize(
    ("content", "format", "due"),
    [
        ("plant,bee,fly,moth\nrose,3,0,0\nlily,0,2,0\n", None, {("rose", "bee"), ("lily", "fly")}),
        (",bee,fly\nrose,1,0\nlily,0,1\n", "matrix", {("rose", "bee"), ("lily", "fly")}),
        ("1 0 0 0\n0 0 0 1\n0 0 0 0\n", None, {("L1", "R1"), ("L2", "R4")}),
        ("5 0\n0 6\n0 0\n", "matrix", {("L1", "R1"), ("L2", "R2")}),
        ("1 0 0\n0 0 1\n0 0 0\n", "bipartite", {("L1", "R1"), ("L2", "R3")}),
        ("% bip unweighted\n% 1 2 3\n1 1\n", "bipartite", {("L1", "R1")}),
        ("user,item\nann,pen\nbob,pen\n", None, {("ann", "pen"), ("bob", "pen")}),
        ("*Vertices 4 2\n*Arcs\n1 3\n2 4\n", None, {(1, 3), (2, 4)}),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_two_mode_graphs_keep_their_sides(tmp_path, content, format, due):
    graph = read(tmp_path, "g", content, format=format, directed=True)
    assert edges_of(graph) == due
    assert ss.count("a:left -> b:right", graph) == len(due)
    side = dict(zip(graph.ids.tolist(), graph.sides.tolist(), strict=True))
    assert all((side[u], side[v]) == (0, 1) for u, v in due)
    graph.save(tmp_path / "g.ssg")
    stored = read(tmp_path, "copy", (tmp_path / "g.ssg").read_bytes())
    relabelled = read(tmp_path, "g", content, format=format, labels={graph.ids[0]: "x"})
    for other in stored, relabelled, graph.by_core():
        assert other.sides.tolist() == [side[v] for v in other.ids.tolist()]


def test_sides_that_were_only_noticed_are_no_labels(tmp_path):
    graph = read(tmp_path, "g", "*Vertices 3 1\n*Edges\n1 2\n1 3\n")
    assert graph.label_names == ()
    assert list(ss.frequent(graph, 3, 1).values()) == [3]
    assert sum(ss.motifs(3, graph, labelled=True).values()) == 1
    assert labels_of(read(tmp_path, "g", "1 1\n", format="bipartite")) == {
        "L1": "left",
        "R1": "right",
    }


def test_a_table_that_may_be_a_matrix_is_read_only_as_the_user_says(tmp_path):
    content = "".join(
        " ".join(str(1 + (3 * i + j * j) % 7) for j in range(5)) + "\n" for i in range(5)
    )
    with pytest.raises(InputError, match="--format matrix if so, or else --columns 1,2"):
        read(tmp_path, "g", content)
    assert read(tmp_path, "g", content, format="matrix").edge_count == 10
    assert read(tmp_path, "g", content, format="edges").edge_count == 5


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (",a,b,c,note\na,0,1,1,x\nb,1,0,0,y\nc,1,0,0,x\n", "column 5 holds text"),
        ("bee,fly,moth,plant\n3,0,1,rose\n0,2,0,lily\n", "column 4 holds text"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nTotal,2,1,1\n", "may be a total"),
        (",a,b,c\na,0,1,1\na,1,0,0\nc,1,0,0\n", "two rows of the matrix are named 'a'"),
        ("0 1 1\n1 0 1\n" * 60 + "1 1\n", "g:121: .* not one of the matrix's rows of 3"),
        ("0 1 1\n1 0 1\n" * 60 + "1 x 1\n", "g:121: the entry 'x' is no number"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_a_faulty_matrix_is_not_taken_for_an_edge_list(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "g", content)


def test_a_star_round_vertex_0_is_no_matrix(tmp_path):
    content = "leaf hub seen\n" + "".join(f"{v} 0 {v % 2}\n" for v in range(1, 9))
    assert edges_of(read(tmp_path, "g", content)) == {(0, v) for v in range(1, 9)}


def test_tuples_are_ids(tmp_path):
    due = {tuple(sorted(map(str, edge))) for edge in LATTICE.edges}
    for lines in (
        nx.generate_edgelist(LATTICE),
        nx.generate_edgelist(LATTICE, ",", data=False),
        nx.generate_adjlist(LATTICE),
    ):
        assert edges_of(read(tmp_path, "g", "\n".join(lines))) == due


def test_a_separator_in_quotes_is_text(tmp_path):
    content = '"a;b","c;d"\n"c;d","e;f"\n'
    assert edges_of(read(tmp_path, "g", content)) == {("a;b", "c;d"), ("c;d", "e;f")}


def test_gephis_type_gives_the_directions(tmp_path):
    header = "Source,Target,Type\n"
    assert not read(tmp_path, "g", rows("{u},{v},Undirected", header)).has_directions
    mixed = read(tmp_path, "g", header + "1,2,Undirected\n2,3,Directed\n3,4,\n", directed=True)
    assert edges_of(mixed) == {(1, 2), (2, 1), (2, 3), (3, 4)}


def test_no_line_vanishes(tmp_path, caplog):
    read(tmp_path, "g", "My graph of 2020\n\n1 2\n2 3\n")
    assert "skipped line 1 as a title: 'My graph of 2020'" in caplog.text
    for first in "1;2", "a b":
        with pytest.raises(InputError, match="g:1: "):
            read(tmp_path, "g", f"{first}\n" + ("1,3\n2,3\n" if ";" in first else "\na,c\nb,c\n"))


def test_the_real_files_that_were_misread(shared_data, tmp_path):
    for name, due in ("Contacts_Hospital", (75, 1139)), ("Chem_sortRC", (279, 1989)):
        content = gzip.decompress((shared_data / f"inputs/{name}.csv.gz").read_bytes())
        graph = read(tmp_path, "g", content)
        assert (graph.vertex_count, graph.edge_count) == due

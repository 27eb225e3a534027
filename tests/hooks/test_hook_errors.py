"""The `search` block, its finishing step, and what users are told when they get one wrong."""

import inspect
import json

import numpy as np
import pytest

import sandslash_compiler as ss
from sandslash_compiler.cli import main

KITE = ss.Graph.from_edges([(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (3, 4)])
WEIGHED = ss.Hooks(
    arrays={"w": int},
    parameters={"scale": 1},
    get_support="return scale * (w[vertex(0)] + w[vertex(1)]);",
)


@pytest.fixture
def pat(tmp_path):
    def write(text, name="spec.pat"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def command(capsys, *words):
    status = main([str(word) for word in words])
    return status, *capsys.readouterr()


def test_c_needs_permission_to_run_but_not_to_be_shown(pat, capsys, tmp_path):
    graph, mark = pat("0 1\n1 2\n2 0\n", "g.txt"), tmp_path / "ran"
    spec = pat(
        f'count wedge\nsearch s on vertices 2 {{ process %{{ fclose(fopen("{mark}", "w")); %}} }}'
    )
    status, out, err = command(capsys, "run", spec, graph)
    assert (status, out) == (2, "") and err.startswith(f"{spec}:2:") and "--allow-c" in err
    with pytest.raises(ss.SandslashError, match="allow_c=True"):
        ss.run(spec, graph)
    assert "fopen" in command(capsys, "compile", spec)[1]
    assert "lc: process must see" in command(capsys, "explain", spec, graph)[1]
    assert not mark.exists()
    status, out, _ = command(capsys, "run", spec, graph, "--allow-c", "--json")
    assert status == 0 and mark.exists()
    assert json.loads(out)["jobs"][1]["results"][0]["count"] == 3


def test_without_hooks_no_text_reaches_c(pat, capsys):
    spec = pat('search s on edges 2 { param zebra = "*/ zebra"; totals zebras; array zebra2 real }')
    status, source, _ = command(capsys, "compile", spec)
    assert status == 0 and "zebra" not in source


@pytest.mark.parametrize(
    ("body", "line", "said"),
    [
        ("to_add %{\n int x = 1;\n return x + missing;\n %}", 5, "missing"),
        ("to_add %{ return true; %}\nprocess %{\n keep(vertex(0));\n%}", 5, "update_local_graph"),
        ("get_pattern %{\n\n return key(1, 2); %}", 5, "number of parts"),
        ("terminate %{\n if (depth) return true;\n%}", 4, "return a value"),
        ("process %{\n if (depth) {\n%}", 4, "in process"),
        ("process %{ no_such_function(); %}", 3, "no_such_function"),
    ],
)
def test_a_compiler_error_points_at_the_users_line(pat, body, line, said):
    spec = pat(f"# first\nsearch s on vertices 3 {{\n{body}\n}}\n", 'a"b\\ %s ??.pat')
    with pytest.raises(ss.SandslashError) as caught:
        ss.run(spec, KITE, allow_c=True)
    assert str(caught.value).startswith(f"{spec}:{line}: ") and said in str(caught.value)


def test_a_compiler_error_in_python_points_at_the_line_in_the_string():
    line = inspect.currentframe().f_lineno + 4
    hooks = ss.Hooks(
        to_add="""
            int fine = 1;
            return fine + misspelt;
        """
    )
    with pytest.raises(ss.SandslashError, match=rf"test_hook_errors.py:{line}: .*misspelt"):
        ss.compile(ss.Spec("triangle", hooks=hooks)).run(KITE)


@pytest.mark.parametrize(
    ("head", "statement", "line", "said"),
    [
        ("triangle", "to_ad %{ return 1; %}", 3, "did you mean 'to_add'"),
        ("triangle", "to_add", 3, "written as"),
        ("triangle", "param", 3, "written as"),
        ("triangle", "param limit 3", 3, "param NAME = 10"),
        ("triangle", "param int = 3", 3, "already means"),
        ("triangle", "parm limit = 3", 3, "did you mean 'param'"),
        ("triangle", "process %{ %}; process %{ %}", 3, "twice"),
        ("triangle", "process at 1 %{ %}", 3, "takes depths"),
        ("triangle", "key colour", 3, "kind of key"),
        ("triangle", "finish x = wedge", 3, "count(...)"),
        ("triangle", "finish x = found(wedge)", 3, "no such pattern"),
        ("vertices 3", "finish x = found(diamond)", 3, "no such pattern"),
        ("edges 3", "labelled; finish x = found(wedge)", 3, "no such pattern"),
        ("triangle", "finish x = __import__('os')", 3, "finish NAME ="),
        ("triangle", "finish x = 1 / (count(wedge) - count(wedge))", 3, "divides by zero"),
        ("triangle", "finish x = choose(10000000000, 5000000000)", 3, "bits"),
        ("triangle", "finish x = " + "-" * 3000 + "1", 3, "too long"),
        ("triangle", "to_add at 3 %{ return 1; %}", 2, "past depth 2"),
        ("triangle", "update_local_graph %{ %}", 2, "needs init_local_graph"),
        ("triangle", "anti_monotonic", 2, "edge extension"),
        ("triangel", "", 2, "did you mean 'triangle'"),
        ("vertices", "", 2, "on vertices K"),
        ("vertices 33", "", 2, "at most 32"),
        ("edges", "min_support 3", 2, "never be pruned"),
    ],
)
def test_a_bad_search_is_refused_at_its_line(pat, head, statement, line, said):
    spec = pat(f"\nsearch s on {head} {{\n    {statement}\n}}\n")
    with pytest.raises(ss.SandslashError) as caught:
        ss.run(spec, KITE, allow_c=True)
    assert str(caught.value).startswith(f"{spec}:{line}: ") and said in str(caught.value)


def test_finishing_is_exact_and_needs_no_permission():
    [found] = ss.run(
        """search s on triangle {
            finish big = choose(200, 100) / 3 * 3 + 1
            finish open-wedges = count(wedge) - 3 * found(triangle)
            finish nothing = "open-wedges" - count(induced wedge)
            finish share = -(1 - 3) * 0.25 / 2
        }""",
        KITE,
    )
    big = 90548514656103281165404177077484163874504589675413336841321
    assert dict(found) == {"big": big, "open-wedges": 4, "nothing": 0, "share": 0.25}


def test_finishing_in_python():
    hooks = ss.Hooks(finish=lambda found, count: {"open": count("wedge") - 3 * found["triangle"]})
    assert dict(ss.compile(ss.Spec("triangle", hooks=hooks)).run(KITE)) == {"open": 4}


def test_arrays_are_in_the_users_numbering(pat):
    kernel = ss.compile(ss.Spec(induced=True, max_size=2, hooks=WEIGHED))

    def total(edges, **values):
        return sum(kernel.run(ss.Graph.from_edges(edges), values=values).values())

    assert total([(7, 2), (2, 5)], w=np.arange(8) ** 2, scale="3") == 3 * (49 + 4 + 4 + 25)
    assert total([("x", "y"), ("y", "z")], w={"x": 1, "y": 10, "z": 100.0}) == 121
    assert total([("x", "y")], w=pat("id,w\ny,4\nx,-1\n", "w.csv")) == 3
    for edges, values, said in [
        ([(0, 9)], {"w": np.arange(9)}, "an id is 9"),
        ([("x", "y")], {"w": [1, 2]}, "give a dict"),
        ([(0, 1)], {"w": {0: 1}}, "no value for the vertex 1"),
        ([(0, 1)], {"w": [1, 2.5]}, "whole number"),
        ([(0, 1)], {"w": np.array([1, 2**63], np.uint64)}, "at most"),
        ([(0, 1)], {"w": [1, 2], "scale": "many"}, "whole number"),
        ([(0, 1)], {"w": [1, 2], "scael": 2}, "did you mean 'scale'"),
        ([(0, 1)], {}, "has no values"),
    ]:
        with pytest.raises(ss.SandslashError, match=said):
            total(edges, **values)


@pytest.mark.parametrize(
    ("hooks", "dropped"),
    [
        ({}, ""),
        ({"to_add": "return degree(u) > 2;", "any_order": True}, "lc pivot"),
        ({"to_extend": "return true;", "any_order": True}, "cut basis mo"),
        ({"to_add": "return u < vertex(0);"}, "lc pivot mo"),
        ({"get_pattern": "return key(vertex(0));"}, "lc pivot"),
        ({"to_add": "return true;", "depths": {"to_add": 1}}, "cut basis mo"),
        ({"local_reduce": "", "depths": {"local_reduce": 0}}, "mo df bound"),
        ({"local_reduce": ""}, "lc pivot mo df bound bits"),
        ({"is_canonical": "return true;"}, "lc pivot sb dag mo"),
        ({"init_local_graph": ""}, "lc pivot mo lg"),
    ],
)
def test_only_unsound_rules_are_dropped(hooks, dropped):
    from sandslash_compiler.hooks.rules import dropped_rules
    from sandslash_compiler.hooks.search import Search

    search = Search.of(ss.Spec("diamond", hooks=ss.Hooks(**hooks)))
    assert set(dropped_rules(search)) == set(dropped.split())


def test_a_spec_field_that_hooks_would_ignore_is_refused():
    with pytest.raises(ss.SandslashError, match="takes no process"):
        ss.compile(ss.Spec("triangle", process=print, hooks=ss.Hooks()))

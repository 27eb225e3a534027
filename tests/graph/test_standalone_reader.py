"""A standalone program reads a file as the command does, or refuses it."""

import random
import subprocess

import networkx as nx
import pytest
from graph_files import SAMPLES, edges_of, read
from graph_fuzzing import mutated

from sandslash_compiler import jit
from sandslash_compiler.errors import InputError

PRELUDE = "".join(f"#include <{name}.h>\n" for name in ("stdint", "stdlib", "string"))
PRINT_ARCS = r"""
int main(int argc, char **argv) {
    ss_read_edges(argv[argc - 1]);
    for (uint64_t *key = ss_input.keys; key < ss_input.keys + ss_input.arcs; key++)
        if (*key & SS_OUT)
            printf("%s\1%s\n", ss_input.names[ss_input.ids[*key >> 33]],
                   ss_input.names[ss_input.ids[*key >> 2 & INT32_MAX]]);
}
"""

KARATE = nx.karate_club_graph()
nx.set_edge_attributes(KARATE, "a, b", "note")
NAMED = nx.relabel_nodes(KARATE, lambda v: f"né{v}x")
ORDINARY = [
    *("\n".join(nx.generate_edgelist(graph)) for graph in (KARATE, NAMED)),
    *(
        "# Zachary's karate club\n" + "\r\n".join(nx.generate_edgelist(graph, mark, data))
        for graph in (KARATE, NAMED)
        for mark in (" ", "\t", ",", "; ")
        for data in (False, ["weight"])
    ),
    SAMPLES["snap.txt"],
    "New York\tBonn\nBonn\tSan José\n",
]
TRAPS = [
    "4 3\n0 1\n1 2\n2 3\n",
    "0 1 1\n1 0 1\n1 1 0\n",
    "# to from\n1 2\n2 3\n",
    "#time i j\n1 1 2\n2 2 3\n3 1 3\n4 3 4\n5 1 4\n",
    "Gene1\tGene2\na\tb\nb\tc\n",
    "% bip unweighted\n1 1\n1 2\n",
    "(0, 0) (0, 1)\n(0, 1) (1, 1)\n",
    "".join(f"{1_500_000_000 + t} {u} {v}\n" for t, (u, v) in enumerate(KARATE.edges)),
    "\n".join(nx.generate_adjlist(KARATE)),
    "\n".join(nx.generate_multiline_adjlist(KARATE)),
]


@pytest.fixture(scope="module")
def arcs_of(tmp_path_factory):
    """The arcs that the program reads in a file, or None if it refuses it."""
    folder = tmp_path_factory.mktemp("standalone")
    reader = jit.runtime_text("standalone_rows.h", "standalone_input.h")
    (folder / "main.c").write_text(PRELUDE + "enum { SS_HUBS = 1 };\n" + reader + PRINT_ARCS)
    flags = ["-Wall", "-Wextra", "-Werror", "-fsanitize=address,undefined"]
    subprocess.run(["gcc", *flags, "-fno-sanitize-recover", "main.c"], cwd=folder, check=True)

    def run(content):
        (folder / "g").write_bytes(content)
        quiet = {"ASAN_OPTIONS": "detect_leaks=0"}
        done = subprocess.run(["./a.out", "g"], cwd=folder, capture_output=True, env=quiet)
        if done.returncode:
            assert (done.returncode, done.stderr[:2]) == (2, b"g:")
            return None
        return {tuple(line.decode().split("\1")) for line in done.stdout.split(b"\n")[:-1]}

    return run


def commands_arcs(folder, content):
    graph = read(folder, "g", content, directed=True)
    return {(str(u), str(v)) for u, v in edges_of(graph)}


@pytest.mark.parametrize("text", ORDINARY, ids=range(len(ORDINARY)))
def test_ordinary_edge_lists_are_read(arcs_of, tmp_path, text):
    assert arcs_of(text.encode()) == commands_arcs(tmp_path, text)


@pytest.mark.parametrize("text", TRAPS, ids=range(len(TRAPS)))
def test_what_is_no_plain_edge_list_is_refused(arcs_of, text):
    assert arcs_of(text.encode()) is None


def test_the_two_never_read_different_graphs(arcs_of, tmp_path, seeds=range(80)):
    agreed = 0
    for seed in seeds:
        rng = random.Random(seed)
        lines = rng.choice([*ORDINARY, *ORDINARY, *TRAPS, *SAMPLES.values()]).splitlines(True)
        content = mutated(rng, "".join(lines[: rng.choice([3, 6, 30, 99])]).encode())
        if (arcs := arcs_of(content)) is not None:
            try:
                assert arcs == commands_arcs(tmp_path, content), seed
            except InputError:
                continue
            agreed += 1
    assert agreed > 5

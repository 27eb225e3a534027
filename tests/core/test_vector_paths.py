"""The scalar, AVX2 and AVX-512 forms, each directly and each inside real kernels."""

import json
import subprocess
from pathlib import Path

import pytest

from core import graphs
from sandslash_compiler import jit

CPU = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
PATHS = [
    pytest.param("-DSS_PORTABLE", id="scalar"),
    pytest.param(
        "-mno-avx512f",
        id="avx2",
        marks=pytest.mark.skipif("avx2" not in CPU, reason="this CPU has no AVX2"),
    ),
    pytest.param(
        "",
        id="avx512",
        marks=pytest.mark.skipif("avx512bw" not in CPU, reason="this CPU has no AVX-512"),
    ),
]
HEADERS = "call.h", "lists.h", "marks.h", "tables.h", "bits.h"
SETTINGS = """
#define SS_USE_SIMD 1
#define SS_USE_MARKS 1
#define SS_USE_GALLOP 1
#define SS_HELPER SS_INLINE
#define count_t uint64_t
"""
COUNTS = """
import json, sandslash_compiler as ss
from core import graphs
from core.whims import IN_BITS, free_of_charge
from sandslash_compiler.planner import context
context.TINY_EDGES, context.THOROUGH_TIERS = 0, ("compile", "interpret")
names = "triangle 4-clique 5-clique 6-clique diamond 4-cycle house 5-cycle 4-wheel".split()
lumpy, dense = graphs.graph_of(graphs.lumpy()), graphs.graph_of(graphs.dense(340, 0.85))
def counts(tier):
    derived = ss.count(names, lumpy, threads=3, tier=tier).values()
    return dict(zip(names, derived)), ss.count("4-clique", dense, threads=3, tier=tier)
assert counts("interpret") == counts("compile")
with free_of_charge(*IN_BITS):
    assert "find_fringe" in ss.explain("subdivided-4-clique", lumpy, tier="interpret")
    fringed = ss.count("subdivided-4-clique", lumpy, threads=3, tier="interpret")
assert fringed == graphs.subdivided_cliques(graphs.lumpy())
print(json.dumps(counts("interpret")))
"""


@pytest.mark.parametrize("flags", PATHS)
def test_each_operation(flags, tmp_path):
    source = (
        SETTINGS + jit.runtime_text(*HEADERS) + Path(__file__).with_name("sets_check.c").read_text()
    )
    build = [
        "cc",
        "-O1",
        "-march=native",
        *flags.split(),
        "-fsanitize=address,undefined",
        "-fno-sanitize-recover=all",
    ]
    subprocess.run(
        [*build, "-pthread", "-xc", "-", "-o", tmp_path / "check"],
        input=source,
        text=True,
        check=True,
    )
    assert (
        subprocess.run([tmp_path / "check"], capture_output=True, text=True).stdout == "all agree\n"
    )


@pytest.mark.parametrize("flags", PATHS)
def test_kernels_on_lists_and_matrices_of_every_width(flags, python):
    derived, dense = json.loads(python(COUNTS, SANDSLASH_CFLAGS=f"-O1 {flags}"))
    assert derived == graphs.known_counts(graphs.lumpy())
    assert dense == graphs.cliques(graphs.dense(340, 0.85), 4)


def test_wide_matrices_of_a_graph_past_the_cache_under_the_sanitizers(sanitized):
    derived, dense = json.loads(sanitized(COUNTS, flags="-O0 -DSS_NEAR_VERTICES=0"))
    assert derived == graphs.known_counts(graphs.lumpy())
    assert dense == graphs.cliques(graphs.dense(340, 0.85), 4)

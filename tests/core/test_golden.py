"""Plans and generated C, held to the files in golden/. `pytest --refresh-golden` rewrites those."""

import re
from pathlib import Path

import pytest

import sandslash_compiler as ss
from sandslash_compiler.analysis.graphlets import numbered_orbits
from sandslash_compiler.backend.emit.files import c_files
from sandslash_compiler.backend.lowering.program import lower
from sandslash_compiler.ir.ops_printer import lowered_text
from sandslash_compiler.ir.printer import pseudo_code
from sandslash_compiler.options import checked_options
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.planner import plan
from sandslash_compiler.planner.query import Query, query_of

GOLDEN = Path(__file__).with_name("golden")
BROOM = "a - b; a - c; a - d; a - e; b - f; b - g"
LABELLED = "a:x - b:y - c:x - d:z - e:y - a; b - d"
LONE = "a - b - c - a; without x { x - a; x - b; x - c }"

# The name of the file, then the job, its patterns and its options.
JOBS = {
    "triangle": ("count", ["triangle"], {}),
    "triangle-no-dag": ("count", ["triangle"], {"disable": "dag"}),
    "4-clique": ("count", ["4-clique"], {}),
    "4-clique-stats": ("count", ["4-clique"], {"stats": True}),
    "7-clique": ("count", ["7-clique"], {}),
    "diamond": ("count", ["diamond"], {}),
    "diamond-no-reuse": ("count", ["diamond"], {"disable": "reuse,lc"}),
    "4-cycle": ("count", ["4-cycle"], {}),
    "4-cycle-induced": ("count", ["a - b - c - d - a; a !- c; b !- d"], {}),
    "4-cycle-searched": ("count", ["a - b - c - d - a; a !- c"], {"disable": "cut"}),
    "5-cycle": ("count", ["5-cycle"], {}),
    "house": ("count", ["house"], {}),
    "4-wheel": ("count", ["4-wheel"], {}),
    "4-wheel-in-lists": ("count", ["4-wheel"], {"disable": "bits,cut"}),
    "broom": ("count", [BROOM], {"disable": "cut"}),
    "12-path": ("count", ["12-path"], {}),
    "indexed": ("count", ["subdivided-4-clique"], {}),
    "several": ("count", ["triangle", "tailed-triangle", "4-path"], {}),
    "feed-forward": ("count", ["a -> b -> c; a -> c"], {}),
    "edge-labels": ("count", ["a -[pp]- b -[pd]-> c"], {}),
    "labelled": ("count", [LABELLED], {"disable": "cut"}),
    "anti-vertex": ("count", [LONE], {}),
    "forced-order": ("count", ["diamond"], {"order": "c a d b"}),
    "list-diamond": ("list", ["diamond"], {}),
    "list-5-clique": ("list", ["5-clique"], {}),
    "list-no-sb": ("list", ["4-cycle"], {"disable": "sb"}),
    "mappings-wedge": ("mappings", ["wedge"], {}),
    "exists-house": ("exists", ["house"], {}),
    "exists-12-clique": ("exists", ["12-clique"], {}),
    "per-vertex-star": ("local", ["5-star"], {"disable": "cut"}),
    "vertex-orbits-4": ("local", "vertex", {}),
    "edge-orbits-4": ("local", "edge", {}),
}


def planned(name):
    job, patterns, keywords = JOBS[name]
    options = checked_options(keywords)
    context = PlanContext.of(options, None, 0)
    vars(context)["has_room_for_index"] = name == "indexed"
    if isinstance(patterns, str):
        queries = [Query(*orbit) for orbit in numbered_orbits(4, patterns)]
    else:
        queries = [
            query_of(pattern, options.order, [(v,) for v in range(pattern.size) if job == "local"])
            for pattern in map(ss.Pattern, patterns)
        ]
    (program,) = plan(job, queries, context).programs
    return program, context


def own_code(file):
    """The kernel and its entry points, without the runtime."""
    _, _, kernel, _, entry_points = re.split(r"/\* ---- .* ---- \*/\n\n", file)
    return kernel + entry_points


@pytest.mark.parametrize("name", JOBS)
def test_the_plan_and_its_c(name, request):
    program, context = planned(name)
    loops = [line for nest in program.nests for line in (f"# {nest.purpose}", *pseudo_code(nest))]
    lowered = lower(program, context)
    texts = {
        ".plan": "\n".join([*loops, "", *lowered_text(lowered), ""]),
        ".c": "".join(map(own_code, c_files(lowered))),
    }
    for suffix, text in texts.items():
        path = GOLDEN / (name + suffix)
        if request.config.getoption("--refresh-golden"):
            path.write_text(text)
        assert text == path.read_text(), "if the change is meant, run pytest --refresh-golden"

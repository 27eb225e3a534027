"""Every argument of the command, once. `commands.py` says which command takes which."""

from argparse import ArgumentTypeError
from typing import Any

from sandslash_compiler.options import OPTIMISATIONS, ORIENTATIONS, TIERS


def _whole(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a whole number, such as 4, not '{text}'") from None


def _support(text: str) -> int | str:
    try:
        return text if "%" in text else int(text)
    except ValueError:
        raise ArgumentTypeError(
            f"expected a whole number, such as 30, or a share, such as 10%, not '{text}'"
        ) from None


def _seconds(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a number of seconds, not '{text}'") from None


def _share(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a share, such as 0.05 or 5%, not '{text}'") from None


def _switch(help: str, **more: Any) -> dict[str, Any]:
    return {"action": "store_true", "help": help, **more}


def _value(metavar: str, help: str, **more: Any) -> dict[str, Any]:
    return {"metavar": metavar, "help": help, **more}


def _meaning(induced: bool, help: str) -> dict[str, Any]:
    return {"action": "store_const", "const": induced, "dest": "induced", "help": help}


# What argparse's `add_argument` takes. Further spellings follow the first, after a space.
ARGUMENTS: dict[str, dict[str, Any]] = {
    "pattern": _value(
        "PATTERN", "a built-in name, a .pat file, a small graph file, or a body such as 'a-b-c-a'"
    ),
    "program": _value("SPEC.pat", "a file of patterns and jobs"),
    "size": _value("K", "the number of vertices", type=_whole),
    "graph": _value("GRAPH", "a graph file in any usual format, or - for standard input"),
    "sample_graph": _value(
        "GRAPH", "the graph to plan for (default: a skewed sparse one)", nargs="?"
    ),
    "target": _value("OUT.ssg", "the file to write"),
    "action": _value("info|clear", "describe the cache, or empty it"),
    # The question
    "--induced": _meaning(True, "allow no further edges among the matched vertices"),
    "--non-induced": _meaning(False, "allow further edges among the matched vertices"),
    "--mappings": _switch("take every automorphic image of a match, and not just one"),
    "--per": _value("vertex|edge|graph", "give a row for each vertex, each edge or each graph"),
    "--bare": _switch("save no attributes and no repeated rows, which only conditions use"),
    "--each": _switch("count the patterns one at a time, each with the whole of --timeout"),
    "--limit": _value("N", "stop after N matches, or cliques", type=_whole),
    "--labelled --labeled": _switch("give a row for each labelled motif that occurs"),
    "--sides": _switch("give a row for each motif of a two-mode graph, with its sides told apart"),
    "--disconnected": _switch("include the triads that are not connected: 003, 012 and 102"),
    "--random": _value(
        "N", "compare with N random networks that have the same degrees", type=_whole
    ),
    "--estimate": _value(
        "E", "estimate to within this relative error, such as 0.05, at 95%% confidence", type=_share
    ),
    "--sample": _value("N", "list N distinct matches, drawn uniformly", type=_whole),
    "--seed": _value("S", "the seed of the random numbers (default: a new one)", type=_whole),
    "--switches": _value(
        "Q", "switches to try for each edge of a random network (default: 20)", type=_whole
    ),
    "--min-support": _value(
        "S",
        "the least support of a frequent pattern: a number, or a share such as 10%%",
        type=_support,
    ),
    "--top": _value("K", "only the K most frequent patterns", type=_whole),
    "--closed": _switch("leave out each pattern that is in a larger one with the same support"),
    "--with-graphs": _switch("name the graphs of a collection that hold each pattern"),
    "--max-edges": _value("K", "the most edges in a pattern (default: no bound)", type=_whole),
    "--edge-labels": _switch("tell patterns apart by the labels of their edges too"),
    "--maximal": _switch("leave out each frequent pattern, or clique, that is in a larger one"),
    "--maximum": _switch("find one largest clique"),
    "--min-size": _value("K", "leave out cliques of fewer than K vertices", type=_whole),
    "--list": _switch("give the maximal cliques themselves, as CSV; -o does too", dest="listing"),
    "--job": _value("count|list|exists", "what the kernel does (default: count)", default="count"),
    "--main": _switch("make a whole program, which reads an edge list"),
    "--pattern": _value("NAME", "pick one from a file with several", dest="pattern_name"),
    "--pattern-format": _value(
        "NAME", "how the pattern file is written: pat, edges, tve, peregrine"
    ),
    "--set": _value("NAME=VALUE", "a parameter or array for C hooks", action="append", default=[]),
    "--allow-c": _switch("accept a .pat file with C hooks, which run with your rights"),
    # Conditions
    "--where": _value("TEXT", "a condition, such as 'edge.weight >= 5'", action="append"),
    "--through": _value(
        "ID", "only matches that hold this vertex, or any of several", action="append"
    ),
    "--events": _switch("take each row of the edge list as an edge of its own"),
    "--show": _value("A.X,...", "attributes to list beside the ids", action="append"),
    # Reading the graph
    "--directed": _switch("keep the directions of arcs; implied by a pattern with arrows"),
    "--format": _value("NAME", "the graph's format, if not the one that is detected"),
    "--columns": _value("A,B", "the columns that hold an edge's ends, by name or from 1"),
    "--labels": _value("FILE", "vertex labels, from a table whose first column is the id"),
    "--label-column": _value("NAME", "the column or attribute that holds vertex labels"),
    "--edge-label-column": _value("NAME", "the column or attribute that holds edge labels"),
    "--graph-column": _value("NAME", "make a collection: this column names each edge's graph"),
    "--attributes": _value("FILE", "vertex attributes, from a table whose first column is the id"),
    "--edge-attributes": _value("A,B", "names for the further columns of a list without a header"),
    "--encoding": _value("NAME", "the graph's text encoding, if not the one that is detected"),
    # Output
    "--output -o": _value("FILE", "write to FILE, in the format that its ending names"),
    "--json": _switch("print one JSON object, and nothing else, on standard output"),
    "--plot": _value("FILE", "draw a picture in FILE: .png, .svg or .pdf (needs matplotlib)"),
    "--stats": _switch("report the embeddings visited at each level, and the time of each phase"),
    # Planning and running
    "--disable": _value(
        "NAME,...", f"switch optimisations off: {' '.join(OPTIMISATIONS)}", action="append"
    ),
    "--order": _value("A,B,...", "force the order in which the pattern's vertices are matched"),
    "--orientation": _value("|".join(ORIENTATIONS), "how vertices are ranked (default: degree)"),
    "--tier": _value("|".join(TIERS), "interpret the plan, compile it, or take the quicker way"),
    "--threads": _value(
        "N", "default: OMP_NUM_THREADS, else the CPUs that may be used", type=_whole
    ),
    "--timeout": _value("SECONDS", "give up after this long, with exit status 3", type=_seconds),
    "--checkpoint": _value("FILE", "save progress in FILE, and resume from it"),
    "--scheduler": _value("ADDRESS", "run on the Dask cluster that has this scheduler"),
}

GROUPS = {
    "conditions": "--where --through --events --show",
    "reading the graph": "--directed --format --columns --labels --label-column "
    "--edge-label-column --graph-column --attributes --edge-attributes --encoding",
    "output": "--output --json --plot --stats",
    "planning (no answer changes)": "--disable --order --orientation --tier",
    "running": "--threads --timeout --checkpoint --scheduler",
}

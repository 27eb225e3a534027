"""The commands: what each takes, what it does, and an example or two."""

from typing import NamedTuple

from sandslash_compiler.cli.flags import GROUPS


class Command(NamedTuple):
    """One command. By default it runs the kind of job that has its name."""

    summary: str
    arguments: str
    examples: tuple[str, ...]
    handler: str = "questions:ask"  # module:function in this package, imported when it runs


_READING = f"{GROUPS['reading the graph']} --json --threads --timeout"
_PLANNING = GROUPS["planning (no answer changes)"].replace("--order", "")
_CONDITIONS = "--where --through --events"
_MINING = f"{_CONDITIONS} {_READING} {_PLANNING} {GROUPS['running']} --stats"
_RANDOM = "--random --estimate --seed --switches"
_PATTERN = "--induced --non-induced --pattern --pattern-format --allow-c --order"

COMMANDS = {
    "count": Command(
        "count the matches of a pattern",
        f"pattern graph --mappings --each --per {_RANDOM} --output --plot {_PATTERN} {_MINING}",
        (
            "count 5-clique friends.txt",
            "count 'a-b-c-d-a; a !- c' friends.txt",
            "count 'a:sales - b - c:design' friends.txt --labels teams.csv",
            "count triangle friends.txt --where 'vertex.degree >= 10' --through 7",
            "count 8-cycle friends.txt --estimate 0.02",
            "count triangle friends.txt --per vertex -o triangles.csv",
        ),
    ),
    "list": Command(
        "list the matches of a pattern, as CSV",
        f"pattern graph --mappings --limit --sample --seed --show --output {_PATTERN} {_MINING}",
        ("list 'a -> b -> c; a -> c' genes.csv --limit 10", "list 4-clique friends.txt -o k4.csv"),
    ),
    "exists": Command(
        "say whether a pattern occurs; the exit status is 1 if it does not",
        f"pattern graph {_PATTERN} {_MINING}",
        ("exists 14-clique friends.txt",),
    ),
    "motifs": Command(
        "count every connected motif of K vertices, induced by default",
        f"size graph --induced --non-induced --labelled --sides --disconnected --per {_RANDOM} "
        f"--output --plot {_MINING}",
        (
            "motifs 4 friends.txt --plot census.png",
            "motifs 3 genes.csv --directed --random 1000 --plot profile.png",
        ),
    ),
    "orbits": Command(
        "give the graphlet degree vector of each vertex or edge, as CSV",
        f"size graph --per --output {_MINING}",
        ("orbits 5 friends.txt -o orbits.csv", "orbits 4 friends.txt --per edge"),
    ),
    "graphlets": Command(
        "say which graphlet, and which role in it, each column of orbits counts",
        "size --per --json",
        ("graphlets 6", "graphlets 4 --per edge"),
        handler="graphlets:graphlets",
    ),
    "cliques": Command(
        "count the cliques of every size, or the maximal ones, or find a largest",
        f"graph --maximal --maximum --min-size --list --limit --output {_MINING}",
        (
            "cliques friends.txt",
            "cliques friends.txt --maximal --min-size 5 -o cliques.csv",
            "cliques friends.txt --maximum",
        ),
    ),
    "fsm": Command(
        "find the frequent labelled patterns",
        "graph --min-support --top --max-edges --edge-labels --closed --maximal --with-graphs "
        f"--output --plot {_MINING}",
        (
            "fsm proteins.lg --min-support 30 --max-edges 3",
            "fsm proteins.lg --min-support 30 --max-edges 3 --maximal -o found.pat",
        ),
    ),
    "run": Command(
        "run the jobs of a .pat file",
        f"program graph --allow-c --set {_MINING}",
        ("run tour.pat friends.txt",),
        handler="questions:run",
    ),
    "compile": Command(
        "write the C for a pattern",
        f"pattern --job --main --output {_PATTERN} {_CONDITIONS} --directed --json --disable "
        "--orientation --threads --timeout",
        ("compile diamond", "compile 4-cycle --main -o cycles.c"),
        handler="plans:compile_to_c",
    ),
    "explain": Command(
        "show the plan for a pattern, and the reasons for it",
        f"pattern sample_graph --job --estimate --plot "
        f"{_PATTERN} {_CONDITIONS} {_READING} {_PLANNING}",
        ("explain house", "explain house friends.txt --job list --plot order.png"),
        handler="plans:explain",
    ),
    "info": Command(
        "describe a graph", f"graph {_READING}", ("info proteins.lg",), handler="graphs:info"
    ),
    "convert": Command(
        "save a graph in a form that opens at once",
        f"graph target --where --bare {_READING}",
        ("convert friends.txt friends.ssg --labels teams.csv",),
        handler="graphs:convert",
    ),
    "cache": Command(
        "describe or empty the kernel cache",
        "action --json",
        ("cache info", "cache clear"),
        handler="cache:cache",
    ),
}

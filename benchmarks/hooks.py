"""Time the low-level API: what local counting gains, and what a hook that accepts all costs."""

import argparse
import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

MOTIFS = Path(__file__).parents[1] / "examples" / "low_level" / "motifs4.pat"
PATTERNS = ("triangle", "4-clique", "diamond", "4-cycle")
ENOUGH_SECONDS = 5  # of mining, after which a comparison is not repeated


def mine(words: Sequence[object], graph: Path) -> tuple[float, list[int]]:
    command = [sys.executable, "-m", "sandslash_compiler", *map(str, words), str(graph), "--json"]
    command += "--tier", "compile"  # as hooks always are
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    report = json.loads(done.stdout)
    (job,) = report.get("jobs", [report])
    return job["seconds"]["mine"], sorted(result["count"] for result in job["results"])


def compare(name: str, hooked: Sequence[object], plain: Sequence[object], graph: Path) -> str:
    """The two take turns, so that a change in the machine's load falls on both."""
    times: list[tuple[float, float]] = []
    while len(times) < 15 and sum(map(sum, times)) < ENOUGH_SECONDS:
        (ours, answer), (theirs, expected) = mine(hooked, graph), mine(plain, graph)
        if answer != expected:
            sys.exit(f"{name}: the hooks gave {answer}, and the plain search {expected}")
        times.append((ours, theirs))
    ours, theirs = map(min, zip(*times, strict=True))
    return f"| {name} | {ours:.3g} | {theirs:.3g} | {ours / theirs:.3g} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.hooks", description=__doc__)
    parser.add_argument("graph", type=Path)
    parser.add_argument("--only", choices=["motifs", "accept"], help="one of the two comparisons")
    options = parser.parse_args()
    print("| task | with hooks, s | without, s | ratio |\n| --- | --: | --: | --: |")
    run = ["run", "--allow-c"]
    if options.only != "accept":
        enumeration = ["motifs", "--disable", "lc", 4]
        print(compare("4-motifs by local counting", [*run, MOTIFS], enumeration, options.graph))
    for pattern in PATTERNS if options.only != "motifs" else ():
        search = f"search all on {pattern} {{ any_order; to_add %{{ return true; %}} }}"
        same_plan = ["count", "--disable", "lc,pivot", pattern]
        print(compare(f"{pattern}, accepting all", [*run, search], same_plan, options.graph))


if __name__ == "__main__":
    main()

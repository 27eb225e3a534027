"""The command that says what each column of `orbits` counts."""

import csv
import sys
from argparse import Namespace

from sandslash_compiler.cli.destinations import print_json
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.jobs.orbits import Orbits


def graphlets(arguments: Namespace) -> None:
    """Prints each orbit's graphlet, and one vertex or edge of it that is in the orbit."""
    job = Orbits(arguments.size, arguments.per or "vertex")
    header = ["column", "graphlet", *(["vertex"] if job.per == "vertex" else ["source", "target"])]
    rows = [
        [column, _edges(graphlet), *member] for column, (graphlet, member) in job.legend().items()
    ]
    if arguments.json:
        print_json({"orbits": [dict(zip(header, row, strict=True)) for row in rows]})
    else:
        csv.writer(sys.stdout, lineterminator="\n").writerows([header, *rows])


def _edges(graphlet: Pattern) -> str:
    return "; ".join("-".join(graphlet.vertices[v] for v in edge.pair) for edge in graphlet.edges)

"""Where the command's output goes. Each place is checked before any long work starts."""

import json
import os
import time
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from sandslash_compiler.errors import InputError
from sandslash_compiler.jobs.base import EncodedList

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph


def check_destinations(arguments: Namespace, table: bool = False) -> None:
    """Refuses an output path that cannot be written, or that is also an input.

    `table` says that the answer is CSV, which cannot share standard output with JSON.
    """
    if arguments.json and (arguments.output == "-" or (table and arguments.output is None)):
        raise InputError("--json keeps standard output for itself; name a file with -o FILE")
    inputs = [arguments.graph, arguments.sample_graph, arguments.pattern]
    inputs += arguments.labels, arguments.attributes
    for path in (arguments.output, arguments.plot, arguments.target):
        if path not in (None, "-"):
            _check_path(path, [each for each in inputs if each and os.path.isfile(each)])
    if arguments.plot is not None:
        from sandslash_compiler.display.plots import check_plottable

        check_plottable(arguments.plot)


def check_answer_format(path: str, table: bool) -> None:
    """Refuses a file ending that cannot hold the answer.

    An answer that is no `table` has a row for each pattern, which holds text.
    """
    from sandslash_compiler.io.writers import check_table_name

    if not table and path.lower().endswith(".npy"):
        raise InputError(f"{path}: .npy cannot hold the patterns' names; write .csv or .parquet")
    if table or not path.lower().endswith(".pat"):
        check_table_name(path)


def check_ids_fit(path: str | None, graph: "Graph") -> None:
    """Refuses a .npy file for a graph whose ids are not integers."""
    if path and path.lower().endswith(".npy"):
        from sandslash_compiler.io.writers.binary import for_npy

        for_npy(path, graph.ids)


def print_json(record: dict[str, Any]) -> None:
    """Prints one JSON object on standard output."""
    _print_object(record)
    print()


def _print_object(record: dict[str, Any]) -> float:
    """Gives the seconds spent on long lists. They count as writing, so `seconds` comes last."""
    spent = 0.0
    for position, key in enumerate(sorted(record, key=lambda key: key == "seconds")):
        value = record[key]
        print(", " if position else "{", json.dumps(key), ": ", sep="", end="")
        if isinstance(value, EncodedList):
            spent += _print_list(value)
        elif key == "jobs":
            for number, job in enumerate(value):
                print(end=", " if number else "[")
                spent += _print_object(job)
            print(end="]" if value else "[]")
        elif key == "seconds" and spent:
            print(json.dumps({**value, "write": value["write"] + spent}), end="")
        else:
            print(json.dumps(value), end="")
    print(end="}")
    return spent


def _print_list(items: EncodedList) -> float:
    began = time.perf_counter()
    print(end="[")
    for number, batch in enumerate(items.batches):
        print(", " if number else "", ", ".join(batch), sep="", end="")
    print(end="]", flush=True)
    return time.perf_counter() - began


def _check_path(path: str, inputs: list[str]) -> None:
    folder = os.path.dirname(path) or "."
    if not path or os.path.isdir(path):
        raise InputError(f"'{path}' cannot be written: give the name of a file, not of a folder")
    if not os.path.isdir(folder):
        raise InputError(f"{path}: cannot be written: there is no folder {folder}")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"{path}: cannot be written: permission is denied")
    if os.path.isfile(path) and any(os.path.samefile(path, each) for each in inputs):
        raise InputError(f"{path}: this is also an input, and would be lost; choose another name")

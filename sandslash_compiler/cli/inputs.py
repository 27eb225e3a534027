"""From the command's arguments to patterns, options and a graph."""

import os
from argparse import Namespace

from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import builtin
from sandslash_compiler.frontend.jobs import Program
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.resolve import one_pattern, patterns_of, resolve
from sandslash_compiler.graph import Graph
from sandslash_compiler.io.reading import read_graph
from sandslash_compiler.options import Keywords, Options, checked_options
from sandslash_compiler.runtime import Executor

NO_FILE = Program((), ())  # for the commands that take no pattern


def program_of(arguments: Namespace) -> Program:
    graph = arguments.graph or arguments.sample
    swapped = graph and not os.path.exists(graph) and os.path.isfile(arguments.pattern)
    if swapped and (builtin.lookup(graph) or " - " in graph or "->" in graph) and "." not in graph:
        raise InputError(f"{graph}: no such file; the pattern comes first, and then the graph")
    return resolve(arguments.pattern, arguments.pattern_format, bool(arguments.directed))


def chosen(program: Program, arguments: Namespace, several: bool) -> tuple[Pattern, ...]:
    """The file's patterns, or just one, with the meaning that the flags give them."""
    patterns = patterns_of(program)
    if arguments.pattern_name is not None or not (several and patterns):
        patterns = (one_pattern(program, arguments.pattern_name, "pick one with --pattern NAME"),)
    return tuple(pattern.replace(induced=arguments.induced) for pattern in patterns)


def settings(arguments: Namespace, program: Program = NO_FILE) -> tuple[bool, Options]:
    """Whether directions were asked for, and the options. Flags overrule a file's options."""
    flags = {name: getattr(arguments, name, None) for name in Keywords.__annotations__}
    flags["disable"] = arguments.disable and ",".join(arguments.disable)
    directed, keywords = program.overruled(arguments.directed or None, flags)
    return bool(directed), checked_options(keywords)


def load(path: str, arguments: Namespace, directed: bool, ex: Executor) -> Graph:
    with ex.phase("load"):
        return read_graph(
            path,
            directed=directed,
            format=arguments.format,
            columns=arguments.columns,
            labels=arguments.labels,
            label_column=arguments.label_column,
            edge_label_column=arguments.edge_label_column,
            encoding=arguments.encoding,
            threads=ex.threads,
        )


def hook_values(arguments: Namespace) -> dict[str, str]:
    values = {}
    for assignment in arguments.set or ():
        name, equals, values[name] = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, not '{assignment}'")
    return values

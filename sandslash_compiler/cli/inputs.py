"""From the command's arguments to patterns, settings, options and a graph."""

import os
from argparse import Namespace
from typing import Any

from sandslash_compiler.cli.flags import GROUPS
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import builtin
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.resolve import one_pattern, patterns_of, resolve
from sandslash_compiler.frontend.statements import PatternFile
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.files import completed
from sandslash_compiler.jobs.kinds import settings_of
from sandslash_compiler.jobs.session import Session
from sandslash_compiler.options import Keywords, Options, checked_options

NO_FILE = PatternFile()  # for the commands that take no pattern


def pattern_file(arguments: Namespace) -> PatternFile:
    """What PATTERN names. A file with a faulty job is refused, even where no job of it will run."""
    graph = arguments.graph or arguments.sample_graph
    swapped = graph and not os.path.exists(graph) and os.path.isfile(arguments.pattern)
    if swapped and (builtin.lookup(graph) or " - " in graph or "->" in graph) and "." not in graph:
        raise InputError(f"{graph}: no such file; the pattern comes first, and then the graph")
    file = resolve(arguments.pattern, arguments.pattern_format, bool(arguments.directed))
    return completed(file)


def chosen(file: PatternFile, arguments: Namespace, several: bool) -> tuple[Pattern, ...]:
    """The file's patterns, or the one that --pattern picks, or its only one."""
    patterns = patterns_of(file)
    if arguments.pattern_name is not None or not (several and patterns):
        return (one_pattern(file, arguments.pattern_name, "pick one with --pattern NAME"),)
    return patterns


def job_settings(kind: str, arguments: Namespace) -> dict[str, Any]:
    """The flags that were given and that have the name of a setting of this kind of job."""
    flags = {name: getattr(arguments, name, None) for name in settings_of(kind)}
    return {name: value for name, value in flags.items() if value is not None}


def conditions(arguments: Namespace) -> dict[str, Any]:
    """Those of --where, --through and --events that were given."""
    flags = {name: getattr(arguments, name) for name in ("where", "through", "events")}
    return {name: value for name, value in flags.items() if value}


def settings(arguments: Namespace, file: PatternFile = NO_FILE) -> tuple[bool, Options]:
    """Whether directions were asked for, and the options. Flags overrule a file's options."""
    flags = {name: getattr(arguments, name, None) for name in Keywords.__annotations__}
    flags["disable"] = arguments.disable and ",".join(arguments.disable)
    directed, keywords = file.overruled(arguments.directed or None, flags)
    return bool(directed), checked_options(keywords)


def load(session: Session, path: str, arguments: Namespace, directed: bool) -> Graph:
    """Loads the graph. Each flag for reading it is the keyword of `read_graph` of the same name."""
    names = (flag[2:].replace("-", "_") for flag in GROUPS["reading the graph"].split())
    reading = {name: getattr(arguments, name) for name in names if name != "directed"}
    return session.load(path, directed, **reading)


def hook_values(arguments: Namespace) -> dict[str, str]:
    """The names and values that --set gave."""
    values = {}
    for assignment in arguments.set or ():
        name, equals, values[name] = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, not '{assignment}'")
    return values

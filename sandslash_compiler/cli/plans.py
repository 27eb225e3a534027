"""The commands that show a plan or its C, and run nothing."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from sandslash_compiler.analysis.motifs import connected_motifs
from sandslash_compiler.checks import choice
from sandslash_compiler.cli import inputs
from sandslash_compiler.cli.destinations import check_destinations, print_json
from sandslash_compiler.engines.nests import report
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import jobs
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.resolve import patterns_of
from sandslash_compiler.io.writers import atomic_file
from sandslash_compiler.notes import note
from sandslash_compiler.results.records import graph_record
from sandslash_compiler.runtime import Executor

if TYPE_CHECKING:
    from sandslash_compiler.frontend.search import Search

_LARGEST_CENSUS = {False: 5, True: 3}  # without and with directions: 21 and 13 motifs


def compile_to_c(arguments: Namespace) -> None:
    program, searches, patterns = _subjects(arguments)
    directed, options = inputs.settings(arguments, program)
    with Executor(options) as ex, ex.phase("compile"):
        if not searches:
            source = report.c_source(patterns, arguments.job, options, arguments.main, directed)
        elif arguments.main:
            raise InputError("--main is not for a search with hooks; run it with 'sandslash run'")
        elif len(searches) > 1:
            names = ", ".join(str(search.name) for search in searches)
            raise InputError(f"the file has several searches ({names}); pick one with --pattern")
        else:
            from sandslash_compiler import hooks as hooked

            source = hooked.c_source(searches[0], options)
    if arguments.output not in (None, "-"):
        with ex.phase("write"), atomic_file(arguments.output) as file:
            file.write(source.encode())
    elif not arguments.json:
        print(source, end="")
    if arguments.json:
        print_json({"source": source, "seconds": ex.seconds})


def explain(arguments: Namespace) -> None:
    program, searches, patterns = _subjects(arguments)
    directed, options = inputs.settings(arguments, program)
    if arguments.plot is not None and len(patterns) != 1:
        raise InputError("--plot draws one pattern; pick it with --pattern NAME")
    record: dict[str, Any] = {}
    with Executor(options) as ex:
        graph = None
        if arguments.sample is not None:
            arrows = jobs.have_arrows([*searches, jobs.Count(tuple(patterns))])
            graph = inputs.load(arguments.sample, arguments, directed or arrows, ex)
            record["graph"] = graph_record(graph)
        if searches:
            from sandslash_compiler import hooks as hooked

            text = "\n\n".join(hooked.explain(search, graph, ex) for search in searches)
        else:
            text = report.explain(patterns, arguments.job, graph, ex)
        if arguments.plot is not None:
            from sandslash_compiler.display.plots import plot

            order = report.matching_order(patterns[0], options, arguments.job, graph)
            plot(patterns[0], arguments.plot, order=order)
    if arguments.json:
        print_json({**record, "explanation": text, "seconds": ex.seconds})
    else:
        print(text.rstrip("\n"))


def _subjects(arguments: Namespace) -> tuple[jobs.Program, list[Search], list[Pattern]]:
    """A file's searches if it has any, else its patterns. --pattern picks one of either."""
    check_destinations(arguments)
    job = choice("job", arguments.job, jobs.EXPLAINED)
    program = inputs.program_of(arguments)
    searches = [s for s in jobs.searches(program.jobs) if arguments.pattern_name in (None, s.name)]
    if searches:
        return program, searches, []
    if not patterns_of(program):
        program = replace(program, patterns=_motifs(program, arguments))
    return program, [], list(inputs.chosen(program, arguments, several=job == "count"))


def _motifs(program: jobs.Program, arguments: Namespace) -> tuple[Pattern, ...]:
    """The patterns that the file's censuses count."""
    directed, _ = inputs.settings(arguments, program)
    largest = _LARGEST_CENSUS[directed]
    motifs: list[Pattern] = []
    for job in program.jobs:
        if isinstance(job, jobs.Motifs):
            if job.labelled or job.size > largest:
                raise InputError(
                    f"only {'a directed' if directed else 'a'} census of up to {largest} vertices "
                    "without labels can be shown; name its patterns, or use 'sandslash run'"
                )
            motifs += (m.replace(induced=job.induced) for m in connected_motifs(job.size, directed))
    if motifs:
        note("the census is shown as a set of patterns; a run may visit every subgraph instead")
    return tuple(dict.fromkeys(motifs))

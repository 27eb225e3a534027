"""The commands that show a plan or its C, and run nothing."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace

from sandslash_compiler.checks import choice
from sandslash_compiler.cli import inputs
from sandslash_compiler.cli.destinations import check_destinations, print_json
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.resolve import patterns_of
from sandslash_compiler.frontend.statements import PatternFile
from sandslash_compiler.io.writers import atomic_file
from sandslash_compiler.jobs.base import Job, Record
from sandslash_compiler.jobs.census import Motifs
from sandslash_compiler.jobs.explicit import MODES, ExplicitJob
from sandslash_compiler.jobs.files import jobs_of, jobs_on, takes_several
from sandslash_compiler.jobs.hooked import HookedJob
from sandslash_compiler.jobs.session import Session
from sandslash_compiler.notes import note
from sandslash_compiler.results.records import graph_record

_LARGEST_CENSUS = {False: 5, True: 3}  # without and with directions: 21 and 13 motifs


def compile_to_c(arguments: Namespace) -> None:
    """Writes the C of one job."""
    file, jobs = _jobs(arguments)
    directed, options = inputs.settings(arguments, file)
    if len(jobs) > 1:
        names = ", ".join(str(job.search.name) for job in jobs if isinstance(job, HookedJob))
        raise InputError(f"the file has several searches ({names}); pick one with --pattern")
    with Session(jobs, options) as session:
        source = session.source(jobs[0], arguments.main, directed)
    if arguments.output not in (None, "-"):
        with session.ex.phase("write"), atomic_file(arguments.output) as output:
            output.write(source.encode())
    elif not arguments.json:
        print(source, end="")
    if arguments.json:
        print_json({"source": source, "seconds": session.ex.seconds})


def explain(arguments: Namespace) -> None:
    """Prints the plan of each job, for the graph if one is given."""
    file, jobs = _jobs(arguments)
    directed, options = inputs.settings(arguments, file)
    one_pattern = isinstance(jobs[0], ExplicitJob) and len(jobs[0].patterns) == 1
    if arguments.plot is not None and not one_pattern:
        raise InputError("--plot draws one pattern; pick it with --pattern NAME")
    record: Record = {}
    with Session(jobs, options) as session:
        graph = None
        if arguments.sample_graph is not None:
            graph = inputs.load(session, arguments.sample_graph, arguments, directed)
            record["graph"] = graph_record(graph)
        text = "\n\n".join(map(session.explain, jobs))
        if arguments.plot is not None:
            from sandslash_compiler.display.plots import plot
            from sandslash_compiler.engines.nests.report import matching_order

            (pattern,) = jobs[0].patterns
            order = matching_order(pattern, options, arguments.job, graph)
            plot(pattern, arguments.plot, order=order)
    if arguments.json:
        print_json({**record, "explanation": text, "seconds": session.ex.seconds})
    else:
        print(text.rstrip("\n"))


def _jobs(arguments: Namespace) -> tuple[PatternFile, list[Job]]:
    """A file's searches if it has any, else a job on its patterns. --pattern picks either."""
    check_destinations(arguments)
    kind = choice("job", arguments.job, MODES)
    file = inputs.pattern_file(arguments)
    hooked = (job for job in jobs_of(file) if isinstance(job, HookedJob))
    if picked := [job for job in hooked if arguments.pattern_name in (None, job.search.name)]:
        if inputs.conditions(arguments):
            raise InputError("a search with hooks takes no --where, --through or --events")
        return file, list(picked)
    if not patterns_of(file):
        file = replace(file, patterns=_motifs(file, arguments))
    patterns = inputs.chosen(file, arguments, takes_several(kind))
    return file, jobs_on(kind, patterns, **inputs.job_settings(kind, arguments))


def _motifs(file: PatternFile, arguments: Namespace) -> tuple[Pattern, ...]:
    """The patterns that the file's censuses count."""
    directed, _ = inputs.settings(arguments, file)
    largest = _LARGEST_CENSUS[directed]
    motifs: list[Pattern] = []
    for job in jobs_of(file):
        if isinstance(job, Motifs):
            if job.labelled or job.size > largest:
                raise InputError(
                    f"only {'a directed' if directed else 'a'} census of up to {largest} vertices "
                    "without labels can be shown; name its patterns, or use 'sandslash run'"
                )
            motifs += job.connected(directed)
    if motifs:
        note("the census is shown as a set of patterns; a run may visit every subgraph instead")
    return tuple(dict.fromkeys(motifs))

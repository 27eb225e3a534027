"""The commands that mine a graph. Each makes jobs of its arguments, and has them answered."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from sandslash_compiler.api.perform import check_searches, perform, seen_by
from sandslash_compiler.cli import inputs
from sandslash_compiler.cli.answers import is_table, present
from sandslash_compiler.cli.destinations import (
    check_answer_format,
    check_destinations,
    check_ids_fit,
    print_json,
)
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import jobs
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.resolve import resolve
from sandslash_compiler.graph import Graph
from sandslash_compiler.notes import remark
from sandslash_compiler.results.records import graph_record
from sandslash_compiler.results.stats import stats_text
from sandslash_compiler.runtime import Executor

NONE_FOUND = 1


def count(arguments: Namespace) -> None:
    program, patterns = _patterns(arguments, several=True)
    if arguments.per is None:
        _ask(jobs.Count(patterns, arguments.mappings), arguments, program)
    elif arguments.plot is not None:
        raise InputError("--plot draws totals, and so does not go with --per")
    else:
        _ask(jobs.LocalCount(patterns, arguments.per, arguments.mappings), arguments, program)


def listing(arguments: Namespace) -> None:
    program, (pattern,) = _patterns(arguments, several=False)
    job = jobs.listing_to(arguments.output, pattern, arguments.mappings, arguments.limit)
    _ask(job, arguments, program)


def exists(arguments: Namespace) -> int:
    program, (pattern,) = _patterns(arguments, several=False)
    return 0 if _ask(jobs.Exists((pattern,)), arguments, program)["exists"] else NONE_FOUND


def motifs(arguments: Namespace) -> None:
    _ask(jobs.Motifs(arguments.size, arguments.induced is not False, arguments.labelled), arguments)


def orbits(arguments: Namespace) -> None:
    _ask(jobs.Orbits(arguments.size, arguments.per or "vertex"), arguments)


def cliques(arguments: Namespace) -> None:
    _ask(jobs.Cliques(), arguments)


def frequent(arguments: Namespace) -> None:
    job = jobs.Frequent(
        arguments.min_support, arguments.max_edges, arguments.edge_labels, arguments.maximal
    )
    _ask(job, arguments)


def run(arguments: Namespace) -> None:
    program = resolve(arguments.program)
    whole, records = _answer(program.jobs, arguments, program)
    if arguments.json:
        print_json({**whole, "jobs": records})


def _patterns(arguments: Namespace, several: bool) -> tuple[jobs.Program, tuple[Pattern, ...]]:
    program = inputs.program_of(arguments)
    check_searches(program.jobs, arguments.allow_c, {})
    if jobs.searches(program.jobs) and arguments.pattern_name is None:
        raise InputError(
            f"{arguments.pattern}: only 'sandslash run' applies this file's hooks; "
            "to use a pattern of it without them, pass --pattern NAME"
        )
    return program, inputs.chosen(program, arguments, several)


def _ask(
    job: jobs.Job, arguments: Namespace, program: jobs.Program = inputs.NO_FILE
) -> dict[str, Any]:
    if not isinstance(job, jobs.PartListing):
        check_destinations(arguments, table=is_table(job))
        if arguments.output is not None:
            check_answer_format(arguments.output, is_table(job))
    _, (record,) = _answer([job], arguments, program)
    if arguments.json:
        print_json(record)
    return record


def _answer(
    asked: Sequence[jobs.Job], arguments: Namespace, program: jobs.Program
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The JSON records of the whole run and of each job. Without --json it prints the answers."""
    directed, options = inputs.settings(arguments, program)
    values = inputs.hook_values(arguments)
    check_searches(asked, options.allow_c, values)
    records: list[dict[str, Any]] = []
    with Executor(options) as ex:
        loaded = inputs.load(arguments.graph, arguments, directed or jobs.have_arrows(asked), ex)
        graph = loaded.with_directions(directed)
        check_ids_fit(arguments.output, graph)
        if options.checkpoint:
            ex.identify(graph, jobs.identity(asked, directed))
        for job in asked:
            if records and not arguments.json:
                print()
            records.append(_record(job, graph, ex, arguments, values, records))
    return {"graph": graph_record(loaded), "seconds": ex.seconds}, records


def _record(
    job: jobs.Job,
    graph: Graph,
    ex: Executor,
    arguments: Namespace,
    values: dict[str, str],
    earlier: list[dict[str, Any]],
) -> dict[str, Any]:
    seen, first_search = seen_by(job, graph), len(ex.stats)
    result = perform(job, graph, ex, values)
    with ex.phase("write"):
        record = {"graph": graph_record(seen), **present(job, result, seen, arguments)}
    record["seconds"] = {
        phase: max(0.0, total - sum(each["seconds"][phase] for each in earlier))
        for phase, total in ex.seconds.items()
    }
    if arguments.stats:
        record["stats"] = ex.stats[first_search:]
        times = ", ".join(f"{phase} {spent:.3f} s" for phase, spent in record["seconds"].items())
        report = f"\n{stats_text(record['stats'])}\nTime: {times}"
        if not arguments.json:
            (remark if is_table(job) else print)(report)
    return record

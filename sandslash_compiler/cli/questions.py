"""The commands that mine a graph. Each makes jobs of its arguments, and has them answered."""

from argparse import Namespace
from collections.abc import Sequence

from sandslash_compiler.cli import inputs
from sandslash_compiler.cli.answers import present
from sandslash_compiler.cli.destinations import (
    check_answer_format,
    check_destinations,
    check_ids_fit,
    print_json,
)
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.resolve import resolve
from sandslash_compiler.frontend.statements import PatternFile
from sandslash_compiler.jobs.base import Job, Record
from sandslash_compiler.jobs.dispatch import seen_by
from sandslash_compiler.jobs.files import jobs_of, takes_several
from sandslash_compiler.jobs.kinds import maker
from sandslash_compiler.jobs.session import Session
from sandslash_compiler.notes import remark
from sandslash_compiler.results.records import graph_record
from sandslash_compiler.results.stats import stats_text


def ask(arguments: Namespace) -> int:
    """Runs the kind of job that has the command's name, and gives the exit status."""
    file, job = _job(arguments)
    _check_output(job, arguments)
    directed, options = inputs.settings(arguments, file)
    with Session([job], options) as session:
        check_ids_fit(arguments.output, inputs.load(session, arguments.graph, arguments, directed))
        record, status = _answer(job, session, arguments, earlier=[])
    if arguments.json:
        print_json(record)
    return status


def run(arguments: Namespace) -> None:
    """Runs the jobs of a `.pat` file, in order."""
    from sandslash_compiler.jobs.hooked import check_searches

    file, values = resolve(arguments.program), inputs.hook_values(arguments)
    jobs = jobs_of(file, values, **inputs.conditions(arguments))
    directed, options = inputs.settings(arguments, file)
    check_searches(jobs, options.allow_c, values)
    records: list[Record] = []
    with Session(jobs, options) as session:
        loaded = inputs.load(session, arguments.graph, arguments, directed)
        for job in jobs:
            if records and not arguments.json:
                print()
            records.append(_answer(job, session, arguments, records)[0])
    if arguments.json:
        print_json({"graph": graph_record(loaded), "seconds": session.ex.seconds, "jobs": records})


def _job(arguments: Namespace) -> tuple[PatternFile, Job]:
    kind, file = arguments.command, inputs.NO_FILE
    subjects: Sequence[object] = [] if arguments.size is None else [arguments.size]
    if arguments.pattern is not None:
        file = inputs.pattern_file(arguments)
        if file.searches:
            _refuse_to_skip_hooks(file, arguments)
        subjects = inputs.chosen(file, arguments, takes_several(kind))
    settings = inputs.job_settings(kind, arguments)
    if settings.get("each") and arguments.plot is not None:
        raise InputError("--plot draws totals that are counted together; leave out --each")
    plain_count = kind == "count" and settings.keys().isdisjoint(("per", "random", "estimate"))
    if file.is_query_set and plain_count and arguments.plot is None:
        settings["each"] = True
    job = maker(kind)(*subjects, **settings)
    return file, job.written_to(arguments.output) if arguments.output else job


def _refuse_to_skip_hooks(file: PatternFile, arguments: Namespace) -> None:
    from sandslash_compiler.jobs.hooked import check_searches

    check_searches(jobs_of(file), arguments.allow_c, {})
    if arguments.pattern_name is None:
        raise InputError(
            f"{arguments.pattern}: only 'sandslash run' applies this file's hooks; "
            "to use a pattern of it without them, pass --pattern NAME"
        )


def _check_output(job: Job, arguments: Namespace) -> None:
    if job.form == "files":
        return
    table = job.form == "table"
    if arguments.plot is not None and (table or not job.plots):
        raise InputError("--plot draws exact totals, and so does not go with --per or --estimate")
    check_destinations(arguments, table)
    if arguments.output is not None:
        check_answer_format(arguments.output, table)


def _answer(
    job: Job, session: Session, arguments: Namespace, earlier: list[Record]
) -> tuple[Record, int]:
    """A job's JSON record, and its exit status. Without --json it prints the answer."""
    assert session.graph is not None
    ex = session.ex
    first_search, first_tier = len(ex.stats), len(ex.tiers)
    answer = session.answer(job)
    with ex.phase("write"):
        record: Record = {"graph": graph_record(seen_by(job, session.graph))}
        record |= present(job, answer, arguments)
    record["seconds"] = {
        phase: max(0.0, total - sum(each["seconds"][phase] for each in earlier))
        for phase, total in ex.seconds.items()
    }
    if arguments.stats:
        record["stats"], record["tiers"] = ex.stats[first_search:], ex.tiers[first_tier:]
        times = ", ".join(f"{phase} {spent:.3f} s" for phase, spent in record["seconds"].items())
        report = f"\n{stats_text(record['stats'], record['tiers'])}\nTime: {times}"
        if not arguments.json:
            (remark if job.form == "table" else print)(report)
    return record, answer.exit_status

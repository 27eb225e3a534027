"""Shows an answer: as text for people, as CSV, or as part of a JSON object."""

from argparse import Namespace

import numpy as np

from sandslash_compiler.jobs.base import Answer, Job, Record
from sandslash_compiler.notes import remark


def present(job: Job, answer: Answer, arguments: Namespace) -> Record:
    """Writes any files. With --json it gives the answer's keys, and else it prints the answer."""
    if job.form == "table":
        return _table(answer, arguments)
    if arguments.json or arguments.plot is not None:
        answer.whole()  # it is read twice, or must not be printed in part
    if job.form == "text" and arguments.output is not None:
        _save(answer, arguments.output)
    elif not arguments.json:
        for paragraph in answer.paragraphs():
            print(paragraph, flush=True)
    if arguments.plot is not None:
        answer.plot(arguments.plot)
    return answer.record() if arguments.json else {}


def _table(answer: Answer, arguments: Namespace) -> Record:
    header, batches = answer.table()
    record: Record = {"meaning": answer.meaning, "columns": list(header), **answer.details}
    if arguments.json and arguments.output is None:  # a job of `run`, which has no -o
        sides = (np.column_stack([part.astype(object) for part in batch]) for batch in batches)
        return {**record, "rows": [row for side in sides for row in side.tolist()]}
    return {**record, "output": arguments.output, "rows_written": _save(answer, arguments.output)}


def _save(answer: Answer, path: str | None) -> int:
    rows = answer.save(path)
    where = "" if path in (None, "-") else f" in {path}"
    remark(f"{answer.meaning}: {rows:,} {'row' if rows == 1 else 'rows'}{where}")
    return rows

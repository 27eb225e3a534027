"""How each kind of answer is shown: as a table for people, as CSV, or as part of a JSON object."""

from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sandslash_compiler.display.tables import printable, text_table
from sandslash_compiler.frontend import jobs
from sandslash_compiler.graph import Graph
from sandslash_compiler.notes import remark
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.local import LocalCounts
from sandslash_compiler.results.meanings import meaning_for, unit
from sandslash_compiler.results.records import pattern_record

Record = dict[str, Any]


def is_table(job: jobs.Job) -> bool:
    """Whether the job's answer is CSV."""
    return isinstance(job, jobs.Listing | jobs.LocalCount | jobs.Orbits)


def present(job: jobs.Job, result: Any, graph: Graph, arguments: Namespace) -> Record:
    """Writes any files. With --json it gives the answer's keys, and else it prints the answer."""
    if isinstance(result, Counts):
        return _counts(result, arguments)
    if isinstance(result, LocalCounts):
        header = [*result.id_columns, *result.columns]
        return _table(header, [(result.ids, result.counts)], result.meaning, arguments)
    record: Record
    match job:
        case jobs.Listing(patterns=(pattern,)):
            about = meaning_for(unit(job.mappings), [pattern], graph.directed)
            return _table(pattern.vertices, ((batch,) for batch in result), about, arguments)
        case jobs.PartListing(patterns=(pattern,)):
            about = meaning_for(unit(job.mappings), [pattern], graph.directed)
            text = f"{about}: part files in {job.folder}: {len(result):,}"
            record = {"meaning": about, "parts": [str(path) for path in result]}
        case jobs.Exists(patterns=(pattern,)):
            about = meaning_for("existence", [pattern], graph.directed)
            verdict = "yes, it occurs" if result else "no, it does not occur"
            text = f"{about}\n{printable(pattern.name or str(pattern))}: {verdict}"
            record = {"meaning": about, "exists": result, "pattern": pattern_record(pattern)}
        case jobs.Cliques():
            about = "Cliques of every size (each once); undirected"
            text = f"{about}\n{text_table(['vertices', 'count'], list(result.items()))}"
            rows = [{"name": f"{k}-clique", "size": k, "count": n} for k, n in result.items()]
            record = {"meaning": about, "results": rows}
        case _:
            text, record = str(result), result.record()
    if not arguments.json:
        print(text, flush=True)
    return record


def _counts(counts: Counts, arguments: Namespace) -> Record:
    if not arguments.json and arguments.output is None:
        print(counts, flush=True)
    if arguments.output is not None:
        _save(counts, arguments.output)
        remark(f"{counts.meaning}: {_written(len(counts.rows), arguments.output)}")
    if arguments.plot is not None:
        from sandslash_compiler.display.plots import plot

        plot(counts, arguments.plot)
    if not arguments.json:
        return {}
    with_labels = counts.measure == "support"
    rows = [{**pattern_record(p, with_labels), counts.measure: value} for p, value in counts.rows]
    return {"meaning": counts.meaning, "results": rows}


def _save(counts: Counts, path: str) -> None:
    from sandslash_compiler.io.writers import atomic_file, write_table

    if not path.lower().endswith(".pat"):
        cells = [[pattern.name or "", str(pattern), value] for pattern, value in counts.rows]
        write_table(path, ["name", "pattern", counts.measure], [np.array(cells, dtype=object)])
        return
    with atomic_file(path) as file:
        for number, (pattern, value) in enumerate(counts.rows, 1):
            named = pattern.replace(name=pattern.name or f"p{number}")
            file.write(f"{named.to_text()}  # {counts.measure} {value}\n".encode())


def _table(
    header: Sequence[str], batches: Iterable[Sequence[Any]], about: str, arguments: Namespace
) -> Record:
    from sandslash_compiler.io.writers import write_table

    record: Record = {"meaning": about, "columns": list(header)}
    if arguments.json and arguments.output is None:  # a job of `run`, which has no -o
        sides = (np.column_stack([part.astype(object) for part in batch]) for batch in batches)
        return {**record, "rows": [row for side in sides for row in side.tolist()]}
    written = write_table(arguments.output, header, batches)
    remark(f"{about}: {_written(written, arguments.output)}")
    return {**record, "output": arguments.output, "rows_written": written}


def _written(rows: int, path: str | None) -> str:
    return f"{rows:,} row{'s' * (rows != 1)}" + ("" if path in (None, "-") else f" in {path}")

"""A listing as a folder of part files, which a cluster's workers write themselves."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from sandslash_compiler.engines.nests.listing import lister
from sandslash_compiler.frontend.jobs import PartListing
from sandslash_compiler.graph import Graph
from sandslash_compiler.io.writers import write_table
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array


def write_parts(job: PartListing, graph: Graph, ex: Executor) -> list[Path]:
    (pattern,) = job.patterns
    stage, graph, names = lister(pattern, graph, ex, job.mappings)
    write = partial(_write_part, pattern.vertices, names)
    return ex.write_parts(stage, graph, job.folder, ".csv", write)


def _write_part(
    header: Sequence[str], names: Array | None, batches: Iterator[Array], path: Path
) -> None:
    write_table(path, header, (batch if names is None else names[batch] for batch in batches))

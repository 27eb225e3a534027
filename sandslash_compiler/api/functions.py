"""One function for each question.

A `pattern` is a `Pattern` or anything that it takes. A `graph` is a `Graph`, a path, or an object
of networkx, scipy, igraph, pandas or numpy. `directed=None` leaves the graph as it is.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Unpack, cast

import numpy as np

from sandslash_compiler.api.perform import check_searches, perform
from sandslash_compiler.api.session import answer, batches, session, takes_options
from sandslash_compiler.checks import brief, choice, flag
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import jobs
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.resolve import resolve
from sandslash_compiler.frontend.spec import as_patterns, is_several
from sandslash_compiler.options import Keywords, checked_options
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.local import LocalCounts
from sandslash_compiler.runtime.stage import Array


@takes_options
def count(
    pattern: Any,
    graph: Any,
    *,
    induced: bool | None = None,
    mappings: bool = False,
    per: str | None = None,
    directed: bool | None = None,
    **options: Unpack[Keywords],
) -> Any:
    """The number of matches, as an exact integer.

    A list of patterns is planned together, and gives `Counts`. With `per="vertex"` or
    `per="edge"` the answer is `LocalCounts`. `induced=None` leaves it to each pattern.
    """
    pattern = list(pattern) if isinstance(pattern, Iterator) else pattern
    patterns = tuple(each.replace(induced=induced) for each in as_patterns(pattern))
    if not patterns:
        raise InputError("there is no pattern to count; give one, such as 'triangle'")
    if per is not None:
        return answer(jobs.LocalCount(patterns, per, mappings), graph, directed, options)
    counts = answer(jobs.Count(patterns, mappings), graph, directed, options)
    return counts if is_several(pattern) else counts[patterns[0]]


@takes_options
def matches(
    pattern: Any,
    graph: Any,
    *,
    induced: bool | None = None,
    mappings: bool = False,
    limit: int | None = None,
    directed: bool | None = None,
    **options: Unpack[Keywords],
) -> Iterator[Array]:
    """Batches of matches: arrays of the graph's ids, with a column for each pattern vertex.

    Memory stays bounded, and the search stops when the iterator is closed or dropped.
    """
    job = jobs.Listing((Pattern(pattern, induced=induced),), mappings, limit)
    return batches(job, graph, directed, options)


@takes_options
def write_matches(
    pattern: Any,
    graph: Any,
    path: str | os.PathLike[str],
    *,
    induced: bool | None = None,
    mappings: bool = False,
    limit: int | None = None,
    directed: bool | None = None,
    **options: Unpack[Keywords],
) -> list[Path]:
    """Writes the matches in the format that the path's ending names, and gives the files.

    A folder gets CSV part files, which a cluster's workers write themselves.
    """
    from sandslash_compiler.io.writers import write_table

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"write_matches takes a path, not {brief(path)}")
    job = jobs.listing_to(os.fspath(path), Pattern(pattern, induced=induced), mappings, limit)
    if isinstance(job, jobs.PartListing):
        return list(answer(job, graph, directed, options))
    write_table(path, job.patterns[0].vertices, batches(job, graph, directed, options))
    return [Path(path)]


@takes_options
def exists(
    pattern: Any,
    graph: Any,
    *,
    induced: bool | None = None,
    directed: bool | None = None,
    **options: Unpack[Keywords],
) -> bool:
    """Whether there is a match. The search ends at the first."""
    job = jobs.Exists((Pattern(pattern, induced=induced),))
    return bool(answer(job, graph, directed, options))


@takes_options
def motifs(
    k: int,
    graph: Any,
    *,
    induced: bool = True,
    labelled: bool = False,
    directed: bool | None = None,
    **options: Unpack[Keywords],
) -> Counts:
    """The count of every connected motif of `k` vertices, or of each labelled one that occurs."""
    return cast(Counts, answer(jobs.Motifs(k, induced, labelled), graph, directed, options))


@takes_options
def orbits(k: int, graph: Any, *, per: str = "vertex", **options: Unpack[Keywords]) -> LocalCounts:
    """Graphlet degree vectors, for graphlets of up to `k` vertices, numbered as ORCA does."""
    return cast(LocalCounts, answer(jobs.Orbits(k, per), graph, False, options))


@takes_options
def cliques(graph: Any, **options: Unpack[Keywords]) -> dict[int, int]:
    """The number of cliques of each size, up to the largest, from one search."""
    return dict(answer(jobs.Cliques(), graph, False, options))


@takes_options
def frequent(
    graph: Any,
    min_support: int,
    max_edges: int | None = None,
    *,
    edge_labels: bool = False,
    maximal: bool = False,
    directed: bool | None = None,
    **options: Unpack[Keywords],
) -> Counts:
    """Every connected labelled pattern whose minimum-image support is at least `min_support`."""
    job = jobs.Frequent(min_support, max_edges, edge_labels, maximal)
    return cast(Counts, answer(job, graph, directed, options))


@takes_options
def run(
    program: str | os.PathLike[str],
    graph: Any,
    *,
    values: Mapping[str, Any] | None = None,
    directed: bool | None = None,
    **options: Unpack[Keywords],
) -> list[Any]:
    """The answer to each job of a `.pat` file, or of such text. A listing gives one array."""
    if not isinstance(program, str | os.PathLike):
        raise InputError(f"run takes a .pat file or its text, not {brief(program)}")
    parsed = resolve(program)
    directed, keywords = parsed.overruled(directed, options)
    values = {} if values is None else values
    check_searches(parsed.jobs, checked_options(keywords).allow_c, values)
    with session(graph, parsed.jobs, directed, keywords) as (loaded, ex):
        answers = []
        for job in parsed.jobs:
            result = perform(job, loaded, ex, values)
            if isinstance(job, jobs.Listing):
                nothing = np.empty((0, job.patterns[0].size), loaded.ids.dtype)
                result = np.concatenate([nothing, *result])
            answers.append(result)
        return answers


@takes_options
def explain(
    pattern: Any,
    graph: Any = None,
    *,
    induced: bool | None = None,
    job: str = "count",
    directed: bool | None = None,
    **options: Unpack[Keywords],
) -> str:
    """How the job would be done, and why. With a graph, the plan is the one for that graph."""
    from sandslash_compiler.engines.nests import report
    from sandslash_compiler.runtime import Executor

    patterns = [each.replace(induced=induced) for each in as_patterns(pattern)]
    choice("job", job, jobs.EXPLAINED)
    if not patterns:
        raise InputError("there is no pattern to explain; give one, such as 'triangle'")
    if graph is None:
        if directed is not None:
            flag("directed", directed)
        with Executor(checked_options(options)) as ex:
            return report.explain(patterns, job, None, ex)
    with session(graph, [jobs.Count(tuple(patterns))], directed, options) as (loaded, ex):
        return report.explain(patterns, job, loaded, ex)

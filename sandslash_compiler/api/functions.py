"""One function for each question.

A `pattern` is a `Pattern` or anything that it takes. A `graph` is a `Graph`, a path, or an object
of networkx, scipy, igraph, pandas or numpy. `directed=None` leaves the graph as it is.
`where` is a condition on attributes or a list of them, `through` the id of a vertex that a match
must hold or a list of which it must hold one, and `events` takes each row as an edge of its own.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack, cast

from sandslash_compiler.api.session import answer, session_on, takes_options
from sandslash_compiler.checks import brief, choice, flag, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.resolve import patterns_of, resolve
from sandslash_compiler.frontend.spec import as_patterns, is_several
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.explicit import MODES
from sandslash_compiler.jobs.files import jobs_of, jobs_on
from sandslash_compiler.jobs.kinds import maker
from sandslash_compiler.jobs.session import Session
from sandslash_compiler.options import Keywords, checked_options
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.local import LocalCounts
from sandslash_compiler.runtime.stage import Array

if TYPE_CHECKING:
    from sandslash_compiler.results.frequent import FrequentPatterns
    from sandslash_compiler.results.significance import Significance

Where = str | Iterable[str] | None


@takes_options
def count(
    pattern: Any,
    graph: Any,
    *,
    induced: bool | None = None,
    mappings: bool = False,
    per: str | None = None,
    each: bool = False,
    directed: bool | None = None,
    where: Where = None,
    through: Any = None,
    events: bool = False,
    **options: Unpack[Keywords],
) -> Any:
    """The number of matches, as an exact integer.

    A list of patterns is planned together, and gives `Counts`. With `per` "vertex", "edge" or
    "graph" the answer is `LocalCounts`. `induced=None` leaves it to each pattern.
    With `each`, the patterns of a list, a file or a folder are counted one at a time, each with the
    whole `timeout`, and the answer is a list of `(name, total, status, seconds, pattern)`.
    """
    if each is True and isinstance(pattern, str | os.PathLike):
        pattern = patterns_of(resolve(pattern))
    pattern = list(pattern) if isinstance(pattern, Iterator) else pattern
    job = maker("count")(
        *_some_patterns(pattern, "count"),
        induced=induced,
        mappings=mappings,
        per=per,
        each=each,
        where=where,
        through=through,
        events=events,
    )
    if each:
        with session_on(graph, [job], directed, options) as session:
            return session.answer(job).whole()
    counts = answer(job, graph, directed, options)
    alone = isinstance(counts, Counts) and not is_several(pattern)
    return counts.rows[0][1] if alone else counts


@takes_options
def matches(
    pattern: Any,
    graph: Any,
    *,
    induced: bool | None = None,
    mappings: bool = False,
    limit: int | None = None,
    sample: int | None = None,
    seed: int | None = None,
    directed: bool | None = None,
    where: Where = None,
    through: Any = None,
    events: bool = False,
    show: str | Iterable[str] | None = None,
    **options: Unpack[Keywords],
) -> Iterator[Array]:
    """Batches of matches: arrays of the graph's ids, with a column for each pattern vertex.

    Memory stays bounded, and the search stops when the iterator is closed or dropped.
    `sample` asks for so many distinct matches, drawn uniformly. Further columns hold, with
    `events`, the number of each edge's row, and then the attributes that `show` names.
    """
    job = maker("list")(
        Pattern(pattern),
        induced=induced,
        mappings=mappings,
        limit=limit,
        sample=sample,
        seed=seed,
        where=where,
        through=through,
        events=events,
        show=show,
    )
    return cast(Iterator[Array], answer(job, graph, directed, options))


@takes_options
def write_matches(
    pattern: Any,
    graph: Any,
    path: str | os.PathLike[str],
    *,
    induced: bool | None = None,
    mappings: bool = False,
    limit: int | None = None,
    sample: int | None = None,
    seed: int | None = None,
    directed: bool | None = None,
    where: Where = None,
    through: Any = None,
    events: bool = False,
    show: str | Iterable[str] | None = None,
    **options: Unpack[Keywords],
) -> list[Path]:
    """Writes the matches in the format that the path's ending names, and gives the files.

    A folder gets CSV part files, which a cluster's workers write themselves.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"write_matches takes a path, not {brief(path)}")
    job = maker("list")(
        Pattern(pattern),
        induced=induced,
        mappings=mappings,
        limit=limit,
        sample=sample,
        seed=seed,
        where=where,
        through=through,
        events=events,
        show=show,
    )
    job = job.written_to(os.fspath(path))
    with session_on(graph, [job], directed, options) as session:
        listed = session.answer(job)
        if job.form == "files":
            return list(listed.value)
        listed.save(os.fspath(path))
    return [Path(path)]


@takes_options
def exists(
    pattern: Any,
    graph: Any,
    *,
    induced: bool | None = None,
    directed: bool | None = None,
    where: Where = None,
    through: Any = None,
    events: bool = False,
    **options: Unpack[Keywords],
) -> bool:
    """Whether there is a match. The search ends at the first."""
    job = maker("exists")(
        Pattern(pattern), induced=induced, where=where, through=through, events=events
    )
    return bool(answer(job, graph, directed, options))


@takes_options
def motifs(
    k: int,
    graph: Any,
    *,
    induced: bool = True,
    labelled: bool = False,
    sides: bool = False,
    disconnected: bool = False,
    per: str | None = None,
    directed: bool | None = None,
    where: Where = None,
    through: Any = None,
    events: bool = False,
    **options: Unpack[Keywords],
) -> Any:
    """The count of every connected motif of `k` vertices, or of each labelled one that occurs.

    `sides` labels a two-mode graph by its sides. `disconnected` completes the census of triads.
    The answer is `Counts`, or with `per="graph"` `LocalCounts` with a row for each graph.
    """
    job = maker("motifs")(
        k,
        induced=induced,
        labelled=labelled,
        sides=sides,
        disconnected=disconnected,
        per=per,
        where=where,
        through=through,
        events=events,
    )
    return answer(job, graph, directed, options)


@takes_options
def estimate(
    subject: Any,
    graph: Any,
    error: float = 0.05,
    *,
    seed: int | None = None,
    induced: bool | None = None,
    mappings: bool = False,
    directed: bool | None = None,
    where: Where = None,
    through: Any = None,
    events: bool = False,
    **options: Unpack[Keywords],
) -> Any:
    """An `Estimate` of a pattern's matches, whose 95% interval reaches `error` times it each way.

    A list of patterns, or the size of a census as for `motifs`, gives `Estimates`.
    """
    if error is None:
        raise InputError("an estimate needs a relative error, such as 0.05; count is exact")
    settings = {
        "estimate": error,
        "seed": seed,
        "where": where,
        "through": through,
        "events": events,
    }
    subject = list(subject) if isinstance(subject, Iterator) else subject
    job = _count_or_census(subject, induced, mappings, settings)
    found = answer(job, graph, directed, options)
    return found if isinstance(subject, Integral) or is_several(subject) else found.rows[0][1]


@takes_options
def significance(
    subject: Any,
    graph: Any,
    random: int = 1000,
    *,
    seed: int | None = None,
    switches: int | None = None,
    induced: bool | None = None,
    mappings: bool = False,
    labelled: bool = False,
    sides: bool = False,
    disconnected: bool = False,
    directed: bool | None = None,
    where: Where = None,
    **options: Unpack[Keywords],
) -> Significance:
    """Each count beside its mean, z-score and p-values in `random` networks of the same degrees.

    `subject` is a size, as for `motifs`, or a pattern or a list of them, as for `count`.
    """
    whole_number("the number of random networks", random, least=1)
    settings: dict[str, Any] = {"random": random, "seed": seed, "switches": switches}
    settings["where"] = where
    census = {"labelled": labelled, "sides": sides, "disconnected": disconnected}
    job = _count_or_census(subject, induced, mappings, settings, **census)
    return cast("Significance", answer(job, graph, directed, options))


@takes_options
def orbits(
    k: int,
    graph: Any,
    *,
    per: str = "vertex",
    directed: bool = False,
    where: Where = None,
    **options: Unpack[Keywords],
) -> LocalCounts:
    """Graphlet degree vectors, for graphlets of up to `k` vertices, numbered as ORCA does.

    `k` is at most 6, and `graphlets` says what each column counts.
    Directions count only with `directed=True`, and the orbits are then named by mfinder's ids.
    """
    return cast(
        LocalCounts, answer(maker("orbits")(k, per=per, where=where), graph, directed, options)
    )


def graphlets(k: int, *, per: str = "vertex") -> dict[str, tuple[Pattern, tuple[str, ...]]]:
    """For each column of `orbits`, its graphlet and the names of a vertex or an edge's ends."""
    from sandslash_compiler.jobs.orbits import Orbits

    return Orbits(k, per).legend()


@takes_options
def cliques(
    graph: Any,
    *,
    maximal: bool = False,
    maximum: bool = False,
    min_size: int | None = None,
    listing: bool = False,
    limit: int | None = None,
    where: Where = None,
    **options: Unpack[Keywords],
) -> Any:
    """A dict with the number of cliques of each size, or with `maximal` of the maximal ones.

    `listing` or `limit` gives those themselves, as an iterator of lists of ids. With `maximum` the
    answer is the list of the ids in one largest clique.
    """
    job = maker("cliques")(
        maximal=maximal,
        maximum=maximum,
        min_size=min_size,
        listing=listing,
        limit=limit,
        where=where,
    )
    return answer(job, graph, False, options)


@takes_options
def frequent(
    graph: Any,
    min_support: int | str | None = None,
    max_edges: int | None = None,
    *,
    edge_labels: bool = False,
    maximal: bool = False,
    closed: bool = False,
    top: int | None = None,
    with_graphs: bool = False,
    directed: bool | None = None,
    where: Where = None,
    **options: Unpack[Keywords],
) -> FrequentPatterns:
    """Every connected labelled pattern whose support is at least `min_support`, or the `top` ones.

    The support is minimum-image in one graph. In a collection it is the number of graphs that hold
    the pattern, and `with_graphs` keeps which they are. `min_support` may be a share, as in "10%".
    """
    job = maker("fsm")(
        min_support=min_support,
        max_edges=max_edges,
        edge_labels=edge_labels,
        maximal=maximal,
        closed=closed,
        top=top,
        with_graphs=with_graphs,
        where=where,
    )
    return cast("FrequentPatterns", answer(job, graph, directed, options))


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
    from sandslash_compiler.jobs.hooked import check_searches

    if not isinstance(program, str | os.PathLike):
        raise InputError(f"run takes a .pat file or its text, not {brief(program)}")
    file, values = resolve(program), {} if values is None else values
    directed, keywords = file.overruled(directed, options)
    jobs = jobs_of(file, values)
    check_searches(jobs, checked_options(keywords).allow_c, values)
    with session_on(graph, jobs, directed, keywords) as session:
        return [session.answer(job).whole() for job in jobs]


@takes_options
def explain(
    pattern: Any,
    graph: Any = None,
    *,
    induced: bool | None = None,
    job: str = "count",
    directed: bool | None = None,
    where: Where = None,
    through: Any = None,
    events: bool = False,
    **options: Unpack[Keywords],
) -> str:
    """How the job would be done, and why. With a graph, the plan is the one for that graph."""
    patterns, kind = _some_patterns(pattern, "explain"), choice("job", job, MODES)
    jobs = jobs_on(kind, patterns, induced=induced, where=where, through=through, events=events)
    with Session(jobs, checked_options(options)) as session:
        if graph is not None:
            session.load(graph, directed)
        elif directed is not None:
            flag("directed", directed)
        return "\n".join(map(session.explain, jobs))


def _count_or_census(
    subject: Any, induced: bool | None, mappings: bool, settings: Mapping[str, Any], **census: bool
) -> Job:
    """The census of a size, or the count of a pattern or of a list of them."""
    if isinstance(subject, Integral):
        if mappings:
            raise InputError("a census counts matches; mappings=True is for patterns")
        return maker("motifs")(subject, induced=induced is None or induced, **census, **settings)
    if any(census.values()):
        raise InputError("labelled, sides and disconnected are for a census; give a size")
    patterns = _some_patterns(subject, "count")
    return maker("count")(*patterns, induced=induced, mappings=mappings, **settings)


def _some_patterns(given: Any, verb: str) -> tuple[Pattern, ...]:
    if not (patterns := as_patterns(given)):
        raise InputError(f"there is no pattern to {verb}; give one, such as 'triangle'")
    return patterns

"""One job of each kind, each as a function from options to an answer that can be compared."""

from functools import cache
from pathlib import Path

import sandslash_compiler as ss
from sandslash_compiler.engines.nests.running import triangle_index
from sandslash_compiler.ir.steps import RuntimeSettings
from sandslash_compiler.options import checked_options
from sandslash_compiler.runtime import Executor

EXAMPLES = Path(__file__).parents[2] / "examples"
FRIENDS = EXAMPLES / "graphs" / "friends.txt"


@cache
def friends():
    return ss.read_graph(FRIENDS)


@cache
def proteins():
    return ss.read_graph(EXAMPLES / "graphs" / "proteins.lg")


@cache
def genes():
    return ss.read_graph(EXAMPLES / "graphs" / "genes.csv", directed=True)


@cache
def dense():
    return ss.Graph.from_edges([(u, v) for u in range(60) for v in range(u) if (u * v + u) % 17])


@cache
def molecules():
    return ss.read_graph(EXAMPLES / "graphs" / "molecules.lg")


@cache
def grid():
    across = [(v, v + 1) for v in range(25) if v % 5 < 4]
    return ss.Graph.from_edges([*across, *((v, v + 5) for v in range(20))])


def sorted_rows(batches):
    return sorted(row for batch in batches for row in batch.tolist())


def by_hooks(name, **options):
    [found] = ss.run(EXAMPLES / "low_level" / name, friends(), allow_c=True, **options)
    return found


def by_edges(**options):
    return dict(ss.compile(ss.Spec(max_size=2), **options).run(proteins()))


def by_domains(**options):
    hooks = ss.Hooks(
        get_domains="for (int i = 0; i < size(); i++) add_to_domain(i, vertex(i), 1);",
        measure_domains="support_t n = 0; for_each(v, domain(0)) n += v * share(0, v); return n;",
    )
    return dict(ss.compile(ss.Spec(max_size=2, hooks=hooks), **options).run(grid()))


def index_of_triangles(**options):
    """Made directly, as no plan for a graph this small is sure to want it."""
    with Executor(checked_options(options)) as executor:
        executor.identify(friends(), "index")
        index = triangle_index(friends(), RuntimeSettings(), executor)
    return [array.tolist() for array in index.values()]


JOBS = {
    "count": lambda **options: ss.count("house", friends(), **options),
    "census": lambda **options: dict(ss.motifs(4, friends(), **options)),
    "labelled": lambda **options: dict(ss.motifs(3, proteins(), labelled=True, **options)),
    "local": lambda **options: ss.orbits(4, friends(), **options).counts.tolist(),
    "list": lambda **options: sorted_rows(ss.matches("4-clique", friends(), **options)),
    "exists": lambda **options: ss.exists("4-clique", friends(), **options),
    "frequent": lambda **options: dict(ss.frequent(proteins(), 12, 3, **options)),
    "through": lambda **options: ss.count(
        "4-cycle", friends(), where="a.degree < c.degree", through=range(40), **options
    ),
    "hooks": lambda **options: dict(by_hooks("motifs3.pat", **options)),
    "domains": by_domains,
    "edge by edge": by_edges,
    "visits": lambda **options: dict(
        ss.motifs(3, proteins(), labelled=True, disable="lc", **options)
    ),
    "per edge": lambda **options: ss.orbits(4, friends(), per="edge", **options).counts.tolist(),
    "biclique": lambda **options: ss.count("2-3-biclique", friends(), **options),
    "clique sizes": lambda **options: ss.cliques(friends(), **options),
    "maximal": lambda **options: ss.cliques(friends(), maximal=True, **options),
    "maximum": lambda **options: len(ss.cliques(friends(), maximum=True, **options)),
    "maximal listed": lambda **options: sorted(
        map(sorted, ss.cliques(friends(), maximal=True, listing=True, **options))
    ),
    "random censuses": lambda **options: ss.significance(3, genes(), 40, seed=1, **options).scores,
    "random networks": lambda **options: (
        ss.significance("a -> b - c", genes(), 4, seed=1, **options).scores
    ),
    "directed orbits": lambda **options: ss.orbits(
        4, genes(), directed=True, **options
    ).counts.tolist(),
    "estimate": lambda **options: ss.estimate("9-cycle", friends(), 0.2, seed=1, **options),
    "estimated cliques": lambda **options: ss.estimate("9-clique", dense(), 0.2, seed=1, **options),
    "sample": lambda **options: sorted_rows(
        ss.matches("7-path", friends(), sample=50, seed=1, **options)
    ),
    "maximal patterns": lambda **options: dict(
        ss.frequent(proteins(), 12, 2, maximal=True, **options)
    ),
    "frequent in graphs": lambda **options: dict(
        ss.frequent(molecules(), 10, edge_labels=True, closed=True, **options)
    ),
    "per graph": lambda **options: ss.count(
        ["house", "6-cycle"], molecules(), per="graph", **options
    ).counts.tolist(),
    "census per graph": lambda **options: [
        ss.motifs(4, molecules(), per="graph", disable=off, **options).counts.tolist()
        for off in (None, "lc")
    ],
    "large count": lambda **options: ss.count("12-cycle", grid(), **options),
    "large list": lambda **options: sorted_rows(ss.matches("12-cycle", grid(), **options)),
    "large exists": lambda **options: [
        ss.exists("12-cycle", grid(), disable=off, **options) for off in (None, "restart")
    ],
    "triangle index": index_of_triangles,
}
NEED_A_COMPILER = {"hooks", "domains"}


@cache
def expected(name):
    answer = JOBS[name](threads=1)
    assert answer
    return answer

"""One random pattern with random conditions, through every kind of job, against brute force."""

import random
from collections import Counter

import numpy as np
from core import oracle as plain
from core.forced import FEATURES, forcing, in_tier

from conditions import oracle
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.jobs.dispatch import dispatch
from sandslash_compiler.jobs.kinds import maker
from sandslash_compiler.options import Options

JOBS = ("count", "mappings", "exists", "list", "vertex", "edge")


def trial(seed, way="searched", tier="interpret", disable=(), jobs=JOBS, sizes=(2, 5)):
    """Gives the number of mappings, so that a test can tell that it has seen some."""
    rng, searched = random.Random(seed), way == "searched"
    features = [f for f in FEATURES if rng.random() < 0.25 and (searched or f != "without")]
    size = rng.randint(*sizes)
    while len((bare := plain.random_pattern(rng, size, features)).edges) > 6:
        pass  # brute force would have too many choices of rows
    world = oracle.random_world(rng, 8 if size < 5 else 7, rng.choice([0.6, 0.9]))
    conditions, symmetries = _symmetric_conditions(rng, bare, world, searched)
    pattern = bare.replace(
        where=[oracle.written(each, bare.vertices, rng) for each in conditions],
        events=searched and len(bare.edges) < 6 and rng.random() < 0.4,
    )
    due = oracle.choices(bare, conditions, world)
    group = automorphism_count(pattern)
    about = f"seed {seed}: {pattern!r}"
    assert group % len(symmetries) == 0, about
    options = Options(
        rng.choice([1, 3]), frozenset(disable), orientation=rng.choice(["degree", "core"])
    )
    graph = world.as_graph(pattern.directed)
    with (
        forcing(way, seed, rng.random() < 0.3, rng.random() < 0.3),
        in_tier(tier, options, rng) as ex,
    ):

        def ask(kind, **settings):
            return dispatch(maker(kind)(pattern, **settings), graph, ex).whole()

        for job in jobs:
            if searched or job in ("count", "vertex", "edge"):
                _check(job, ask, pattern, world, due, symmetries, about)
    return len(due)


def _symmetric_conditions(rng, pattern, world, joint):
    """Some conditions and their images under the powers of one automorphism; and those powers."""
    step = rng.choice([*plain.automorphisms(pattern)[:1], rng.choice(plain.automorphisms(pattern))])
    powers = [step]
    while (power := tuple(step[v] for v in powers[-1])) != step:
        powers.append(power)
    some = [
        oracle.random_condition(rng, pattern, world.graph.size, joint)
        for _ in range(rng.randint(1, 3 if len(powers) == 1 else 2))
    ]
    conditions = dict.fromkeys(oracle.moved(each, new, pattern) for each in some for new in powers)
    return rng.sample(list(conditions), len(conditions)), powers


def _check(job, ask, pattern, world, due, symmetries, about):
    weights = Counter({image: len(rows) if pattern.events else 1 for image, rows in due.items()})
    group, size = automorphism_count(pattern), pattern.size
    if job == "count":
        assert ask("count").rows[0][1] * group == weights.total(), about
    elif job == "exists":
        assert ask("exists") == bool(due), about
    elif job == "mappings":
        rows = [tuple(row) for row in ask("list", mappings=True).tolist()]
        with_rows = [(*image, *(r + 1 for r in each)) for image in due for each in due[image]]
        assert sorted(rows) == sorted(with_rows if pattern.events else due), about
    elif job == "list":
        listed = ask("list", show="edge.t, vertex.kind").tolist()
        images = Counter(tuple(row[:size]) for row in listed)
        assert all(weights[image] == n for image, n in images.items()), about
        assert len({plain.least_of_class(i, symmetries) for i in images}) == len(images), about
        held = [Counter(map(frozenset, each.elements())) for each in (images, weights)]
        assert oracle.scaled(held[0], group) == held[1], about
        for row in listed:
            image, times = tuple(row[:size]), row[-size - len(pattern.edges) : -size]
            assert times in ([world.rows[r]["t"] for r in each] for each in due[image]), about
            assert row[-size:] == [world.vertices[v]["kind"] for v in image], about
    else:
        table, held = ask("count", per=job), Counter()
        for image, n in weights.items():
            for element in image if job == "vertex" else _arcs(pattern, image, world):
                held[element] += n
        keys = table.ids.tolist() if job == "vertex" else map(tuple, table.ids.tolist())
        counts = dict(zip(keys, np.ravel(table.counts).tolist(), strict=True))
        assert oracle.scaled(counts, group) == held, about


def _arcs(pattern, image, world):
    used = {(image[e.source], image[e.target]) for e in pattern.edges}
    used |= {(image[e.target], image[e.source]) for e in pattern.edges if not e.directed}
    return [
        arc for arc in used if (arc in world.graph.arcs if pattern.directed else arc[0] < arc[1])
    ]

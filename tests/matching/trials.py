"""Random patterns and graphs, sent straight to the engine and compared with brute force."""

import random
from contextlib import contextmanager
from itertools import combinations, product

import numpy as np
from core import oracle

import sandslash_compiler as ss
from sandslash_compiler.engines.matching import engine, stage
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor

TECHNIQUES = ["sb", "filter", "restart", *stage.TECHNIQUES.split()]
FEATURES = ["induced", "anti", "labels", "arcs", "edge_labels"]


@contextmanager
def limits(**sizes):
    """Small limits bring tiny graphs to the code that large ones need."""
    before, stage.LIMITS = stage.LIMITS, stage.LIMITS._replace(**sizes)
    try:
        yield
    finally:
        stage.LIMITS = before


def with_twins(world, rng, copies):
    """The world with some vertices doubled, each joined to its original or not."""
    arcs, labels = dict(world.arcs), list(world.labels)
    for copy in range(world.size, world.size + copies):
        v = rng.randrange(copy)
        labels.append(labels[v])
        arcs |= {
            tuple(copy if end == v else end for end in ends): names
            for ends, names in arcs.items()
            if v in ends
        }
        if rng.random() < 0.5:
            arcs[v, copy] = arcs[copy, v] = {"x"}
    return oracle.World(len(labels), arcs, labels)


def listed(pattern, graph, ex, mappings):
    rows, graph, names = engine.lister(pattern, graph, ex, mappings)
    batches = [batch if names is None else names[batch] for batch in ex.stream(rows, graph)]
    return sorted(map(tuple, np.concatenate(batches).tolist())) if batches else []


def trial(seed, disable=()):
    """Gives whether the pattern had a match."""
    rng = random.Random(seed)
    world = oracle.random_world(rng, rng.randint(4, 7), rng.choice([0.4, 0.6, 0.9]))
    world = with_twins(world, rng, rng.choice([0, 2, 3]))
    features = [feature for feature in FEATURES if rng.random() < 0.3]
    pattern = oracle.random_pattern(rng, rng.randint(1, 5), features)
    if not world.arcs:
        return False
    graph, mappings = world.graph(), sorted(oracle.mappings(pattern, world))
    group = oracle.automorphisms(pattern)
    options = Options(threads=rng.choice([1, 1, 3]), disable=frozenset(disable))
    sizes = {"eager_blocks": rng.choice([0, 16]), "probe_failures": rng.choice([1, 100])}
    with limits(poll_nodes=1, probe_tasks=2, **sizes), Executor(options) as ex:
        about = seed, disable, pattern
        assert engine.count([pattern], graph, ex) == [len(mappings) // len(group)], about
        assert engine.exists(pattern, graph, ex) == bool(mappings), about
        if rng.random() < 0.5:
            assert listed(pattern, graph, ex, mappings=True) == mappings, about
        else:
            rows = product(listed(pattern, graph, ex, mappings=False), group)
            assert sorted(tuple(row[v] for v in new) for row, new in rows) == mappings, about
    return bool(mappings)


def sparse_case(seed):
    """A sparse pattern of 7 to 11 vertices, and a graph of several blocks in which it may lie.

    Brute force is too slow here, but parts, leaves and backjumps need this much room.
    """
    rng = random.Random(seed)
    world = oracle.random_world(rng, rng.randint(14, 44), 0)
    for u, v in combinations(range(world.size), 2):
        if rng.random() < 2.6 / world.size + 0.25 * (u < 2):
            world.arcs[rng.choice([(u, v), (v, u)])] = {rng.choice(oracle.EDGE_LABELS)}
    world = with_twins(world, rng, rng.randrange(4))
    size = rng.randint(7, 11)
    pairs = {(rng.randrange(max(1, v // rng.choice([1, 1, 2]))), v) for v in range(1, size)}
    pairs |= {tuple(sorted(rng.sample(range(size), 2))) for _ in range(rng.randrange(3))}
    apart = {tuple(sorted(rng.sample(range(size), 2))) for _ in range(rng.choice([0, 0, 2]))}
    induced = rng.random() < 0.15
    pattern = ss.Pattern(
        pairs,
        anti_edges=() if induced else apart - pairs,
        labels={v: rng.choice(oracle.VERTEX_LABELS) for v in range(size) if rng.random() < 0.7},
        induced=induced,
    )
    return pattern, world.graph()


def counted(pattern, graph, disable=(), threads=1, **sizes):
    options = Options(threads=threads, disable=frozenset(disable))
    with limits(**sizes), Executor(options) as ex:
        return engine.count([pattern], graph, ex)[0]


def sparse_trial(seed):
    """Plain backtracking is the reference, as `trial` holds that to brute force."""
    pattern, graph = sparse_case(seed)
    rng = random.Random(seed)
    due = counted(pattern, graph, set(TECHNIQUES) - {"sb"})
    for disable in [], rng.sample(TECHNIQUES, 2):
        sizes = {"eager_blocks": rng.choice([0, 16]), "memo_bytes": rng.choice([1 << 18, 1 << 24])}
        found = counted(pattern, graph, disable, rng.choice([1, 4]), poll_nodes=3, **sizes)
        assert found == due, (seed, disable, pattern)
        with limits(**sizes), Executor(Options(disable=frozenset(disable))) as ex:
            assert engine.exists(pattern, graph, ex) == bool(due), (seed, disable, pattern)
            if due < 20_000:
                assert len(set(listed(pattern, graph, ex, False))) == due, (seed, disable, pattern)
    return due

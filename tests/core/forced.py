"""Runs the plans that a graph this small would never be given, and holds them to the oracle."""

import random
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, replace
from unittest import mock

import numpy as np

from core import oracle
from core.whims import Whims
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.backend.lowering.program import lower
from sandslash_compiler.engines import explicit
from sandslash_compiler.engines.nests import (
    counting,
    listing,
    local_counts,
    running,
    sweep_arguments,
    tiers,
)
from sandslash_compiler.ir.by_root import totals_by_root
from sandslash_compiler.options import Options
from sandslash_compiler.planner import context, planner
from sandslash_compiler.runtime import Executor, local

TIERS = ("interpret", "compile", "mixed")
FEATURES = ("induced", "anti", "labels", "arcs", "edge_labels", "without")


@contextmanager
def forcing(way, seed, wide=False, cramped=False):
    """`way` is "searched" or "derived". A cramped kernel is short of every kind of memory.

    Gives the lowered programs as they are made. A query is planned once, so all tiers run one plan.
    """
    made, kernels = [], {}

    def kernels_for(job, queries, graph, ex, by_root=False):
        chosen = replace(
            context.PlanContext.of(ex.options, None, 0),
            count_bits=128 if wide else 64,
            hubs=cramped,
            has_room_for_index=seed % 3 > 0,
        )
        if (key := (job, by_root, tuple(queries), chosen)) not in kernels:
            vars(chosen).update(model=Whims(seed))
            numbered = dict(enumerate(queries))
            program = (
                planner.derived(numbered, chosen, 10_000)
                if way == "derived"
                else planner.searched(job, numbered, chosen)
            )
            program = totals_by_root(program) if by_root else program
            made.append(lower(program, chosen))
            kernels[key] = Executable.of(program, made[-1])
        return [kernels[key]]

    def limits(graph, oriented, usual=sweep_arguments.limits):
        vertices, most, _, _, scratch, _ = usual(graph, oriented)
        return [vertices, most, int(graph.higher.max()), 6, scratch, 0]

    with (
        mock.patch.object(counting, "kernels_for", kernels_for),
        mock.patch.object(listing, "kernels_for", kernels_for),
        mock.patch.object(local_counts, "kernels_for", kernels_for),
        mock.patch.object(sweep_arguments, "limits", limits if cramped else sweep_arguments.limits),
    ):
        yield made


@dataclass
class Later:
    """A stage's `successor` that never offers itself: the test changes over, at this task."""

    stage: running.Invocation
    task: int | None = None

    def __call__(self, share_done):
        return None


@contextmanager
def in_tier(tier, options, rng):
    """An executor for one of TIERS.

    "mixed" gives each part of a hub a claim of its own, and has every sweep change from the
    interpreter to its kernel at a random task. Most often that is inside a hub.
    """
    if tier != "mixed":
        with Executor(replace(options, tier=tier)) as ex:
            yield ex
        return

    def stage(run, number=0, columns=(), usual=running.KernelRun.stage):
        compiled = usual(run, number, columns)
        if run.kernel.steps[number].file is None:
            return compiled
        interpreter = tiers.runtime_source(run.kernel.settings), "ss_interpret"
        return running.Invocation(*interpreter, compiled.arguments, None, Later(compiled))

    def change_over(run, call, usual=local._change_over):
        if later := getattr(run.stage, "successor", None):
            tasks = run.result.remaining[0]
            if later.task is None:
                later.task = rng.randrange(0, len(tasks), sweep_arguments.PARTS) + rng.randint(1, 4)
                parts = tasks[: later.task], tasks[later.task :]
                run.result.remaining = [part for part in parts if part]
            elif tasks.start >= later.task:
                run.successor = later.stage
        usual(run, call)

    with (
        mock.patch.object(running.KernelRun, "stage", stage),
        mock.patch.object(local, "_change_over", change_over),
        mock.patch.object(sweep_arguments, "hub_shares", lambda *_: np.full(256, 64.0)),
        Executor(replace(options, tier="compile")) as ex,
    ):
        yield ex


def trial(seed, way, job, sizes=(3, 6), patterns=1, disable=(), features=FEATURES):
    """Random patterns, on a sparse and a dense graph, in each tier. Gives how many matched."""
    rng = random.Random(seed)
    allowed = [f for f in features if f != "without" or way == "searched"]
    batch = [
        oracle.random_pattern(rng, rng.randint(*sizes), [f for f in allowed if rng.random() < 0.3])
        for _ in range(patterns)
    ]
    seen = 0
    with forcing(way, seed, wide=rng.random() < 0.3, cramped=rng.random() < 0.4):
        for density, threads in ((0.4, 1), (0.85, 3)):
            size = 11 if density < 0.5 else 9
            world = oracle.random_world(rng, size, density)
            options = Options(
                threads, frozenset(disable), orientation=rng.choice(["degree", "core"])
            )
            renumbered = [oracle.renumbered(p, rng) for p in batch]
            for tier in TIERS:
                with in_tier(tier, options, rng) as ex:
                    seen += CHECKS[job](renumbered, world, ex)
    return seen


def check_counts(patterns, world, ex):
    due = [len(oracle.matches(pattern, world)) for pattern in patterns]
    got = counting.count(patterns, world.graph(), ex)
    assert got == due, [
        (str(p), p.induced, g, d) for p, g, d in zip(patterns, got, due, strict=True) if g != d
    ]
    return sum(due)


def check_matches(patterns, world, ex):
    (pattern,) = patterns
    group, due = oracle.automorphisms(pattern), oracle.matches(pattern, world)
    rows = [row for batch in explicit.matches(pattern, world.graph(), ex) for row in batch.tolist()]
    assert sorted(oracle.least_of_class(row, group) for row in rows) == due, str(pattern)
    return len(due)


def check_mappings(patterns, world, ex):
    (pattern,) = patterns
    due = sorted(oracle.mappings(pattern, world))
    batches = explicit.matches(pattern, world.graph(), ex, mappings=True)
    assert sorted(tuple(row) for batch in batches for row in batch.tolist()) == due, str(pattern)
    return len(due)


def check_existence(patterns, world, ex):
    (pattern,) = patterns
    due = bool(oracle.mappings(pattern, world))
    assert listing.exists(pattern, world.graph(), ex) == due, str(pattern)
    return due


def check_local(per):
    def check(patterns, world, ex):
        (pattern,) = patterns
        due = oracle.local_counts(pattern, world, per, pattern.directed)
        table = local_counts.per_element(pattern, world.graph(pattern.directed), ex, per)
        keys = table.ids.tolist() if per == "vertex" else map(tuple, table.ids.tolist())
        assert +Counter(dict(zip(keys, table.counts[:, 0].tolist(), strict=True))) == due, str(
            pattern
        )
        return due.total()

    return check


CHECKS = {
    "count": check_counts,
    "list": check_matches,
    "mappings": check_mappings,
    "exists": check_existence,
    "vertex": check_local("vertex"),
    "edge": check_local("edge"),
}

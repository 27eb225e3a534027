"""Which tier runs, and that a change between them, whenever it comes, loses no task."""

import logging
import os
import subprocess

import pytest

import sandslash_compiler as ss
from machine.jobs import JOBS, friends
from sandslash_compiler import jit
from sandslash_compiler.engines import explicit
from sandslash_compiler.engines.nests import compiling, tiers
from sandslash_compiler.errors import BuildError
from sandslash_compiler.ir.steps import RuntimeSettings
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor, background, checkpoint, local, partial
from sandslash_compiler.runtime.call import Call

PLANNED = ["count", "local", "list"]


@pytest.fixture
def nothing_is_cached(monkeypatch):
    monkeypatch.setattr(tiers, "are_built", lambda files: False)
    monkeypatch.setattr(compiling, "are_built", lambda files: False)
    monkeypatch.setenv("SANDSLASH_CFLAGS", "-O0 -Wall -Wextra -Werror -DSS_PORTABLE=")


@pytest.fixture
def functions(monkeypatch):
    """The C functions that ran tasks here, in order."""
    ran, bind, run = [], Call.bind, Call.run

    def binding(call, library, function):
        call.name = function
        bind(call, library, function)

    def running(call, tasks):
        ran.extend([call.name] if tasks else [])
        return run(call, tasks)

    monkeypatch.setattr(Call, "bind", binding)
    monkeypatch.setattr(Call, "run", running)
    return ran


@pytest.fixture
def in_thirds(monkeypatch):
    """Each stage is three calls."""
    start = partial.PartialResult.__init__

    def split(result, arguments):
        start(result, arguments)
        tasks = range(arguments.tasks)
        parts = tasks[:67], tasks[67:1001], tasks[1001:]
        result.remaining = [part for part in parts if part]

    monkeypatch.setattr(partial.PartialResult, "__init__", split)


@pytest.fixture
def building_pays(monkeypatch, nothing_is_cached):
    """From the first look on, and the build ends before the look does."""
    start = background.BackgroundBuild.__init__

    def at_once(build, write):
        start(build, write)
        build._thread.join()

    monkeypatch.setattr(tiers.Tiering, "_repays", lambda *_: True)
    monkeypatch.setattr(background.BackgroundBuild, "__init__", at_once)


@pytest.fixture
def looks_between_calls(monkeypatch, in_thirds):
    change_over = local._change_over

    def look(run, call):
        if run.result.remaining[0].start:
            run.poll()
        change_over(run, call)

    monkeypatch.setattr(local, "_change_over", look)
    monkeypatch.setattr(Executor, "_tick", lambda _: None)


def tiers_of(pattern, **options):
    with Executor(Options(**options)) as ex:
        explicit.count([ss.Pattern(pattern)], friends(), ex)
    return ex.tiers


@pytest.mark.parametrize("job", PLANNED)
def test_auto_changes_over_in_the_middle_of_a_sweep(
    job, building_pays, looks_between_calls, functions
):
    due = JOBS[job](tier="interpret")
    assert "sweep0" not in functions
    functions.clear()
    assert JOBS[job](tier="auto", threads=3) == due
    assert functions[:2] == ["ss_interpret", "sweep0"]
    assert "ss_interpret" not in functions[1:]


def test_a_build_that_fails_leaves_the_interpreter_to_finish(
    building_pays, looks_between_calls, functions, monkeypatch
):
    due = JOBS["count"](tier="interpret")
    monkeypatch.setattr(tiers.Tiering, "_files_from", lambda *_: {0: "this is not C"})
    assert JOBS["count"](tier="auto") == due
    assert "sweep0" not in functions


def test_the_end_of_a_job_kills_its_compiler(tmp_path, monkeypatch):
    compiler, started = tmp_path / "cc", []
    compiler.write_text("#!/bin/sh\nexec sleep 600\n")
    compiler.chmod(0o755)
    monkeypatch.setenv("CC", str(compiler))

    class Watched(subprocess.Popen):
        def __init__(self, *arguments, **keywords):
            super().__init__(*arguments, **keywords)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Watched)
    with Executor() as ex:
        build = ex.build_in_background(lambda: {0: "int unused;"})
        while not started:
            build._thread.join(0.01)
    assert started[0].returncode is not None
    assert not build.sources


def test_interpreting_starts_no_compiler(monkeypatch):
    tiers_of("triangle", tier="interpret")  # a source install builds the interpreter itself once
    monkeypatch.setattr(subprocess, "Popen", None)
    assert tiers_of("a - b - c - a; c - d - e", tier="interpret") == ["interpreted, as asked"]


def test_auto_takes_a_kernel_that_is_in_the_cache(functions):
    pattern = "a - b - c - d - a; d - e - f - d; b - g"
    assert tiers_of(pattern, tier="compile") == ["compiled, as asked"]
    assert tiers_of(pattern) == ["compiled, as the kernel was in the cache"]
    assert "Tier: compiled, as the kernel is in" in ss.explain(pattern, friends(), tier="auto")
    assert "ss_interpret" not in functions


def test_the_lack_of_a_compiler_is_noted_once(nothing_is_cached, monkeypatch, caplog):
    notes = {}
    monkeypatch.setattr(jit, "has_compiler", lambda: False)
    tiers_of("triangle", tier="interpret")
    usual = jit.cached_text

    def forgetful(key, make):
        if not isinstance(key, str):
            return usual(key, make)
        return notes[key] if key in notes else notes.setdefault(key, make())

    monkeypatch.setattr(jit, "cached_text", forgetful)
    with caplog.at_level(logging.WARNING):
        for _ in range(2):
            assert tiers_of("triangle") == ["interpreted, as there is no C compiler"]
    assert caplog.text.count("no C compiler was found") == 1


@pytest.mark.parametrize("first", ["interpret", "compile"])
def test_a_checkpoint_is_resumed_in_the_other_tier(first, in_thirds, tmp_path, monkeypatch):
    due, path = JOBS["count"](), tmp_path / "progress"
    calls, run = [], Call.run

    def counted(call, tasks):
        calls.extend([tasks] if tasks else [])
        if len(calls) == 2:
            raise KeyboardInterrupt
        return run(call, tasks)

    monkeypatch.setattr(checkpoint.Checkpoint, "seconds_until_due", -1)
    monkeypatch.setattr(Call, "run", counted)
    with pytest.raises(KeyboardInterrupt):
        JOBS["count"](tier=first, checkpoint=path)
    other = "compile" if first == "interpret" else "interpret"
    assert JOBS["count"](tier=other, checkpoint=path) == due
    assert calls[0].start == 0 < calls[2].start


@pytest.mark.xdist_group("cluster")
@pytest.mark.parametrize("kernel", ["sound", "beyond the workers"])
def test_a_cluster_changes_over_between_slices(kernel, client, building_pays, monkeypatch):
    from sandslash_compiler.runtime.cluster import engine, task_queue, worker

    due, asked = JOBS["count"](tier="interpret"), []
    request = worker.SliceRequest
    monkeypatch.setattr(Executor, "_tick", lambda _: None)
    monkeypatch.setattr(task_queue.TaskQueue, "slice_seconds", lambda _: 1e-9)

    def noted(function, *others):
        asked.append(function)
        return request(function, *others)

    def outcomes(cluster, run, *arguments, usual=engine.ClusterEngine._outcomes, **keywords):
        for outcome in usual(cluster, run, *arguments, **keywords):
            run.poll()
            if run.successor and kernel != "sound":
                run.successor = run.successor._replace(source=run.successor.source + "not C")
            yield outcome

    monkeypatch.setattr(engine.ClusterEngine, "_outcomes", outcomes)
    monkeypatch.setattr(
        engine, "worker", type("worker", (), {**vars(worker), "SliceRequest": noted})
    )
    assert JOBS["count"](tier="auto", client=client) == due
    assert asked[0] == "ss_interpret"
    assert "sweep0" in asked


@pytest.fixture
def slices(client, monkeypatch):
    """Takes the first worker's compiler away. Gives the functions that each worker has run."""
    from sandslash_compiler.runtime.cluster import pool

    if jit.library._prebuilt_handle(tiers.runtime_source(RuntimeSettings())) is None:
        pytest.skip("the interpreter is not prebuilt")
    addresses, asked = sorted(client.nthreads()), {}
    ran = {address: set() for address in addresses}
    start, result = pool.WorkerPool.start, pool.WorkerPool.result

    def starting(workers, address, function, *arguments):
        asked[address] = getattr(arguments[0], "function", None)
        start(workers, address, function, *arguments)

    def ending(workers, address):
        outcome = result(workers, address)
        ran[address] |= {asked[address]} - {None}
        return outcome

    def set_compiler(name):
        usual, os.environ["CC"] = os.environ.get("CC", ""), name
        return usual

    monkeypatch.setattr(pool.WorkerPool, "start", starting)
    monkeypatch.setattr(pool.WorkerPool, "result", ending)
    [usual] = client.run(set_compiler, "no-such-cc", workers=addresses[:1]).values()
    yield [*ran.values()]
    client.run(set_compiler, usual, workers=addresses[:1])


@pytest.mark.xdist_group("cluster")
@pytest.mark.parametrize("job", ["count", "list"])
def test_a_worker_without_a_compiler_interprets_a_cached_kernel(job, client, slices):
    due = JOBS[job](tier="compile")
    assert JOBS[job](tier="auto", client=client) == due
    assert "ss_interpret" in slices[0]
    assert "sweep0" in slices[1]
    with pytest.raises(BuildError, match="no-such-cc"):
        JOBS[job](tier="compile", client=client)


@pytest.mark.xdist_group("cluster")
@pytest.mark.parametrize("joins_late", [False, True])
def test_a_worker_without_a_compiler_interprets_the_sweeps_after_a_change_over(
    joins_late, client, slices, building_pays, monkeypatch
):
    from sandslash_compiler.runtime.cluster.engine import ClusterEngine

    monkeypatch.delenv("SANDSLASH_CFLAGS")
    due, entry_point = JOBS["count"](tier="interpret"), tiers.Tiering.entry_point

    def built_before_any_step(tiering, number):
        if not tiering._files:
            tiers.Tiering.successor(tiering, number, 0)
        return entry_point(tiering, number)

    monkeypatch.setattr(tiers.Tiering, "entry_point", built_before_any_step)
    if joins_late:  # and so builds on first use
        monkeypatch.setattr(
            ClusterEngine, "build", lambda engine, sources: [*map(engine._source_payload, sources)]
        )
    assert JOBS["count"](tier="auto", client=client) == due
    assert joins_late or "ss_interpret" in slices[0]
    assert "sweep0" in slices[1]


@pytest.mark.parametrize(
    ("seconds_left", "threads", "pays"),
    [(0.5, 2, False), (2, 1, False), (60, 1, True), (2, 64, True)],
)
def test_a_build_of_one_second_pays_only_for_long_work(seconds_left, threads, pays):
    assert tiers.building_pays(seconds_left, 1, threads) == pays

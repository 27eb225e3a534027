"""Checkpoints: a resumed job gives the exact answer, and a foreign file is left alone."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from machine.toy import GRAPH, SOURCE, Toy, ToyGraph, run, run_and_verify, start_python, wait_until
from sandslash_compiler.errors import InputError, SandslashError, TimeLimitError
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import WIDE, Arguments, Executor, checkpoint
from sandslash_compiler.runtime.call import ENOUGH, Call
from sandslash_compiler.runtime.digests import stage_digest
from sandslash_compiler.runtime.partial import PartialResult

GOLDEN = Path(__file__).with_name("version-1.checkpoint")
SLOW = Toy(2000, microseconds=1000, rows=1)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "job.checkpoint"


@pytest.fixture
def calls(monkeypatch):
    """The ranges of tasks that kernels are given."""
    given, original = [], Call.run

    def spy(self, tasks):
        given.extend([tasks] if tasks else [])
        return original(self, tasks)

    monkeypatch.setattr(Call, "run", spy)
    return given


def unfinished(path):
    stages = json.loads(path.read_text())["stages"] if path.exists() else {}
    return [stage["remaining"] for stage in stages.values() if stage["remaining"]]


def test_after_kill_9_finished_stages_replay_and_the_current_one_resumes(path, calls):
    with start_python(
        "with Executor(Options(checkpoint=Path(sys.argv[1]), threads=1)) as executor:\n"
        "    executor.identify(GRAPH, 'toy')\n"
        "    executor.run(Toy(rows=1), GRAPH)\n"
        "    executor.run(Toy(2000, microseconds=1000, rows=1), GRAPH)",
        path,
    ) as process:
        wait_until(lambda: any(first for ((first, _),) in unfinished(path)))
        process.kill()
    [[(first, end)]] = unfinished(path)
    with Executor(Options(checkpoint=path, threads=16)) as executor:
        executor.identify(GRAPH, "toy")
        for stage in (Toy(rows=1), SLOW):
            stage.verify(executor.run(stage, GRAPH))
    assert calls[0] == range(first, end)


def test_a_time_out_saves_no_half_done_task(path):
    run_and_verify()
    with pytest.raises(TimeLimitError):
        run(SLOW, checkpoint=path, timeout=0.5, threads=2)
    run_and_verify(SLOW, checkpoint=path, threads=16)


@pytest.mark.parametrize("stage", [Toy(), Toy(status=ENOUGH)], ids=["whole", "enough"])
def test_a_finished_job_runs_nothing_again(stage, path, calls):
    first = run(stage, checkpoint=path).sums
    expected = [total.tolist() for total in first]
    calls.clear()
    assert [total.tolist() for total in run(stage, checkpoint=path).sums] == expected
    assert not calls


@pytest.mark.parametrize("repeatable", [True, False])
def test_a_large_quick_result_is_kept_only_if_it_could_not_be_repeated(repeatable, path):
    result = PartialResult(Arguments(1, [], sums=[(10**5, WIDE)], repeatable=repeatable))
    checkpoint.Checkpoint(path, "toy", "toy").record("key", result, seconds=0.001)
    assert ("key" in json.loads(path.read_text())["stages"]) != repeatable


def test_a_driver_may_change_what_it_is_given(path):
    with Executor(Options(checkpoint=path)) as executor:
        executor.identify(GRAPH, "toy")
        for _ in range(3):
            partial = executor.run(Toy(), GRAPH)
            Toy().verify(partial)
            partial.sums[1][:] = 9


@pytest.mark.parametrize(
    "change",
    [{"seed": 1}, {"tasks": 99}, {"microseconds": 1}, {"source": SOURCE + "/* a later plan */"}],
    ids=["arrays", "tasks", "numbers", "source"],
)
def test_a_stage_that_differs_in_anything_is_run_afresh(change, path, calls):
    run(Toy(), checkpoint=path)
    calls.clear()
    other = replace(Toy(), **change)
    run_and_verify(other, checkpoint=path)
    assert calls[0] == range(other.tasks)


@pytest.mark.parametrize(
    ("other", "said"), [({"graph": ToyGraph("other")}, "another graph"), ({"job": "x"}, "spec")]
)
def test_one_from_another_graph_or_spec_is_refused(other, said, path):
    run(Toy(), checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=said):
        run(Toy(), checkpoint=path, **other)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda _: b"1 2\n2 3\n", "not a checkpoint"),
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: text.replace(b"[[60, ", b"[[61, "), "damaged"),
        (lambda text: text.replace(b'"version": 1', b'"version": 3'), "upgrade"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused_and_kept(spoil, said, path):
    path.write_bytes(spoilt := spoil(GOLDEN.read_bytes()))
    with pytest.raises(InputError, match=said):
        run(Toy(), checkpoint=path)
    assert path.read_bytes() == spoilt


def test_a_place_that_cannot_be_written_is_refused_before_any_work(tmp_path, calls):
    for place in (tmp_path, tmp_path / "missing" / "file"):
        with pytest.raises(InputError, match=place.name):
            run(Toy(), checkpoint=place)
    assert not calls


def test_an_empty_file_is_a_fresh_start(path):
    path.touch()
    run_and_verify(checkpoint=path)


def test_a_disk_that_fills_up_costs_the_checkpoint_and_not_the_answer(path, monkeypatch, caplog):
    def full(name):
        raise SandslashError(f"{name}: was not written: No space left on device")

    with Executor(Options(checkpoint=path)) as executor:
        executor.identify(GRAPH, "toy")
        monkeypatch.setattr(checkpoint, "atomic_file", full)
        Toy().verify(executor.run(Toy(), GRAPH))
    assert caplog.text.count("No space left") == 1


def test_stages_with_one_identity_share_their_record(path, calls):
    run(Toy(identity="a sum"), checkpoint=path)
    calls.clear()
    run_and_verify(Toy(identity="a sum", function="roll_call"), checkpoint=path)
    assert not calls
    run_and_verify(Toy(identity="another sum"), checkpoint=path)
    assert calls


def restored(version, path):
    sums = [(2, np.dtype(np.uint64)), (1, WIDE)]
    result = PartialResult(Arguments(100, [np.arange(3, dtype="<i8")], [7], sums, row_width=2))
    shutil.copy(GOLDEN.with_name(f"version-{version}.checkpoint"), path)
    key = stage_digest(Toy(source="the text of a kernel"), result.arguments, GRAPH)
    assert key in path.read_text()
    checkpoint.Checkpoint(path, graph="toy", job="toy").restore(key, result)
    return result


def test_version_2_reads(path):
    result = restored(2, path)
    assert result.remaining == [range(60, 70), range(90, 100)]
    assert [total.tolist() for total in result.sums] == [[5, 2**63], [(1, 2)]]
    assert result.rows().tolist() == [[3, -4]]


def test_version_1_opens_but_its_stages_run_again(path, caplog):
    result = restored(1, path)
    assert result.remaining == [range(100)]
    assert not result.sums[0].any()
    assert "running them again" in caplog.text


def test_a_version_1_record_that_lost_tasks_gives_no_wrong_answer(path):
    lossy = PartialResult(Toy().arguments(GRAPH))
    lossy.strike(range(100))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checkpoint, "VERSION", 1)
        key = stage_digest(Toy(), lossy.arguments, GRAPH)
        checkpoint.Checkpoint(path, "toy", "toy").record(key, lossy, seconds=1)
    run_and_verify(checkpoint=path)
    assert json.loads(path.read_text())["version"] == 2

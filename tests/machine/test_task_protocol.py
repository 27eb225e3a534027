"""No answer is given unless every task was accounted for exactly once."""

import pytest

from machine.toy import GRAPH, Toy, run, run_and_verify
from sandslash_compiler import jit
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.partial import PartialResult, TaskAccountingError


@pytest.mark.parametrize("threads", [1, 7])
def test_pauses_before_the_first_claim_and_after_the_last_lose_nothing(threads):
    run_and_verify(Toy(rows=2, function="tally_between_pauses"), threads=threads)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("function", ["drop_a_task", "do_nothing", "report_a_task_twice"])
def test_a_kernel_that_leaves_a_task_gives_no_answer(function, threads):
    with pytest.raises(TaskAccountingError):
        run(Toy(function=function), threads=threads)
    with Executor() as executor, pytest.raises(TaskAccountingError):
        list(executor.stream(Toy(rows=1, function=function), GRAPH))


@pytest.mark.parametrize("tasks", [1, 10, 100])
def test_a_kernel_may_finish_its_tasks_in_any_order(tasks, tmp_path):
    run_and_verify(Toy(tasks, function="tally_out_of_order"), checkpoint=tmp_path / "job")


def test_a_task_cannot_be_done_twice_or_left_out():
    result = PartialResult(Arguments(10, []))
    result.strike(range(3, 5))
    for again in (range(4, 6), range(2, 4), range(2, 6), range(9, 11)):
        with pytest.raises(TaskAccountingError):
            result.strike(again)
    result.strike(range(3))
    with pytest.raises(TaskAccountingError):
        result.finished()


def test_python_reads_the_same_constants_as_the_c_compiler():
    source = jit.runtime_text("call.h") + "int enough = SS_ENOUGH;"
    assert jit.load(source, "extern int enough;").lib.enough == jit.constants("call.h").SS_ENOUGH


def test_arguments_go_to_the_slots_that_c_names():
    assert jit.in_slots("worker.h", SS_MAX_NEIGHBOURS="b", SS_VERTICES="a") == ["a", "b"]
    with pytest.raises(ValueError, match="SS_MATRIX_LIMIT"):
        jit.in_slots("worker.h", SS_VERTICES=1, SS_MATRIX_LIMIT=2)

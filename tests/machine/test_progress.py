"""The progress bar: what it shows, and to whom."""

import io
import re
import sys
import time

import pytest

from machine.toy import Toy, run_and_verify, wait_until
from sandslash_compiler import activity
from sandslash_compiler.notes import note
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor, progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.fixture(autouse=True)
def no_quiet_start(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)


@pytest.mark.parametrize("screen", [Terminal, Notebook])
def test_the_bar_moves_while_a_kernel_runs_and_is_then_erased(screen, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen())
    for tasks in (500, 2000, 8000):  # a longer run if the machine was too busy to draw
        run_and_verify(Toy(tasks, microseconds=1000), threads=1)
        shown = sys.stderr.getvalue()
        if re.search(r"mining +[1-9]\d?% .* \d\d:\d\d left", shown):
            assert re.search(r"\r +\r$", shown)
            return
    pytest.fail(f"no estimate in {shown!r}")


@pytest.mark.parametrize(("screen", "wanted"), [(io.StringIO, None), (Terminal, False)])
def test_it_is_silent_when_piped_or_unwanted(screen, wanted, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen())
    with Executor(Options(progress=wanted)) as executor, executor.phase("load"):
        with activity.step("loading", 2):
            time.sleep(0.25)
        assert sys.stderr.getvalue() == ""


def test_it_makes_way_for_a_note(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    with Executor() as executor, executor.phase("load"), activity.step("loading"):
        wait_until(lambda: "loading ... 00:0" in sys.stderr.getvalue())
        note("something to know")
        assert re.search(r"\r +\r", sys.stderr.getvalue())


def test_a_short_job_does_not_import_tqdm(python):
    python(
        "from machine.toy import *\n"
        "from sandslash_compiler.runtime import progress\n"
        "progress.QUIET_SECONDS = 600\n"
        "run_and_verify(Toy(200, microseconds=1000), threads=1, progress=True)\n"
        "assert 'tqdm' not in sys.modules"
    )


def test_an_outer_step_moves_with_the_part_inside_it():
    job = activity.Activity()
    with job.step("all", 10) as outer:
        outer.advance(2)
        with outer.part(4), job.step("some", 100) as inner:
            inner.advance(50)
            assert job.progress() == (outer, 0.4)
        assert job.progress() == (outer, 0.6)
        with job.step("other") as inner:
            assert job.progress() == (inner, None)
    assert job.progress() is None

"""What every test shares: a private kernel cache, the real graphs, and the sanitizers."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parent
SHARED_DATA = TESTS.parent.parent / "shared" / "data"
SANITIZER_FLAGS = "-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all"


def pytest_addoption(parser):
    parser.addoption("--refresh-golden", action="store_true", help="rewrite tests/core/golden")
    parser.addoption("--expected-skips", metavar="REGEX", help="fail a skip for any other reason")


def pytest_configure(config):
    if hasattr(config, "workerinput"):  # an xdist worker, which inherits the environment
        return
    # Tests run more threads than there are cores, where a spinning one holds up the rest.
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    if kept := os.environ.get("SANDSLASH_TEST_CACHE"):
        os.environ["SANDSLASH_CACHE"] = kept
    else:
        folder = os.environ["SANDSLASH_CACHE"] = tempfile.mkdtemp(prefix="sandslash-tests-")
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))


def fail_if_unexpected_skip(report, config):
    expected = config.getoption("--expected-skips")
    if expected is not None and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[-1]
        if not re.search(expected, reason):
            report.outcome, report.longrepr = "failed", f"an unexpected skip: {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return fail_if_unexpected_skip((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return fail_if_unexpected_skip((yield), collector.config)


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real graphs, which are not ours to put in the repository."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the real graphs are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def python():
    """Runs a snippet in a new interpreter, which must succeed, and gives what it printed.

    The snippet can import the tests' own modules. Keywords set environment variables; None unsets.
    """

    def run(snippet, *arguments, **variables):
        environment = {**os.environ, "PYTHONPATH": TESTS, **variables}
        finished = subprocess.run(
            [sys.executable, "-c", snippet, *map(str, arguments)],
            env={name: str(value) for name, value in environment.items() if value is not None},
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return finished.stdout

    return run


@pytest.fixture(scope="session")
def sanitized(python):
    """Like `python`, with all C built under ASan and UBSan, whose every finding is fatal."""
    asked = ["gcc", "-print-file-name=libasan.so"]
    runtime = subprocess.check_output(asked, text=True).strip() if shutil.which("gcc") else ""
    if not os.path.isabs(runtime):
        pytest.skip("gcc's AddressSanitizer is not installed")

    def run(snippet, *arguments, flags="", **variables):
        return python(
            snippet,
            *arguments,
            CC="gcc",
            SANDSLASH_CFLAGS=f"{SANITIZER_FLAGS} {flags}",
            LD_PRELOAD=runtime,
            ASAN_OPTIONS="detect_leaks=0:allocator_may_return_null=1",  # Python itself leaks
            **variables,
        )

    return run

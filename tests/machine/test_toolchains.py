"""Other compilers, fewer CPUs, and forks."""

import ctypes
import os
import shutil
import signal
import subprocess

import pytest

from machine.toy import SOURCE, Toy, run, run_and_verify, script
from sandslash_compiler import jit, system
from sandslash_compiler.errors import BuildError
from sandslash_compiler.jit import cpus, openmp
from sandslash_compiler.jit.prebuild import native_units

COMPILERS = [
    pytest.param(name, marks=pytest.mark.skipif(not shutil.which(name), reason=f"no {name}"))
    for name in ("gcc", "clang")
]


def threads_used(threads):
    return run(Toy(function="roll_call"), threads=threads).sums[0][0]


@pytest.mark.parametrize("compiler", COMPILERS)
def test_each_compiler_runs_on_all_threads(compiler, python):
    python(
        "from machine.toy import *\n"
        "run_and_verify(Toy(rows=100), threads=3)\n"
        "assert run(Toy(function='roll_call'), threads=3).sums[0][0] == 3",
        CC=compiler,
    )


@pytest.mark.parametrize("compiler", COMPILERS)
def test_the_contract_builds_without_warnings(compiler):
    command = [compiler, "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "-xc", "-"]
    subprocess.run(command, input=SOURCE, text=True, check=True)


@pytest.mark.skipif(not shutil.which("clang"), reason="no clang")
def test_clang_takes_every_native_unit():
    """One that it refused would fail the whole installation."""
    for unit in native_units():
        command = ["clang", "-fsyntax-only", "-xc", "-"]
        subprocess.run(command, input=jit.native_source(unit), text=True, check=True)


@pytest.mark.parametrize("rejected", ["-fopenmp", "-march=native", "-fopenmp|-m*=native"])
def test_a_compiler_that_rejects_a_flag_still_uses_all_threads(rejected, tmp_path, monkeypatch):
    body = f'for flag; do case $flag in {rejected}) exit 1;; esac; done; exec cc "$@"'
    monkeypatch.setenv("CC", script(tmp_path / "my cc", body))
    run_and_verify(Toy(rows=100), threads=3)
    assert threads_used(3) == 3


def test_an_openmp_that_links_but_does_not_load_is_done_without(tmp_path, monkeypatch):
    """As with LLVM's own releases, whose libomp.so is not on the loader's path."""
    subprocess.run(["cc", "-shared", "-xc", os.devnull, "-o", tmp_path / "libaway.so"], check=True)
    away = f"-L{tmp_path} -Wl,--no-as-needed -laway"
    body = f'case "$*" in *-fopenmp*) exec cc "$@" {away};; esac; exec cc "$@"'
    monkeypatch.setenv("CC", script(tmp_path / "cc", body))
    assert threads_used(3) == 3


def test_a_failed_build_shows_in_a_process_that_ignores_its_children():
    previous = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        with pytest.raises(jit.CompileError, match="undeclared"):
            jit.load("int answer(void) { return undeclared; }", "")
    finally:
        signal.signal(signal.SIGCHLD, previous)


@pytest.mark.parametrize(
    ("variable", "value", "said"),
    [("CC", "no-such-cc", "named by CC"), ("PATH", "", "install gcc"), ("CC", "false", "cannot")],
)
def test_a_missing_or_useless_compiler_gets_one_clear_message(variable, value, said, monkeypatch):
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setenv(variable, value)
    with pytest.raises(BuildError, match=said):
        run(Toy())


def test_a_rejected_source_keeps_the_diagnostics():
    with pytest.raises(jit.CompileError) as caught:
        jit.load('#line 7 "mine.pat"\nint answer(void) { return undeclared(); }', "")
    assert "mine.pat:7" in caught.value.diagnostics


def test_a_source_may_ask_for_less_optimisation():
    body = "#ifdef __OPTIMIZE__\nint optimised = 1;\n#else\nint optimised = 0;\n#endif\n"
    libraries = jit.load_all([body, f"/* flags: -O0 */\n{body}"], "extern int optimised;")
    assert [library.lib.optimised for library in libraries] == [1, 0]


@pytest.mark.parametrize("compiler", COMPILERS)
def test_a_fork_after_a_kernel_has_run(compiler, python):
    printed = python(
        "import multiprocessing\n"
        "from machine.toy import *\n"
        "def count(threads):\n"
        "    run_and_verify(Toy(rows=1), threads=threads)\n"
        "    return int(run(Toy(function='roll_call'), threads=threads).sums[0][0])\n"
        "count(3)\n"
        "with multiprocessing.get_context('fork').Pool(2) as pool:\n"
        "    print(pool.map_async(count, [2, 3]).get(60), count(3))",
        CC=compiler,
    )
    assert printed == "[2, 3] 3\n"


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/a/b", {"a/cpu.max": "200000 100000", "a/b/cpu.max": "800000 100000"}, 2),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        (
            "2:memory:/x\n1:cpu,cpuacct:/docker/unmounted",
            {"cpu,cpuacct/cpu.cfs_quota_us": "400000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            4,
        ),
        *(
            (
                "3:cpuacct,cpu:/",
                {f"{mount}/cpu.cfs_quota_us": "300000", f"{mount}/cpu.cfs_period_us": "100000"},
                3,
            )
            for mount in ("cpu,cpuacct", "cpuacct,cpu", "cpu")
        ),
    ],
)
def test_a_containers_quota_bounds_the_threads(membership, files, expected, tmp_path, monkeypatch):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {**files, "proc/self/cgroup": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    quota = cpus.cpu_quota(tmp_path)
    monkeypatch.setattr(cpus, "cpu_quota", lambda: quota)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    assert jit.default_threads() == expected


@pytest.mark.parametrize(
    ("membership", "name", "text", "expected"),
    [
        ("0::/a/b", "a/memory.max", "4096", 4096),
        ("0::/", "memory.max", "max", None),
        ("2:memory:/x", "memory/x/memory.limit_in_bytes", "8192", 8192),
    ],
)
def test_a_containers_limit_bounds_the_memory(membership, name, text, expected, tmp_path):
    for path, content in ((f"sys/fs/cgroup/{name}", text), ("proc/self/cgroup", membership)):
        (tmp_path / path).parent.mkdir(parents=True)
        (tmp_path / path).write_text(content + "\n")
    assert system.usable_memory(tmp_path) == (expected or system.physical_memory())


@pytest.mark.parametrize(("setting", "expected"), [("5", 5), ("3,2", 3), ("0", None), ("x", None)])
def test_omp_num_threads_is_the_default(setting, expected, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    assert threads_used(None) == (expected or cpus.usable_cpus())


def test_pinned_threads_do_not_shrink_the_default(python):
    printed = python(
        "from machine.toy import *\n"
        "print(*(run(Toy(function='roll_call')).sums[0][0] for _ in range(2)))",
        OMP_PROC_BIND="true",
        OMP_NUM_THREADS=None,
    )
    assert printed.split() == [str(cpus.usable_cpus())] * 2


def test_loading_does_not_disturb_a_thread_that_copies_the_environment(monkeypatch):
    for name in ("OMP_WAIT_POLICY", "GOMP_SPINCOUNT"):
        monkeypatch.delenv(name, raising=False)
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_char_p
    with openmp.brief_spinning():
        assert getenv(b"GOMP_SPINCOUNT")
        names = list(os.environ)  # a copy takes the names first, and then each value
    assert all(name in os.environ for name in names)
    assert not getenv(b"GOMP_SPINCOUNT")


def test_a_signal_handler_may_load_a_library_while_another_is_loaded(python):
    python(
        "import signal\n"
        "from sandslash_compiler import jit\n"
        "signal.alarm(20)\n"
        "signal.signal(signal.SIGUSR1, lambda *_: jit.load(jit.native_source('thread_pool'), ''))\n"
        "with jit.openmp.brief_spinning():\n"
        "    signal.raise_signal(signal.SIGUSR1)"
    )


def test_the_pool_and_the_compiler_do_not_inherit_the_pinning(python, tmp_path):
    report = tmp_path / "cpus"
    body = f'grep Cpus_allowed: /proc/self/status > {report}; exec gcc "$@" -fno-openmp'
    python(
        """
from machine.toy import *
allowed = os.sched_getaffinity(0)
[mask] = [line for line in open("/proc/self/status") if line.startswith("Cpus_allowed:")]
run_and_verify(threads=1)
pinned, before = os.sched_getaffinity(0), set(os.listdir("/proc/self/task"))
os.environ["CC"] = sys.argv[1]
run_and_verify(threads=3)
started = set(os.listdir("/proc/self/task")) - before
assert sum(os.sched_getaffinity(int(thread)) == allowed for thread in started) >= 2
assert Path(sys.argv[2]).read_text() == mask
assert os.sched_getaffinity(0) == pinned
""",
        script(tmp_path / "cc", body),
        report,
        CC="gcc",
        OMP_PROC_BIND="true",
    )

"""Libraries that come with the wheel: the right one runs, with no compiler and no OpenMP."""

import re
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from machine.toy import SOURCE
from sandslash_compiler import jit
from sandslash_compiler.errors import BuildError
from sandslash_compiler.jit import library, prebuild, prebuilt, texts
from sandslash_compiler.jit.texts import PORTABLE

WIDTH = """
#if defined(__AVX512BW__)
int width = 512;
#elif defined(__AVX2__)
int width = 256;
#else
int width = 0;
#endif
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("prebuilt")
    sources = [WIDTH, SOURCE, jit.native_source("thread_pool")]
    prebuild.write_libraries(made, sources, prebuilt.LEVELS)
    prebuild.write_interfaces(made)
    return made


@pytest.fixture
def installed(folder, monkeypatch):
    """As if installed from a wheel, on a machine with no compiler."""
    monkeypatch.setattr(prebuilt, "FOLDER", folder)
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CC", raising=False)
    memos = prebuilt._names, library._open_prebuilt
    for memo in memos:
        memo.cache_clear()
    yield
    for memo in memos:
        memo.cache_clear()


@pytest.mark.parametrize(
    ("features", "width"),
    [
        (prebuilt.AVX512.features, 512),
        (prebuilt.AVX2.features + " avx512f", 256),
        ("avx2 popcnt", 0),
    ],
)
def test_the_best_level_that_the_cpu_has_is_loaded(features, width, installed, folder, monkeypatch):
    monkeypatch.setattr(prebuilt, "cpu_features", features.split)
    on_x86 = any(folder.glob("*-avx2.so"))
    assert jit.load(WIDTH, "extern int width;").lib.width == (width if on_x86 else 0)


def test_a_portable_source_gets_the_baseline(installed):
    assert jit.load(PORTABLE + WIDTH, "extern int width;").lib.width == 0


def test_an_edited_source_never_gets_the_old_library(installed):
    assert not jit.has_compiler()
    assert jit.is_built(WIDTH)
    assert not jit.is_built(WIDTH + " ")
    with pytest.raises(BuildError, match="no C compiler"):
        jit.load(WIDTH + " ", "")


def test_flags_of_the_user_set_prebuilt_libraries_aside(installed, monkeypatch):
    monkeypatch.setenv("SANDSLASH_CFLAGS", "-DSS_PORTABLE")
    assert not jit.is_built(WIDTH)


def test_a_cached_library_counts_as_built(tmp_path):
    source = f"/* {tmp_path} {tmp_path.stat().st_mtime_ns} */ int unused;"
    assert not jit.is_built(source)
    jit.load(source, "")
    assert jit.is_built(source)


ON_THE_POOL = """
import multiprocessing
from concurrent.futures import ThreadPoolExecutor
from machine.toy import *
from sandslash_compiler.jit import prebuilt
prebuilt.FOLDER = Path(sys.argv[1])

def job(threads):
    run_and_verify(Toy(rows=3, microseconds=50), threads=threads)
    return int(run(Toy(function="roll_call"), threads=threads).sums[0][0])

with ThreadPoolExecutor(4) as callers:
    assert list(callers.map(job, [1, 2, 3, 7] * 5)) == [1, 2, 3, 7] * 5
with multiprocessing.get_context("fork").Pool(2) as children:
    assert children.map_async(job, [2, 3]).get(60) == [2, 3]
loaded = Path("/proc/self/maps").read_text()
assert prebuilt.library_name(jit.native_source("thread_pool"), prebuilt.BASELINE) in loaded
assert "libgomp" not in loaded and "pycparser" not in sys.modules
"""


def test_the_thread_pool_serves_several_callers_and_a_fork(folder, python, tmp_path):
    python(ON_THE_POOL, folder, PATH="", CC=None, SANDSLASH_CACHE=tmp_path)


def test_the_thread_pool_is_clean_under_the_sanitizers(sanitized):
    snippet = (
        "from machine.toy import *\nfor n in (3, 2, 5): run_and_verify(Toy(rows=2), threads=n)"
    )
    unordered = "\nrun_and_verify(Toy(function='tally_out_of_order'))"
    sanitized(snippet + unordered, flags="-fno-openmp")


@pytest.mark.parametrize("unit", prebuild.native_units())
def test_a_native_unit_does_not_count_on_openmp(unit):
    own = jit.native_source(unit).replace(jit.runtime_text("call.h"), "")
    assert not re.findall(r"#\s*pragma omp (?!simd)|<omp\.h>", own)


def test_a_checkout_with_windows_line_ends_has_the_same_c(tmp_path, monkeypatch):
    usual = texts.runtime_text("call.h")
    (tmp_path / "call.h").write_text(usual, newline="\r\n")
    monkeypatch.setattr(texts, "resource_folder", lambda _: tmp_path)
    assert texts.runtime_text.__wrapped__("call.h") == usual


def test_the_wheel_is_built_from_its_own_source_under_a_safe_path(tmp_path, monkeypatch):
    (unit := tmp_path / "sandslash_compiler" / "jit").mkdir(parents=True)
    (unit.parent / "__init__.py").touch()
    (unit / "prebuild.py").write_text("open('ran', 'w')")
    monkeypatch.setenv("PYTHONSAFEPATH", "1")
    monkeypatch.setenv("CC", "no-such-cc")
    base = SimpleNamespace(BuildHookInterface=SimpleNamespace)
    monkeypatch.setitem(sys.modules, "hatchling.builders.hooks.plugin.interface", base)
    module = runpy.run_path(str(Path(__file__).parents[2] / "hatch_build.py"))
    hook = module["PrebuildHook"](root=tmp_path)
    hook.initialize("standard", {"force_include": {}})
    hook.finalize("standard", {}, "")
    assert (tmp_path / "ran").exists()

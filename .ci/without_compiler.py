"""Runs each kind of job on an installed wheel, where no C compiler can be found."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from machine.jobs import JOBS, NEED_A_COMPILER

import sandslash_compiler as ss
from sandslash_compiler import jit

assert not jit.has_compiler()
assert ss.count("5-clique", "k10.txt") == 252
for name, job in JOBS.items():
    try:
        assert job(threads=2) == job(threads=1), name
        assert name not in NEED_A_COMPILER, name
    except ss.BuildError as error:
        assert name in NEED_A_COMPILER, f"{name}: {error}"
        assert "install gcc" in str(error)
assert "libgomp" not in Path("/proc/self/maps").read_text()
assert "pycparser" not in sys.modules, "some cffi declarations were not parsed with the wheel"
print(f"{len(JOBS) - len(NEED_A_COMPILER)} kinds of job need no compiler.")

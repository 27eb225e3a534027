"""Finds what was built with the wheel: native units, and cffi declarations already parsed.

A file is named by a digest of the text that it was made from. So an edited unit finds nothing and
is built into the cache, and a stale library can never run. `prebuild.py` makes the files.
"""

import hashlib
import os
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sandslash_compiler.jit.cpus import cpu_features
from sandslash_compiler.jit.texts import PORTABLE

FOLDER = Path(__file__).parents[1] / "_data" / "prebuilt"


class VectorLevel(NamedTuple):
    """A set of instructions that a library may use."""

    name: str
    features: str  # as /proc/cpuinfo names them
    flags: str

    def runs_here(self) -> bool:
        """Whether this CPU has all of the instructions."""
        return all(feature in cpu_features() for feature in self.features.split())


BASELINE = VectorLevel("baseline", "", "")
AVX2 = VectorLevel("avx2", "avx2 bmi1 bmi2 popcnt abm", "-mavx2 -mbmi -mbmi2 -mpopcnt -mlzcnt")
AVX512 = VectorLevel(
    "avx512",
    f"{AVX2.features} avx512f avx512bw avx512vl avx512dq avx512cd",
    f"{AVX2.flags} -mavx512f -mavx512bw -mavx512vl -mavx512dq -mavx512cd",
)
LEVELS = (AVX512, AVX2, BASELINE)  # best first


def library_name(source: str, level: VectorLevel) -> str:
    """The file that holds a source's library for one vector level."""
    return f"{_text_digest(source)}-{level.name}.so"


def interface_name(declarations: str) -> str:
    """The file that holds the Python module which cffi makes of the declarations."""
    return f"{_text_digest(declarations)}.ffi"


def libraries(source: str) -> Iterator[Path]:
    """The libraries of just this source that run on this CPU, the best first."""
    levels: Sequence[VectorLevel] = LEVELS if _names() else ()
    if source.startswith(PORTABLE):  # the baseline has the scalar routines
        source, levels = source.removeprefix(PORTABLE), levels[-1:]
    for level in levels:
        if (name := library_name(source, level)) in _names() and level.runs_here():
            yield FOLDER / name


def parsed_interface(declarations: str) -> str | None:
    """The Python module that cffi made of just these declarations, if there is one."""
    name = interface_name(declarations)
    return (FOLDER / name).read_text(encoding="utf-8") if name in _names() else None


@cache
def _text_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:40]


@cache
def _names() -> frozenset[str]:
    return frozenset(os.listdir(FOLDER) if FOLDER.is_dir() else ())

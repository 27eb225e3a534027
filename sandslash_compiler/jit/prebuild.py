"""Builds every unit of `runtime_c/native/` into a folder, for the wheel. See `prebuilt.py`.

The libraries are portable: they assume no CPU beyond their vector level, and need no OpenMP.
"""

import argparse
import ast
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from sandslash_compiler.errors import BuildError
from sandslash_compiler.jit import prebuilt
from sandslash_compiler.jit.build import Compilation, compile_all
from sandslash_compiler.jit.cache import current_cache, digest
from sandslash_compiler.jit.diagnostics import CompileError
from sandslash_compiler.jit.library import parse_declarations
from sandslash_compiler.jit.prebuilt import BASELINE, LEVELS, VectorLevel
from sandslash_compiler.jit.texts import (
    STAMP_NAME,
    call_declaration,
    native_source,
    product_files,
    runtime_text,
)
from sandslash_compiler.jit.toolchain import Toolchain, current_toolchain
from sandslash_compiler.resources import resource_folder

_USES_VECTORS = re.compile(r"__AVX2__|__builtin_popcount|^/\* builds: vector \*/$", re.MULTILINE)


def native_units() -> list[str]:
    """The names that `native_source` takes."""
    return sorted(path.stem for path in (resource_folder("runtime_c") / "native").glob("*.c"))


def write_libraries(folder: Path, sources: Iterable[str], levels: Sequence[VectorLevel]) -> None:
    """Build each source for the baseline, and for the other levels too if it uses vectors."""
    toolchain, cache = current_toolchain()._replace(extra_flags=()), current_cache()
    usable = _accepted(levels, toolchain)
    names = {
        _compilation(source, level): prebuilt.library_name(source, level)
        for source in sources
        for level in (usable if _USES_VECTORS.search(source) else [BASELINE])
    }
    entries = {wanted: f"{digest('prebuilt', toolchain, wanted)}.so" for wanted in names}
    binaries = {wanted: binary for wanted in names if (binary := cache.read(entries[wanted]))}
    for wanted, binary in compile_all([w for w in names if w not in binaries], toolchain):
        cache.write(entries[wanted], binary)
        binaries[wanted] = binary
    for wanted, binary in binaries.items():
        (folder / names[wanted]).write_bytes(binary)


def write_interfaces(folder: Path) -> None:
    """Parse all of the package's cffi declarations, which takes longer than a small job does."""
    for declarations in {"", call_declaration(), *_declaration_constants()}:
        module = parse_declarations(declarations)
        (folder / prebuilt.interface_name(declarations)).write_text(module, encoding="utf-8")


def write_stamp(folder: Path) -> None:
    """Name this release's files, so that no cached plan of another release is used."""
    contents = sorted((entry.name, Path(entry).read_bytes()) for entry in product_files())
    (folder / STAMP_NAME).write_text(digest(contents))


def _compilation(source: str, level: VectorLevel) -> Compilation:
    return Compilation(source, ("-s", *level.flags.split()))


def _accepted(levels: Sequence[VectorLevel], toolchain: Toolchain) -> list[VectorLevel]:
    """The levels that the compiler can build. For a CPU other than x86, that is the baseline."""
    accepted = []
    for level in levels:
        try:
            list(compile_all([_compilation(runtime_text("probe.c"), level)], toolchain))
        except CompileError:
            continue
        accepted.append(level)
    if BASELINE not in accepted:
        raise BuildError(f"{toolchain.command[0]} cannot build a shared library")
    return accepted


def _declaration_constants() -> Iterator[str]:
    """Each module's string constants with DECLARATION in their names. None has to be imported."""
    for path in Path(__file__).parents[1].rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        for statement in ast.parse(text).body if "DECLARATION" in text else ():
            match statement:
                case ast.Assign([ast.Name(name)], ast.Constant(str(value))):
                    if "DECLARATION" in name and value.rstrip().endswith(";"):
                        yield value


def main() -> None:
    """Fill a folder. Without a working compiler it gets no library, and the wheel still builds."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    help = "for a checkout: only the vector level of this CPU, and no stamp, as its files change"
    parser.add_argument("--this-cpu", action="store_true", help=help)
    asked = parser.parse_args()
    best = next(level for level in LEVELS if level.runs_here())
    levels = list(dict.fromkeys([best, BASELINE])) if asked.this_cpu else LEVELS
    write_interfaces(asked.folder)
    if not asked.this_cpu:
        write_stamp(asked.folder)
    try:
        write_libraries(asked.folder, map(native_source, native_units()), levels)
    except CompileError:
        raise
    except BuildError as error:
        print(f"warning: nothing is prebuilt, so a run will need gcc: {error}", file=sys.stderr)


if __name__ == "__main__":
    main()

"""Loads built libraries through cffi's ABI mode. None is ever unloaded: OpenMP would crash."""

import io
import os
import threading
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import _cffi_backend

from sandslash_compiler import activity
from sandslash_compiler.errors import BuildError
from sandslash_compiler.jit import prebuilt
from sandslash_compiler.jit.cache import current_cache, digest
from sandslash_compiler.jit.openmp import brief_spinning
from sandslash_compiler.jit.toolchain import Toolchain, current_toolchain, has_compiler

_SYSTEM_DECLARATIONS = """
    void *dlopen(const char *path, int mode);
    void *dlsym(void *handle, const char *name);
    char *dlerror(void);
"""

_handles: dict[tuple[Toolchain, str], Any] = {}
_parsing = threading.Lock()


class Library(NamedTuple):
    """A loaded shared library, bound to some declarations."""

    ffi: Any
    lib: Any  # has the declared functions; a call releases the GIL
    handle: Any

    def address(self, name: str) -> Any:
        """A `void *` to a function, which need not have been declared."""
        found = _symbol(self.handle, name)
        assert found, f"the library defines no {name}"
        return found

    @property
    def uses_openmp(self) -> bool:
        """Whether it is linked to an OpenMP runtime."""
        return bool(_symbol(self.handle, "omp_get_thread_num"))


def load(source: str, declarations: str) -> Library:
    """The library of a self-contained C file, built only if neither wheel nor cache has it.

    It is built at -O3, unless it has a line such as `/* flags: -O1 */`.
    """
    return load_all([source], declarations)[0]


def load_all(sources: Iterable[str], declarations: str = "") -> list[Library]:
    """Like `load`, but builds in parallel."""
    sources = list(sources)
    handles = {source: _prebuilt_handle(source) for source in sources}
    if others := [source for source, handle in handles.items() if handle is None]:
        toolchain = current_toolchain()
        if missing := [source for source in others if not _load_cached(source, toolchain)]:
            _build_and_load(missing, toolchain)
        handles |= {source: _handles[toolchain, source] for source in others}
    return [_bind(handles[source], declarations) for source in sources]


def is_built(source: str) -> bool:
    """Whether `load` would start no compiler. If so, the library is now in memory."""
    if _prebuilt_handle(source) is not None:
        return True
    return has_compiler() and _load_cached(source, current_toolchain())


@cache
def interface(declarations: str) -> Any:
    """cffi's FFI object for these declarations. They are kept parsed, as the parser is slow."""
    key = digest("interface", _cffi_backend.__version__, declarations)
    text = prebuilt.parsed_interface(declarations) or current_cache().text(
        key, lambda: parse_declarations(declarations)
    )
    module: dict[str, Any] = {}
    exec(text, module)
    return module["ffi"]


def parse_declarations(declarations: str) -> str:
    """The Python module that cffi makes of C declarations."""
    with _parsing:
        from cffi import FFI, recompiler

        ffi, module = FFI(), io.StringIO()
        ffi.cdef(declarations)
        recompiler.make_py_source(ffi, "interface", module)
        return module.getvalue()


@cache
def _bind(handle: Any, declarations: str) -> Library:
    ffi = interface(declarations)
    return Library(ffi, ffi.dlopen(handle), handle)


def _prebuilt_handle(source: str) -> Any:
    """None if there is no such library, or the user has asked for flags that it lacks."""
    return None if os.environ.get("SANDSLASH_CFLAGS") else _open_prebuilt(source)


@cache
def _open_prebuilt(source: str) -> Any:
    for path in prebuilt.libraries(source):
        with suppress(BuildError):  # it may need a newer C library than this machine's
            return _open(path.read_bytes, path.name, path.parent)
    return None


def _entry_name(source: str, toolchain: Toolchain) -> str:
    return f"{digest('library', toolchain, source)}.so"


def _load_cached(source: str, toolchain: Toolchain) -> bool:
    if (toolchain, source) not in _handles:
        name = _entry_name(source, toolchain)
        binary = current_cache().read(name)
        if binary is None:
            return False
        try:
            _handles[toolchain, source] = _open(lambda: binary, name, current_cache().folder)
        except BuildError:  # built against libraries that this machine lacks
            return False
    return True


def _build_and_load(sources: list[str], toolchain: Toolchain) -> None:
    from sandslash_compiler.jit.build import build

    with (
        activity.step("compiling", sum(map(len, sources))) as step,
        closing(build(sources, toolchain, _loads)) as built,
    ):
        for (source, _), binary in built:
            name = _entry_name(source, toolchain)
            folder = current_cache().folder if current_cache().write(name, binary) else None
            _handles[toolchain, source] = _open(partial(bytes, binary), name, folder)
            step.advance(len(source))


def _loads(binary: bytes) -> bool:
    try:
        _open(lambda: binary, "probe.so", None)
    except BuildError:
        return False
    return True


def _open(content: Callable[[], bytes], name: str, folder: Path | None) -> Any:
    """Load the file in the folder if there is one, or else a copy of its content."""
    if folder:
        with suppress(BuildError):  # it may be on a noexec mount
            return _dlopen(folder / name)
    try:
        return _open_copy(content(), name)
    except OSError as error:
        raise BuildError(f"cannot load a kernel: {error}") from None


def _open_copy(binary: bytes, name: str) -> Any:
    """Load from memory where the system can, else from a temporary file."""
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        if not hasattr(os, "memfd_create"):
            path.write_bytes(binary)
            return _dlopen(path)
        with open(os.memfd_create(name), "wb") as memory:
            memory.write(binary)
            memory.flush()
            # The loader knows a library by its path, and a descriptor's number is soon reused.
            path.symlink_to(f"/proc/self/fd/{memory.fileno()}")
            return _dlopen(path)


def _dlopen(path: Path) -> Any:
    system = _system()
    last_error = system.dlerror  # looked up first, because a look-up clears the error
    with brief_spinning():
        handle = system.dlopen(os.fsencode(path), os.RTLD_NOW | os.RTLD_LOCAL)
    if not handle:
        reason = os.fsdecode(interface(_SYSTEM_DECLARATIONS).string(last_error()))
        raise BuildError(f"cannot load a kernel: {reason}")
    return handle


@cache
def _symbol(handle: Any, name: str) -> Any:
    return _system().dlsym(handle, name.encode())


@cache
def _system() -> Any:
    return interface(_SYSTEM_DECLARATIONS).dlopen(None)

"""The text of the C runtime, and a memo on disk for text that is slow to generate."""

import os
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from sandslash_compiler.jit.cache import current_cache, digest
from sandslash_compiler.resources import resource_folder

Value = TypeVar("Value")

STAMP_NAME = "stamp"
PORTABLE = "#define SS_PORTABLE\n"
_INCLUDE = re.compile(r'^#include "([^"]+)"\n', re.MULTILINE)


@cache
def runtime_text(*names: str) -> str:
    """These files of `runtime_c/`, one after another."""
    return "\n".join(map(_runtime_file, names))


def _runtime_file(name: str) -> str:
    with open(f"{resource_folder('runtime_c')}/{name}", "rb", buffering=0) as file:
        return file.read().decode().replace("\r\n", "\n")  # as Git for Windows checks it out


@cache
def native_source(name: str, portable: bool = False) -> str:
    """`runtime_c/native/NAME.c` as one self-contained file, with each of its includes once.

    These files are the C that knows no pattern. Their includes are relative to `runtime_c/`.
    `portable` asks for the scalar form of the set routines.
    """
    included: set[str] = set()

    def expanded(path: str) -> str:
        if path in included:
            return ""
        included.add(path)
        return _INCLUDE.sub(lambda line: expanded(line[1]), runtime_text(path))

    return (PORTABLE if portable else "") + expanded(f"native/{name}.c")


@cache
def call_declaration() -> str:
    """The declaration of `ss_call`, for cffi."""
    header, last = runtime_text("call.h"), "} ss_call;"
    return header[header.index("typedef struct ss_call") : header.index(last)] + last


def cached_text(key: object, make: Callable[[], str]) -> str:
    """What `make` gives, which must depend only on the key and on this product's own files.

    The key's `repr` must be the same in every process: no sets, and no objects shown by address.
    """
    return current_cache().text(digest("text", _product_stamp(), key), make)


def cached_value(key: object, make: Callable[[], Value]) -> Value:
    """Like `cached_text`, for any value. The cache is private, and trusted with libraries too."""
    import pickle

    made: list[Value] = []

    def pickled() -> str:
        made.append(make())
        return pickle.dumps(made[0]).decode("latin-1")

    text = cached_text(key, pickled)
    return made[0] if made else pickle.loads(text.encode("latin-1"))


def stored_value(key: object) -> Any:
    """What `cached_value` holds under this key, or None."""
    import pickle

    text = stored_text(key)
    return text and pickle.loads(text.encode("latin-1"))


def stored_text(key: object) -> str | None:
    """What `cached_text` holds under this key, if anything."""
    return current_cache().stored_text(digest("text", _product_stamp(), key))


def product_files() -> Iterator[os.DirEntry[str]]:
    """The files that plans and generated C depend on."""
    folders: list[str | Path] = [Path(__file__).parents[1]]
    folders += map(resource_folder, ("templates", "runtime_c", "grammars"))
    while folders:
        for entry in os.scandir(folders.pop()):
            if not entry.is_dir():
                yield entry
            elif entry.name not in ("__pycache__", "_data"):
                folders.append(entry.path)


@cache
def _product_stamp() -> str:
    """A wheel has a digest of its files. A checkout changes, so there each file is looked at."""
    try:
        return (Path(__file__).parents[1] / "_data" / "prebuilt" / STAMP_NAME).read_text()
    except FileNotFoundError:
        statuses = ((entry.path, entry.stat()) for entry in product_files())
        return digest(sorted(f"{path} {its.st_size} {its.st_mtime_ns}" for path, its in statuses))

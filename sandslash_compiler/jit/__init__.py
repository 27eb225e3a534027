"""From C text to a loaded library, through the wheel's prebuilt ones and a cache on disk."""

from sandslash_compiler.jit.cache import CacheInfo, cache_info, clear_cache, remembered
from sandslash_compiler.jit.cpus import default_threads
from sandslash_compiler.jit.diagnostics import CompileError
from sandslash_compiler.jit.enums import constants, in_slots
from sandslash_compiler.jit.library import Library, interface, is_built, load, load_all
from sandslash_compiler.jit.texts import (
    cached_text,
    cached_value,
    native_source,
    runtime_text,
    stored_text,
    stored_value,
)
from sandslash_compiler.jit.toolchain import has_compiler

__all__ = [
    "CacheInfo",
    "CompileError",
    "Library",
    "cache_info",
    "cached_text",
    "cached_value",
    "clear_cache",
    "constants",
    "default_threads",
    "has_compiler",
    "in_slots",
    "interface",
    "is_built",
    "load",
    "load_all",
    "native_source",
    "remembered",
    "runtime_text",
    "stored_text",
    "stored_value",
]

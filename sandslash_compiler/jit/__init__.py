"""From C text to a loaded library, through a cache on disk."""

from sandslash_compiler.jit.cache import CacheInfo, cache_info, clear_cache
from sandslash_compiler.jit.cpus import default_threads
from sandslash_compiler.jit.diagnostics import CompileError
from sandslash_compiler.jit.enums import constants, in_slots
from sandslash_compiler.jit.library import Library, interface, load, load_all
from sandslash_compiler.jit.texts import cached_text, native_source, runtime_text

__all__ = [
    "CacheInfo",
    "CompileError",
    "Library",
    "cache_info",
    "cached_text",
    "clear_cache",
    "constants",
    "default_threads",
    "in_slots",
    "interface",
    "load",
    "load_all",
    "native_source",
    "runtime_text",
]

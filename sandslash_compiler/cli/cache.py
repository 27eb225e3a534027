"""The command that describes or empties the kernel cache."""

from argparse import Namespace

from sandslash_compiler import jit
from sandslash_compiler.checks import choice
from sandslash_compiler.cli.destinations import print_json
from sandslash_compiler.display.tables import text_table


def cache(arguments: Namespace) -> None:
    """Describes the kernel cache, or empties it."""
    clearing = choice("action on the cache", arguments.action, ("info", "clear")) == "clear"
    held = jit.clear_cache() if clearing else jit.cache_info()
    folder = held.folder and str(held.folder)
    if arguments.json:
        print_json({"cleared" if clearing else "cache": {**held._asdict(), "folder": folder}})
        return
    rows = [
        ("folder", folder or "none is both private and writable; set SANDSLASH_CACHE"),
        ("kernels removed" if clearing else "kernels", f"{held.kernels:,}"),
        ("space freed" if clearing else "size", f"{held.bytes / 2**20:,.1f} MiB"),
        ("limit", f"{held.limit_bytes / 2**20:,.0f} MiB"),
    ]
    print(text_table((), rows))

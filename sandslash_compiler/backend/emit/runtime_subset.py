"""The part of the C runtime that a kernel uses, split so that the kernel can come before it.

C declares each name before its use, so the first item of the runtime to mention a name defines it.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from sandslash_compiler import jit

_HEADERS = (
    *("call.h", "lists.h", "marks.h", "counts.h", "tables.h", "bits.h", "fringe.h"),
    *("conditions.h", "worker.h", "slots.h", "dense_cliques.h", "cliques.h"),
    *("independent.h", "index.h", "mirror.h"),
)
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_NAME = re.compile(r"\b(?:ss_\w+|SS_\w+|vertex_t|wide_t)\b")
_DEFINED_IN_PLACE = re.compile(r"(?:#define|struct) (\w+)")
_SET_BY_THE_KERNEL = {"SS_USE_SIMD", "SS_USE_MARKS", "SS_USE_GALLOP", "SS_HELPER", "SS_PORTABLE"}
_FUNCTION = re.compile(r"(?:SS_INLINE|SS_STATIC|SS_HELPER|static) [^{;=]*\)(?= \{)")


class _Item(NamedTuple):
    """A function, a type, a macro or a conditional block, with the comment above it."""

    comment: str
    code: str
    defines: frozenset[str]
    uses: frozenset[str]

    @property
    def prototype(self) -> str | None:
        return found[0] + ";\n" if (found := _FUNCTION.match(self.code)) else None


class RuntimeSubset(NamedTuple):
    declarations: str  # all that the kernel's own functions name
    definitions: str


def runtime_subset(kernel: str, rest: str) -> RuntimeSubset:
    """What a kernel's functions need, and with them the `rest` of the file, which comes last."""
    items = _items()
    declared = _closure({"wide_t", *_names(kernel)}, in_full=False)  # count_t may stand for it
    used = _closure(_names(kernel + rest), in_full=True) | declared
    declarations, definitions = [], []
    for number in sorted(used):
        item = items[number]
        if number in declared:
            declarations.append(item.comment + (item.prototype or item.code))
        if number not in declared or item.prototype:
            definitions.append(item.code if number in declared else item.comment + item.code)
    return RuntimeSubset("".join(declarations), "\n".join(definitions))


def _closure(names: Iterable[str], in_full: bool) -> set[int]:
    """The items behind some names. Unless `in_full`, bodies of functions and structs are left."""
    items, waiting, seen = _items(), list(names), set()
    found = {
        number
        for number, item in enumerate(items)
        if not item.defines and (in_full or item.code.startswith("#include <std"))
    }
    waiting += (name for number in found for name in items[number].uses)
    while waiting:
        name = waiting.pop()
        for number in () if name in seen else _definitions().get(name, ()):
            item = items[number]
            if in_full or not item.code.startswith("struct "):
                found.add(number)
                waiting += item.uses if in_full else _names(item.prototype or item.code)
        seen.add(name)
    return found


def _names(text: str) -> frozenset[str]:
    return frozenset(_NAME.findall(_COMMENT.sub("", text)))


@cache
def _definitions() -> dict[str, list[int]]:
    by_name: dict[str, list[int]] = {}
    for number, item in enumerate(_items()):
        for name in item.defines:
            by_name.setdefault(name, []).append(number)
    return by_name


@cache
def _items() -> list[_Item]:
    """One that defines nothing is always kept: an include, or what the caller looks up by name."""
    items = []
    known = set(_SET_BY_THE_KERNEL)
    for comment, code in (item for name in _HEADERS for item in _split(jit.runtime_text(name))):
        uses, in_place = _names(code), _DEFINED_IN_PLACE.match(code)
        defines = frozenset([in_place[1]]) if in_place else uses - known
        known |= defines
        is_entry_point = code.startswith(("bool ss_has_room", "int ss_start_threads"))
        items.append(_Item(comment, code, frozenset() if is_entry_point else defines, uses))
    return items


def _split(header: str) -> Iterator[tuple[str, str]]:
    """Each top-level item's comment and code. A comment that a blank line follows is dropped."""
    comment, code, depth = "", "", 0
    for line in header.splitlines(keepends=True):
        if not code and (line.startswith(("/*", " *")) or not line.strip()):
            comment = comment + line if line.strip() else ""
            continue
        code += line
        bare = _COMMENT.sub("", line).partition("/*")[0].strip()
        depth += bare.count("{") - bare.count("}") + bare.startswith("#if") - (bare == "#endif")
        is_macro = code.startswith(("#", "SS_BY_WIDTH"))
        if not depth and not bare.endswith("\\") and (is_macro or bare.endswith((";", "}"))):
            yield "" if code.startswith("#include") else comment, code
            comment = code = ""

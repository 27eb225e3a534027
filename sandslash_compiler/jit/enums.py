"""Reads the enums of the C runtime, so that constants and argument slots are declared only there.

A member's value may be a number, a shift such as `1 << 20`, or an earlier member.
"""

import re
from functools import cache
from types import SimpleNamespace
from typing import TypeVar

from sandslash_compiler.jit.texts import runtime_text

Value = TypeVar("Value")

_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
_ENUM = re.compile(r"\benum\b[\w\s]*\{([^}]*)\}")


@cache
def constants(path: str) -> SimpleNamespace:
    """The members of every enum in a file of `runtime_c/`: `constants("worker.h").SS_HUBS`."""
    return SimpleNamespace(**{name: n for enum in _enums(path) for name, n in enum.items()})


def in_slots(path: str, /, **values: Value) -> list[Value]:
    """The values in the order of the enum that names them, for `call->numbers` or `call->arrays`.

    They must fill its slots from 0 on without a gap, so an argument cannot be left out by mistake.
    """
    return [values[name] for name in _slot_order(path, tuple(values))]


@cache
def _slot_order(path: str, names: tuple[str, ...]) -> list[str]:
    for enum in _enums(path):
        if sorted(enum.get(name, -1) for name in names) == list(range(len(names))):
            return sorted(names, key=enum.__getitem__)
    raise ValueError(f"no enum of {path} starts with just these members: {', '.join(names)}")


@cache
def _enums(path: str) -> list[dict[str, int]]:
    known: dict[str, int] = {}

    def term(text: str) -> int:
        return known[text] if text in known else int(text, 0)

    enums = []
    for body in _ENUM.findall(_COMMENT.sub("", runtime_text(path))):
        enum, value = {}, -1
        for member in filter(None, "".join(body.split()).split(",")):
            name, _, given = member.partition("=")
            base, _, shift = given.partition("<<")
            value = term(base) << term(shift or "0") if given else value + 1
            enum[name] = known[name] = value
        enums.append(enum)
    return enums

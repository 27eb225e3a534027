"""How a job is run. No option changes an answer."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypedDict

from sandslash_compiler.checks import brief, choice, flag, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.rules import RULES

MAX_THREADS = 4096
ORIENTATIONS = ("degree", "core")
TIERS = ("auto", "interpret", "compile")

OPTIMISATIONS = {rule.name: rule.summary for rule in RULES}
_PART_OF = {rule.name: rule.part_of for rule in RULES}

_FOR_EVER = 1e9  # seconds
_DUE = {
    "timeout": "a number of seconds above 0",
    "checkpoint": "a path",
    "scheduler": "an address",
    "client": "a dask.distributed.Client",
}


@dataclass(frozen=True)
class Options:
    """The checked options of one run. `checked_options` makes them."""

    threads: int | None = None
    disable: frozenset[str] = frozenset()
    order: tuple[str, ...] | None = None  # a forced matching order, by the pattern's vertex names
    orientation: str = "degree"  # or "core"
    tier: str = "auto"  # whether plans are interpreted, compiled, or whichever ends sooner
    stats: bool = False  # report the embeddings visited at each level
    timeout: float | None = None
    checkpoint: Path | None = None
    scheduler: str | None = None
    client: Any = None  # a dask.distributed.Client
    progress: bool | None = None  # None: only on a terminal or in a notebook
    allow_c: bool = False

    def enabled(self, optimisation: str) -> bool:
        return not {optimisation, _PART_OF.get(optimisation)} & self.disable


class Keywords(TypedDict, total=False):
    """The options as users pass them. None stands for the default."""

    threads: int | None
    disable: str | Iterable[str] | None
    order: str | Iterable[str | int] | None
    orientation: str | None
    tier: str | None
    stats: bool
    timeout: float | None
    checkpoint: str | os.PathLike[str] | None
    scheduler: str | None
    client: Any
    progress: bool | None
    allow_c: bool


def checked_options(keywords: Mapping[str, Any]) -> Options:
    """The options that these keywords ask for. A wrong name or value is refused."""
    for name in keywords:
        choice("option", name, Keywords.__annotations__)
    given = {name: _checked(name, value) for name, value in keywords.items() if value is not None}
    if "tier" not in given and (tier := os.environ.get("SANDSLASH_TIER")):
        given["tier"] = choice("tier in SANDSLASH_TIER", tier, TIERS)
    if "client" in given and "scheduler" in given:
        raise InputError("give either a client or a scheduler's address, not both")
    return Options(**given)


def _checked(name: str, value: Any) -> Any:
    match name:
        case "threads":
            return whole_number("the number of threads", value, least=1, most=MAX_THREADS)
        case "disable":
            words = _words(name, value)
            return frozenset(choice("optimisation", w.lower(), OPTIMISATIONS) for w in words)
        case "order":
            return _words(name, value)
        case "orientation":
            return choice(name, value, ORIENTATIONS)
        case "tier":
            return choice(name, value, TIERS)
        case "stats" | "progress" | "allow_c":
            return flag(name, value)
        case "timeout" if isinstance(value, Real) and not isinstance(value, bool):
            seconds: Any = value
            if seconds > 0:
                return float(min(seconds, _FOR_EVER))
        case "checkpoint" if isinstance(value, str | os.PathLike) and os.fspath(value):
            return Path(value)
        case "scheduler" if isinstance(value, str) and value:
            return value
        case "client" if hasattr(value, "submit"):
            return value
    raise InputError(f"{name} must be {_DUE[name]}, not {brief(value)}")


def _words(name: str, value: Any) -> tuple[str, ...]:
    if isinstance(value, str):
        return tuple(value.replace(",", " ").split())
    words = list(value) if isinstance(value, Iterable) and not isinstance(value, bytes) else [None]
    if not all(isinstance(word, str | Integral) for word in words):
        raise InputError(f"{name} must be a list of names, not {brief(value)}")
    return tuple(map(str, words))

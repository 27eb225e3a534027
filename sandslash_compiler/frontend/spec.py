"""A whole mining problem, stated in Python."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from numbers import Real
from typing import Any

from sandslash_compiler.checks import (
    brief,
    checked_construction,
    choice,
    flag,
    function,
    whole_number,
)
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import builtin
from sandslash_compiler.frontend.pattern import Pattern

_IMPLICIT_SWITCHES = ("anti_monotonic", "labelled", "edge_labels", "maximal")
_IMPLICIT_ONLY = ("max_size", "min_size", "support", "min_support", "select", *_IMPLICIT_SWITCHES)
_EXPLICIT_ONLY = ("mappings", "limit")


class SpecHooks:
    """The base of `Hooks`, so that a Spec can hold them and know nothing of them."""


@checked_construction()
@dataclass(frozen=True)
class Spec:
    """What to look for, and what to do with it. `compile` makes a kernel of it.

    With `patterns` the problem is explicit. Without them it is implicit: the search finds the
    patterns, of up to `max_size` vertices when `induced` and of up to `max_size` edges otherwise,
    and keeps those that reach `min_support` and that `select(pattern, support)` accepts.

    `process(pattern, value)` sees each result, and a true `terminate(pattern, value)` ends the
    run. The value is a batch of matches when `listing`, and else the pattern's support.
    """

    patterns: Sequence[Pattern] = ()
    _: KW_ONLY
    induced: bool | None = None  # None: as each pattern says
    listing: bool = False
    mappings: bool = False
    limit: int | None = None  # the most matches that are listed of each pattern
    process: Callable[[Pattern, Any], object] | None = None
    terminate: Callable[[Pattern, Any], object] | None = None
    hooks: SpecHooks | None = None

    max_size: int | None = None
    min_size: int | None = None
    support: Any = "count"
    min_support: int | None = None
    select: Callable[[Pattern, Any], object] | None = None
    anti_monotonic: bool = False  # a pattern that `select` rejects is not extended
    labelled: bool = True
    edge_labels: bool = False
    maximal: bool = False

    def __post_init__(self) -> None:
        given = () if self.patterns is None else self.patterns
        patterns = tuple(each.replace(induced=self.induced) for each in as_patterns(given))
        object.__setattr__(self, "patterns", patterns)
        self._check_types()

        misplaced = _IMPLICIT_ONLY if patterns else _EXPLICIT_ONLY
        for field in fields(self):
            if field.name in misplaced and getattr(self, field.name) != field.default:
                kind = "without" if patterns else "with"
                raise InputError(f"{field.name} is only for a Spec {kind} patterns")
        if self.limit is not None and not self.listing:
            raise InputError("limit needs listing=True")

    def _check_types(self) -> None:
        for name in ("listing", "mappings", *_IMPLICIT_SWITCHES):
            flag(name, getattr(self, name))
        if self.induced is not None:
            flag("induced", self.induced)
        for name in ("process", "terminate", "select"):
            function(name, getattr(self, name))
        for name, least in (("limit", 0), ("max_size", 1), ("min_size", 1)):
            if getattr(self, name) is not None:
                whole_number(name, getattr(self, name), least)
        if not isinstance(self.min_support, Real | None):
            raise InputError(f"min_support must be a number, not {brief(self.min_support)}")
        if not callable(self.support):
            choice("kind of support", self.support, ("count", "domain"))
        if not isinstance(self.hooks, SpecHooks | None):
            raise InputError(f"hooks must be a Hooks, not {brief(self.hooks)}")


def ends_at(spec: Spec, pattern: Pattern, value: Any) -> bool:
    """Shows one result to `process` and `terminate`, and says whether the run is to end."""
    if spec.process is not None:
        spec.process(pattern, value)
    return spec.terminate is not None and bool(spec.terminate(pattern, value))


def as_pattern(value: Any) -> Pattern:
    """The value if it is a `Pattern`, and else the pattern that it describes."""
    if isinstance(value, str) and (named := builtin.lookup(value)):
        return named
    return value if isinstance(value, Pattern) else Pattern(value)


def is_several(value: Any) -> bool:
    """Whether this is a collection of patterns, and not one pattern's list of edges."""
    if isinstance(value, str | bytes | Pattern) or hasattr(value, "adj"):
        return False
    if not hasattr(value, "__len__") or not hasattr(value, "__iter__") or hasattr(value, "shape"):
        return False
    return not any(_is_edge(item) for item in value)


def as_patterns(value: Any) -> tuple[Pattern, ...]:
    """One pattern or a collection of them, in any form, as a tuple of `Pattern`."""
    if hasattr(value, "__next__"):
        value = list(value)
    return tuple(map(as_pattern, value if is_several(value) else [value]))


def _is_edge(item: Any) -> bool:
    return isinstance(item, tuple | list) and not any(isinstance(e, tuple | list) for e in item)

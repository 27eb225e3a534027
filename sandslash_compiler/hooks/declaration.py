"""The low-level API: short C bodies that a search calls, and the values that they read."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, NamedTuple

from sandslash_compiler.checks import (
    brief,
    checked_construction,
    choice,
    flag,
    function,
    whole_number,
)
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.spec import SpecHooks

PRUNING = ("to_extend", "to_add", "to_add_edge")
BY_DEPTH = (*PRUNING, "local_reduce")  # may be limited to some depths
LOCAL_GRAPH = ("init_local_graph", "init_local_graph_edge", "update_local_graph")
AT_MATCHES = ("get_pattern", "get_support", "get_domains", "process", "terminate")
OF_SUPPORTS = ("reduce", "measure_domains")
OWN_SUPPORT = frozenset({"get_support", "get_domains", "reduce"})  # then it is no count
NAMES = (*BY_DEPTH, "is_canonical", *LOCAL_GRAPH, *AT_MATCHES, *OF_SUPPORTS, "helpers")

KEY_KINDS = ("number", "label", "vertex")
MAX_KEY_PARTS = 32

_C_NAME = re.compile(r"(?!ss_|SS_)[A-Za-z][A-Za-z0-9_]*")
_TAKEN = re.compile(
    r"emb|depth|position|u|v|embedding|vertex_set|\w+_t|true|false|bool|auto|break|case|char|const"
    r"|continue|default|do|double|else|enum|extern|float|for|goto|if|inline|int|long|register"
    r"|restrict|return|short|signed|sizeof|static|struct|switch|typedef|union|unsigned|void"
    r"|volatile|while"
)


class FileLine(NamedTuple):
    """A line of a file, for error messages."""

    path: str
    line: int


class VertexFile(NamedTuple):
    """An array that a `.pat` file declares together with the table that holds it."""

    type: type
    path: str


@checked_construction()
@dataclass(frozen=True, kw_only=True, eq=False)
class Hooks(SpecHooks):
    """C that is inlined into the search of a `Spec`. Each hook is the body of one function.

    `parameters` maps names to their defaults: whole numbers, reals, or the text of a label.
    `arrays` maps names to `int` or `float`. A run takes both in `values`, and compiles nothing new.
    `totals` names sums that hooks add to, and `key` gives the kind of each part of their keys.
    `depths` limits a pruning hook or `local_reduce` to some depths.
    `any_order` promises that the answer is the same whichever mapping of a match the hooks see,
    in whatever order it is matched, and however the vertices are numbered.
    `finish(found, count)` gives the answer, from what was found and from any other counts.
    """

    to_extend: str | None = None
    to_add: str | None = None
    to_add_edge: str | None = None
    is_canonical: str | None = None
    local_reduce: str | None = None
    init_local_graph: str | None = None
    init_local_graph_edge: str | None = None
    update_local_graph: str | None = None
    get_pattern: str | None = None
    get_support: str | None = None
    get_domains: str | None = None
    reduce: str | None = None
    measure_domains: str | None = None
    process: str | None = None
    terminate: str | None = None
    helpers: str | None = None

    depths: Mapping[str, Iterable[int] | int] = field(default_factory=dict)
    parameters: Mapping[str, int | float | str] = field(default_factory=dict)
    arrays: Mapping[str, type | VertexFile] = field(default_factory=dict)
    totals: Sequence[str] = ()
    key: Sequence[str] = ("number",)
    support_type: type = int
    any_order: bool = False
    finish: Callable[..., Mapping[Any, Any]] | None = None

    # Where each body starts in a `.pat` file, and under "" where the whole was written.
    _places: Mapping[str, FileLine] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        for name in ("depths", "parameters", "arrays"):
            if not isinstance(getattr(self, name), Mapping):
                raise InputError(f"{name} must be a dict, not {brief(getattr(self, name))}")
        caller = sys._getframe()
        while caller.f_back and caller.f_globals.get("__name__", "").startswith(
            "sandslash_compiler."
        ):
            caller = caller.f_back
        vars(self).update(
            depths={name: self._checked_depths(name) for name in self.depths},
            parameters=dict(self.parameters),
            arrays=dict(self.arrays),
            totals=_texts("totals", self.totals),
            key=_texts("key", self.key),
            _places=self._places or {"": FileLine(caller.f_code.co_filename, caller.f_lineno)},
        )
        self._check_bodies()
        self._check_values()
        flag("any_order", self.any_order)
        function("finish", self.finish)

    @property
    def bodies(self) -> dict[str, str]:
        return {name: body for name in NAMES if (body := getattr(self, name)) is not None}

    def place_of(self, hook: str = "") -> FileLine | None:
        """Where a body starts, if that is known; or, for no hook, where the whole was written."""
        return self._places.get(hook)

    @property
    def value_names(self) -> tuple[str, ...]:
        return (*self.parameters, *self.arrays)

    def _checked_depths(self, name: str) -> tuple[int, ...]:
        if getattr(self, choice("hook that takes depths", name, BY_DEPTH)) is None:
            raise InputError(f"there are depths for {name}, but no such hook is given")
        given = self.depths[name]
        each = given if isinstance(given, Iterable) else [given]
        if not (depths := {whole_number("a depth", depth, least=0) for depth in each}):
            raise InputError(f"{name} needs at least one depth")
        return tuple(sorted(depths))

    def _check_bodies(self) -> None:
        for name, body in self.bodies.items():
            if not isinstance(body, str):
                raise InputError(f"the hook {name} must be C text, not {brief(body)}")
        starts = len(self.bodies.keys() & {"init_local_graph", "init_local_graph_edge"})
        if starts == 2:
            raise InputError("a local graph is built from a vertex or from an edge; keep one hook")
        if self.update_local_graph is not None and not starts:
            raise InputError("update_local_graph needs init_local_graph or init_local_graph_edge")
        if self.measure_domains is not None and self.get_domains is None:
            raise InputError("measure_domains needs get_domains, which fills them")
        if self.get_domains is not None and self.bodies.keys() & {"get_support", "get_pattern"}:
            raise InputError(
                "get_domains gives each pattern its support; leave out get_support and get_pattern"
            )

    def _check_values(self) -> None:
        for names in (self.value_names, self.totals):
            for name in names:
                check_c_name(name)
                if list(names).count(name) > 1:
                    raise InputError(f"'{name}' is declared twice")
        for name, default in self.parameters.items():
            if not isinstance(default, Integral | Real | str):
                raise InputError(f"the parameter {name} must be a number or a label's text")
        for name, kind in self.arrays.items():
            if not (kind is int or kind is float or isinstance(kind, VertexFile)):
                raise InputError(
                    f"declare the array {name} as int or float, and pass its numbers to the run, "
                    f"as in values={{'{name}': ...}}"
                )
        if self.support_type is not int and self.support_type is not float:
            raise InputError(f"support_type must be int or float, not {brief(self.support_type)}")
        whole_number("the number of parts in a key", len(self.key), 1, MAX_KEY_PARTS)
        for part in self.key:
            choice("kind of key", part, KEY_KINDS)


def check_c_name(name: object) -> None:
    """Refuses a name that C cannot hold, or that a hook already uses."""
    if not isinstance(name, str) or not _C_NAME.fullmatch(name):
        raise InputError(f"{brief(name)} is no name for hooks: use ASCII letters, digits and _")
    if _TAKEN.fullmatch(name):
        raise InputError(f"'{name}' already means something in a hook; choose another name")


def _texts(what: str, given: object) -> tuple[str, ...]:
    if not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list of words, not {brief(given)}")
    return (given,) if isinstance(given, str) else tuple(given)

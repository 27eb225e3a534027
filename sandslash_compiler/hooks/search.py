"""A job with hooks: what is searched, and with which hooks."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from sandslash_compiler.checks import brief, whole_number
from sandslash_compiler.engines.extension.rows import MAX_VERTICES
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.hooks.declaration import FileLine, Hooks

if TYPE_CHECKING:
    from sandslash_compiler.frontend.spec import Spec

_NOT_WITH_HOOKS = {
    "process": "give Hooks a process, in C",
    "terminate": "give Hooks a terminate, in C",
    "limit": "stop with a terminate hook",
    "min_size": "leave it out, or drop the small patterns in the finishing step",
    "maximal": "leave it out",
}


@dataclass(frozen=True, kw_only=True)
class Search:
    """A search with hooks: of its `patterns`, or else of all that grow by `extension`."""

    hooks: Hooks
    patterns: tuple[Pattern, ...] = ()
    mappings: bool = False
    listing: bool = False

    extension: str | None = None  # "vertices" or "edges"
    size: int | None = None  # exactly so many vertices, or up to so many edges
    labelled: bool = False
    edge_labels: bool = False
    domains: bool = False  # minimum-image support
    min_support: float | None = None
    select: Callable[[Any, Any], object] | None = None
    anti_monotonic: bool = False

    name: str | None = None
    place: FileLine | None = None  # in a `.pat` file

    @staticmethod
    def of(spec: Spec) -> Search:
        assert isinstance(spec.hooks, Hooks)
        for each in fields(spec):
            if each.name in _NOT_WITH_HOOKS and getattr(spec, each.name) != each.default:
                raise InputError(
                    f"a Spec with hooks takes no {each.name}; {_NOT_WITH_HOOKS[each.name]}"
                )
        if spec.support not in ("count", "domain"):
            raise InputError("with hooks, support is 'count' or 'domain'; or write get_support")
        return Search(
            hooks=spec.hooks,
            patterns=tuple(spec.patterns),
            mappings=spec.mappings,
            listing=spec.listing,
            extension=None if spec.patterns else "vertices" if spec.induced else "edges",
            size=spec.max_size,
            labelled=spec.labelled and not spec.patterns,
            edge_labels=spec.edge_labels,
            domains=spec.support == "domain",
            min_support=spec.min_support,
            select=spec.select,
            anti_monotonic=spec.anti_monotonic,
        )

    def __post_init__(self) -> None:
        if self.min_support is not None and not _is_number(self.min_support):
            raise InputError(f"min_support must be a number, not {brief(self.min_support)}")
        if self.extension == "edges":
            self._check_edge_extension()
        else:
            self._check_fixed_size()
        for name in self.hooks.depths:
            if self.deepest is not None and max(self.depths_of(name)) > self.deepest:
                raise InputError(f"{name} is never called past depth {self.deepest} in this search")

    @property
    def deepest(self) -> int | None:
        """The depth of the largest embeddings: their edges, or else their vertices less one."""
        if self.extension == "edges":
            return self.size
        return (self.size or max(pattern.size for pattern in self.patterns)) - 1

    @property
    def prunes_patterns(self) -> bool:
        """Whether a pattern that is not selected is not extended either."""
        return self.anti_monotonic or (self.domains and self.select is None)

    def depths_of(self, hook: str) -> tuple[int, ...]:
        """Empty when the hook is not limited to some."""
        depths = self.hooks.depths.get(hook, ())
        assert isinstance(depths, tuple)
        return depths

    def selects(self, key: object, support: float) -> bool:
        if self.min_support is not None and not support >= self.min_support:
            return False
        return self.select is None or bool(self.select(key, support))

    def check_allowed(self, allow_c: bool) -> None:
        if self.place and self.hooks.bodies and not allow_c:
            raise InputError(
                f"{self.place.path}:{self.place.line}: this search holds C, which would run with "
                "your rights; read it, and if you trust it pass --allow-c (allow_c=True in Python)"
            )

    def _check_fixed_size(self) -> None:
        if self.anti_monotonic or self.domains or self.edge_labels:
            raise InputError(
                "with hooks, anti_monotonic, edge_labels and domain support need edge extension"
            )
        if not self.patterns and self.hooks.get_domains is not None:
            raise InputError(
                "vertex extension does not visit a motif's mappings, which get_domains must see; "
                "name the motifs as induced patterns, or extend by edges"
            )
        if self.patterns and self.labelled:
            raise InputError("'labelled' is for implicit patterns; put labels in the pattern")
        if not self.patterns and self.size is None:
            raise InputError("vertex extension needs the number of vertices (max_size in a Spec)")
        for size in [pattern.size for pattern in self.patterns] or [self.size or 0]:
            least = 1 if self.patterns else 2
            whole_number("the number of vertices in a search with hooks", size, least, MAX_VERTICES)

    def _check_edge_extension(self) -> None:
        bodies = self.hooks.bodies.keys()
        selective = self.min_support is not None or self.select is not None
        if self.size is not None:
            whole_number("the number of edges", self.size, least=1)
        elif not (self.prunes_patterns and selective):
            raise InputError(
                "this search would never be pruned; bound its edges (max_size in a Spec), or "
                "give a min_support and declare the support anti_monotonic"
            )
        if "get_pattern" in bodies and self.anti_monotonic:
            raise InputError("anti_monotonic prunes patterns, and so does not go with get_pattern")
        if self.domains and "get_domains" in bodies:
            raise InputError("get_domains takes the place of domain support; keep one of them")
        if self.domains and bodies & {"get_pattern", "get_support", "reduce"}:
            raise InputError("domain support does not go with get_pattern, get_support or reduce")


def _is_number(value: object) -> bool:
    if isinstance(value, Integral):
        return not isinstance(value, bool)
    return isinstance(value, Real) and math.isfinite(value)

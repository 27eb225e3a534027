"""What to find out. The command, `.pat` files and Python all come down to these."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from sandslash_compiler.checks import choice, flag, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern

if TYPE_CHECKING:
    from sandslash_compiler.frontend.search import Search
    from sandslash_compiler.frontend.spec import Spec

LARGEST_MOTIF = 7
LARGEST_GRAPHLET = 5
ELEMENTS = ("vertex", "edge")
EXPLAINED = ("count", "list", "exists")  # the jobs that `compile` and `explain` take


class _Job:
    """Any job but a search with hooks."""

    patterns: tuple[Pattern, ...]


@dataclass(frozen=True)
class Count(_Job):
    """The totals of some patterns, which are planned together."""

    patterns: tuple[Pattern, ...]
    mappings: bool = False

    def __post_init__(self) -> None:
        flag("mappings", self.mappings)


@dataclass(frozen=True)
class LocalCount(_Job):
    """How many matches hold each vertex or edge: a column for each pattern."""

    patterns: tuple[Pattern, ...]
    per: str
    mappings: bool = False

    def __post_init__(self) -> None:
        choice("value for per", self.per, ELEMENTS)
        flag("mappings", self.mappings)


@dataclass(frozen=True)
class Listing(_Job):
    patterns: tuple[Pattern]
    mappings: bool = False
    limit: int | None = None

    def __post_init__(self) -> None:
        flag("mappings", self.mappings)
        if self.limit is not None:
            whole_number("the limit", self.limit, least=0)


@dataclass(frozen=True)
class PartListing(_Job):
    """A listing into a folder of part files."""

    patterns: tuple[Pattern]
    folder: Path
    mappings: bool = False

    def __post_init__(self) -> None:
        flag("mappings", self.mappings)


@dataclass(frozen=True)
class Exists(_Job):
    patterns: tuple[Pattern]


@dataclass(frozen=True)
class _Implicit(_Job):
    """A job that is given no patterns."""

    patterns: tuple[()] = field(default=(), init=False)


@dataclass(frozen=True)
class Motifs(_Implicit):
    size: int
    induced: bool = True
    labelled: bool = False

    def __post_init__(self) -> None:
        whole_number("the size of a motif", self.size, 2, LARGEST_MOTIF)
        flag("induced", self.induced)
        flag("labelled", self.labelled)


@dataclass(frozen=True)
class Orbits(_Implicit):
    size: int
    per: str = "vertex"

    def __post_init__(self) -> None:
        whole_number("the size of a graphlet", self.size, 2, LARGEST_GRAPHLET)
        choice("value for per", self.per, ELEMENTS)


@dataclass(frozen=True)
class Cliques(_Implicit):
    """The number of cliques of every size."""


@dataclass(frozen=True)
class Frequent(_Implicit):
    min_support: int
    max_edges: int | None = None
    edge_labels: bool = False
    maximal: bool = False

    def __post_init__(self) -> None:
        whole_number("the minimum support", self.min_support, least=1)
        if self.max_edges is not None:
            whole_number("the largest number of edges", self.max_edges, least=1)
        flag("edge_labels", self.edge_labels)
        flag("maximal", self.maximal)


Job: TypeAlias = "_Job | Search"


@dataclass(frozen=True)
class Program:
    """A `.pat` file. One without jobs has been given the job of counting its patterns."""

    patterns: tuple[Pattern, ...]
    jobs: tuple[Job, ...]
    options: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def counting(cls, pattern: Pattern) -> Program:
        return cls((pattern,), (Count((pattern,)),))

    def overruled(
        self, directed: bool | None, keywords: Mapping[str, Any]
    ) -> tuple[bool | None, dict[str, Any]]:
        """The file's options, except where the caller gave others."""
        merged = self.options | {name: v for name, v in keywords.items() if v is not None}
        own = merged.pop("directed", None)
        return own if directed is None else directed, merged


def identity(questions: Iterable[Any], directed: bool) -> str:
    """Tells the jobs or Spec of one run from another's, and stays the same across releases."""
    lines = ["directed" if directed else "undirected"]
    for question in questions:
        lines.append(type(question).__name__)
        lines += (pattern.replace(name="p").to_text() for pattern in question.patterns)
        for each in sorted(fields(question), key=lambda each: each.name):
            value = getattr(question, each.name)
            if isinstance(value, Real | str) and value != each.default:
                lines.append(f"{each.name} {value}")
        if hooks := getattr(question, "hooks", None):
            lines += (f"{name} {body}" for name, body in sorted(hooks.bodies.items()))
    return "\n".join(lines)


def have_arrows(jobs: Iterable[Job | Spec]) -> bool:
    return any(pattern.directed for job in jobs for pattern in job.patterns)


def searches(jobs: Iterable[Job]) -> list[Search]:
    """The jobs that hold C hooks."""
    return [job for job in jobs if not isinstance(job, _Job)]


def listing_to(
    path: str | None, pattern: Pattern, mappings: bool, limit: int | None
) -> Listing | PartListing:
    """Part files when the path is a folder's, or ends in a slash."""
    if not path or not (path.endswith(os.sep) or os.path.isdir(path)):
        return Listing((pattern,), mappings, limit)
    if limit is not None:
        raise InputError(f"{path}: a folder of part files takes no limit; name one file instead")
    return PartListing((pattern,), Path(path), mappings)

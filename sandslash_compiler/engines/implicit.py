"""Runs a Spec without patterns or C hooks, and calls its Python functions."""

from __future__ import annotations

import math
from collections.abc import Generator
from contextlib import closing
from typing import Any, NamedTuple

from sandslash_compiler.checks import whole_number
from sandslash_compiler.engines import fsm
from sandslash_compiler.engines.extension import subgraphs
from sandslash_compiler.engines.extension.bins import bins_source
from sandslash_compiler.engines.implicit_searches import FoundPattern, is_pruned, search, size_of
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.spec import Spec, ends_at
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor


class Selection(NamedTuple):
    """What a Spec without patterns found."""

    rows: list[tuple[Pattern, Any]]  # the selected patterns by size, with their supports
    stopped: bool  # by `terminate`, so that there may be more


def check(spec: Spec) -> None:
    """Refuses a Spec that has no meaning, or no end."""
    if spec.max_size is None and spec.induced:
        raise InputError("a Spec with induced=True needs patterns, or a max_size in vertices")
    if spec.max_size is None and not is_pruned(spec):
        raise InputError(
            "nothing bounds this search: give the Spec patterns, a max_size in edges, "
            "support='domain' with a min_support, or a select that is anti_monotonic"
        )
    if (spec.min_size or 0) > (spec.max_size or math.inf):
        raise InputError(f"min_size is {spec.min_size}, which is above max_size, {spec.max_size}")
    if spec.induced and spec.max_size == 1:
        raise InputError("with induced=True, max_size counts vertices, and must be at least 2")
    if spec.min_support is not None and not callable(spec.support):
        whole_number("min_support", spec.min_support, least=1)
    if spec.induced and spec.edge_labels:
        raise InputError("edge_labels needs induced=False")
    if spec.maximal and (spec.induced or spec.support != "domain"):
        raise InputError("maximal needs support='domain' and induced=False")
    if spec.maximal and spec.select is not None and not spec.anti_monotonic:
        raise InputError("maximal with a select needs anti_monotonic=True")
    if spec.listing and spec.process is None and spec.terminate is None:
        raise InputError("to list implicit patterns, give the Spec a process(pattern, batch)")


def source(spec: Spec) -> str:
    """The C text of the search."""
    if spec.induced:
        return subgraphs.census_source()
    if spec.support == "domain":
        return fsm.kernel_source()
    return bins_source()


def run(spec: Spec, graph: Graph, ex: Executor) -> Selection:
    """Runs the search, and shows each result to the Spec's functions."""
    rows, stopped = [], False
    with ex.phase("mine"), closing(search(spec, graph, ex)) as selected:
        for found in selected:
            rows.append((found.pattern, found.support))
            if stopped := _report(spec, found):
                break
        return Selection(sorted(rows, key=lambda row: size_of(row[0])), stopped)


def _report(spec: Spec, found: FoundPattern) -> bool:
    """Whether the run is to end."""
    with closing(found.matches() if spec.listing else _once(found.support)) as values:
        return any(ends_at(spec, found.pattern, value) for value in values)


def _once(value: Any) -> Generator[Any, None, None]:
    yield value

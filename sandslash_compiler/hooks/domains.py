"""A support that is made of domains: from the members that threads report to one number."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sandslash_compiler.engines.extension.rows import KEY, SUPPORT, Tag, tagged
from sandslash_compiler.engines.extension.steps import earlier_links
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks.settings import HookValues
from sandslash_compiler.runtime import Arguments
from sandslash_compiler.runtime.stage import Array


@dataclass(frozen=True)
class MeasureDomains:
    """The stage that merges one pattern's domains, and reports the support that they give it."""

    source: str  # of the search that filled them
    rows: Array  # all that it reported
    pattern: Pattern
    depth: int
    values: HookValues
    function = "ss_measure_domains"

    def arguments(self, graph: Graph) -> Arguments:
        members = tagged(self.rows, Tag.MEMBER)[:, SUPPORT.start : KEY.start + 2]
        members = np.ascontiguousarray(members[np.lexsort((members[:, 3], members[:, 2]))])
        links, width = np.array(earlier_links(self.pattern), np.uint64), self.rows.shape[1]
        return Arguments(
            tasks=1,
            arrays=[members, links, *self.values.with_graph(graph)],
            numbers=[width, len(members), self.pattern.size, self.depth],
            row_width=width,
            brief=True,
        )

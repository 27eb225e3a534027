"""What `explain` says of a search of a candidate space."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler.engines.matching.stage import LIMITS
from sandslash_compiler.frontend.text import name_text
from sandslash_compiler.options import OPTIMISATIONS

if TYPE_CHECKING:
    from sandslash_compiler.engines.matching.space import CandidateSpace
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.options import Options
    from sandslash_compiler.planner.matching import MatchingPlan

_WIDTH = 100


def explained(
    pattern: Pattern,
    mode: str,
    reason: str | None,
    plan: MatchingPlan,
    space: CandidateSpace | None,
    options: Options,
) -> Iterator[str]:
    """The lines about one pattern. `space` is None when there is no graph."""
    names = [name_text(name) for name in pattern.vertices]
    orders = (
        f"{names[u]} < {', '.join(names[v] for v in np.flatnonzero(above))}"
        for u, above in enumerate(plan.less)
        if above.any()
    )
    adaptive = options.enabled("adaptive") and not options.order
    order = ", ".join(names[v] for v in plan.order)
    facts = {
        "meaning": f"each match once, {'induced' if pattern.induced else 'non-induced'}",
        "engine": f"a search of the candidate space, since {reason}",
        "automorphisms": f"{plan.automorphisms:,}",
        "partial orders": "; ".join(orders) or "none",
        "matching order": f"chosen at each step; on a tie, {order}" if adaptive else order,
    }
    if space is not None:
        each = (f"{name}={count:,}" for name, count in zip(names, space.counts, strict=True))
        facts["candidates"] = f"{len(space.vertices):,} vertices: {', '.join(each)}"
    if mode == "count" and options.enabled("memo"):
        facts["remembered"] = f"at most {LIMITS.memo_bytes >> 20} MB"
    yield f"Pattern: {pattern.name or pattern}"
    for fact, text in facts.items():
        heading = f"  {fact + ':':16}"
        yield textwrap.fill(
            text, _WIDTH, initial_indent=heading, subsequent_indent=" " * 18, break_on_hyphens=False
        )
    yield "\nRules:"
    for name, hindrance in _hindrances(mode, plan, space, options).items():
        if not options.enabled(name) and (name != "sb" or mode != "list"):
            yield f"  {name:12}not used  switched off"
        else:
            verdict = "not used" if hindrance else "applied"
            yield f"  {name:12}{verdict:10}{hindrance or OPTIMISATIONS[name]}"


def _hindrances(
    mode: str, plan: MatchingPlan, space: CandidateSpace | None, options: Options
) -> dict[str, str]:
    """Each rule of this engine, with why it cannot apply, or with empty text."""
    counts_only = "" if mode == "count" else "it is for counts"
    distinct = space is not None and not space.equivalent.any()
    return {
        "sb": "" if plan.less.any() else "the pattern has no symmetry",
        "filter": "",
        "adaptive": "the order is forced" if options.order else "",
        "lookahead": "",
        "alldiff": "",
        "backjump": "",
        "restart": "a count must search all of the tree" if mode == "count" else "",
        "leaves": counts_only,
        "parts": counts_only,
        "memo": counts_only,
        "equivalence": "no two candidates are equivalent" if distinct else "",
    }

"""Which patterns go to the search of a candidate space, and not to loop nests."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sandslash_compiler.frontend.draft import MAX_LOOPS, fits_loops

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.options import Options

_MAX_SMALL = 10  # formulas reach so far, and beat any search where little is filtered out
_MIN_LABELLED = 8
_DENSE = 0.75  # the share of pairs that are joined, from which bit matrices and pivoting win


def reason_for_space(pattern: Pattern, options: Options) -> str | None:
    """Why the pattern is searched in a candidate space. None if it is left to loop nests."""
    if pattern.anti_vertices or pattern.is_conditional:
        return None
    if not fits_loops(pattern):
        return f"loop nests take at most {MAX_LOOPS} vertices"
    if options.order or not options.enabled("space"):
        return None
    size, labelled = pattern.size, pattern.size - pattern.labels.count(None)
    pairs = len({edge.pair for edge in pattern.edges})
    if len(set(pattern.labels)) == 1 and pairs >= _DENSE * size * (size - 1) / 2:
        return None
    if size > _MAX_SMALL:
        return f"it has over {_MAX_SMALL} vertices, and is no near-clique of like vertices"
    if labelled >= _MIN_LABELLED:
        return f"it has {_MIN_LABELLED} or more labelled vertices"
    return None

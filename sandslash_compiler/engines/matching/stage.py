"""The stages of `native/matching.c`: a count, a listing, a search for one match, and a probe."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.engines.matching.sets import as_sets
from sandslash_compiler.engines.matching.space import CandidateSpace
from sandslash_compiler.runtime import Arguments

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.options import Options
    from sandslash_compiler.planner.matching import MatchingPlan
    from sandslash_compiler.runtime.stage import Array

COUNT, LIST, FIND, PROBE = (
    "ss_count_matches",
    "ss_list_matches",
    "ss_find_match",
    "ss_probe_for_match",
)
# Those that the search itself switches, by their names for `--disable`.
TECHNIQUES = "adaptive lookahead alldiff backjump leaves parts memo equivalence"

_HEADER = "matching/arguments.h"
_WORD = np.dtype(np.uint64)


class SearchLimits(NamedTuple):
    """Sizes that bear on speed and memory, never on the answer. `matching/arguments.h` has more."""

    memo_bytes: int = 256 << 20
    poll_nodes: int = 512
    eager_blocks: int = 16
    probe_tasks: int = 14
    probe_failures: int = 512


LIMITS = SearchLimits()


@dataclass(frozen=True)
class MatchingStage:
    """One function of the unit, on one candidate space."""

    function: str
    plan: MatchingPlan
    space: CandidateSpace
    techniques: int
    weights: Array | None = None  # a probe's failures at each pattern vertex
    guide: Array | None = None  # the candidates of the match that a probe found
    refuted: bool = False  # whether a probe has shown that there is no match
    names: Array | None = None  # what a row says for each candidate; by default its number

    @property
    def source(self) -> str:
        return jit.native_source("matching")

    def arguments(self, graph: Graph) -> Arguments:
        plan, space, size = self.plan, self.space, self.plan.size
        tree = 1 << jit.constants("matching/sharing.h").SS_TASK_BITS
        tasks = LIMITS.probe_tasks if self.function == PROBE else tree
        emits = self.function in (LIST, PROBE)
        numbers_as_names = np.arange(0 if self.function == COUNT else len(space.vertices))
        names = numbers_as_names if self.names is None else self.names
        arrays = jit.in_slots(
            _HEADER,
            SS_JOINED=as_sets(plan.joined),
            SS_REPELLED=np.bitwise_or.reduce(space.targets[plan.required :], axis=0),
            SS_RIVALS=space.rivals,
            SS_ABOVE=as_sets(plan.less),
            SS_BELOW=as_sets(plan.less.T),
            SS_TWINS=as_sets(plan.twins),
            SS_TARGETS=space.targets,
            SS_CANDIDATE_BITS=space.bits,
            SS_CANDIDATE_COUNTS=space.counts,
            SS_EQUIVALENT=space.equivalent,
            SS_NAMES=names.astype(np.int64, copy=False),
            SS_RANKS=np.argsort(plan.order).astype(np.uint32),
            SS_WEIGHTS=np.zeros(size, _WORD) if self.weights is None else self.weights,
            SS_GUIDE=np.full(size, -1, np.int64) if self.guide is None else self.guide,
        )
        numbers = jit.in_slots(
            _HEADER,
            SS_PATTERN_SIZE=size,
            SS_CANDIDATES=len(space.vertices),
            SS_RELATIONS=len(space.targets),
            SS_REQUIRED=plan.required,
            SS_TECHNIQUES=self.techniques,
            SS_MEMO_BYTES=LIMITS.memo_bytes,
            SS_POLL_NODES=LIMITS.poll_nodes,
            SS_EAGER_BLOCKS=LIMITS.eager_blocks,
            SS_PROBE_FAILURES=LIMITS.probe_failures,
        )
        return Arguments(
            tasks=0 if space.is_empty or self.refuted else tasks,
            arrays=[*arrays, *space.rows],
            numbers=numbers,
            sums=jit.in_slots(
                _HEADER,
                SS_TOTAL=(4, _WORD),
                SS_FAILURES=(size, _WORD),
                SS_REFUTATIONS=(1, _WORD),
                SS_NODES=(1, _WORD),
            ),
            row_width=size if emits else 0,
            repeatable=self.function != PROBE,
        )


def techniques_of(options: Options) -> int:
    """The bits of the techniques that are on. A forced order is not adapted."""
    bits = vars(jit.constants(_HEADER))
    off = {"adaptive"} if options.order else set()
    names = (name for name in TECHNIQUES.split() if options.enabled(name) and name not in off)
    return sum(bits[f"SS_{name.upper()}"] for name in names)

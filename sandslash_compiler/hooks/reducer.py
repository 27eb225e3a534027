"""Gathers what the stages of one search report."""

from __future__ import annotations

import operator
import struct
from collections import defaultdict
from collections.abc import Callable
from functools import partial, reduce

from sandslash_compiler import jit
from sandslash_compiler.engines.extension.rows import KEY, Tag, supports_in, tagged, vertices_in
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.hooks.settings import HookSettings
from sandslash_compiler.runtime.stage import Array

Supports = dict[tuple[int, ...], float]
Merge = Callable[[float, float], float]

_MERGE = "void merge_supports(int64_t *into, const int64_t *other);"


class Reducer:
    """Merges the shares of supports and totals that each thread of each call reports."""

    def __init__(self, hooks: HookSettings) -> None:
        self.hooks = hooks
        self.keys: Supports = {}
        self.motifs: Supports = {}
        self.totals: dict[str, float] = dict.fromkeys(hooks.totals, 0.0 if hooks.real else 0)
        self.embeddings: defaultdict[Pattern | None, list[Array]] = defaultdict(list)
        self.witness: Array | None = None  # the embedding at which `terminate` ended the search

    def take(self, rows: Array, source: str, pattern: Pattern | None = None) -> float | None:
        """Gives the support of the stage's own pattern, or None when it found no match."""
        if not len(rows):
            return None
        hooks = self.hooks
        merge = partial(self._merged_in_c, source) if "reduce" in hooks.bodies else operator.add
        self._gather(self.keys, tagged(rows, Tag.KEY), hooks.key_parts, merge)
        self._gather(self.motifs, tagged(rows, Tag.MOTIF), 2, merge)
        totals = tagged(rows, Tag.TOTAL)
        for number, amount in zip(
            totals[:, KEY.start], supports_in(totals, hooks.real), strict=True
        ):
            self.totals[hooks.totals[number]] += amount
        if len(emitted := tagged(rows, Tag.EMBEDDING)):
            self.embeddings[pattern].append(vertices_in(emitted))
        if len(witnesses := tagged(rows, Tag.WITNESS)):
            self.witness = vertices_in(witnesses)[0]
        shares = supports_in(tagged(rows, Tag.SUPPORT), hooks.real)
        return reduce(merge, shares) if shares else None

    def _gather(self, supports: Supports, rows: Array, parts: int, merge: Merge) -> None:
        keys = map(tuple, rows[:, KEY][:, :parts].tolist())
        for key, share in zip(keys, supports_in(rows, self.hooks.real), strict=True):
            supports[key] = merge(supports[key], share) if key in supports else share

    def _merged_in_c(self, source: str, first: float, second: float) -> float:
        library, real = jit.load(source, _MERGE), self.hooks.real
        into, other = (
            bytearray(struct.pack("d", x) if real else int(x).to_bytes(16, "little", signed=True))
            for x in (first, second)
        )
        library.lib.merge_supports(
            *(library.ffi.from_buffer("int64_t[]", x) for x in (into, other))
        )
        return struct.unpack("d", into)[0] if real else int.from_bytes(into, "little", signed=True)

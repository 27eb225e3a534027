"""The counts of all the motifs of a size."""

from __future__ import annotations

import re
import textwrap
from functools import cached_property
from typing import Any

from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.pattern_table import PatternTable

_SHORT = 21  # rows: a longer table is sorted by count, and more zeros than this share a paragraph
_BY_PLACE = re.compile(r"[0-9]-motif-([1-9][0-9]{0,3})")


class MotifCounts(Counts):
    """Counts that print with what occurs first. A directed motif is also found by `"id38"`."""

    @cached_property
    def mfinder_ids(self) -> list[int] | None:
        """The id of each row's motif, whatever its labels; None unless they are directed."""
        motifs = [motif for motif, _ in self.rows]
        if not any(motif.directed for motif in motifs):
            return None
        from sandslash_compiler.analysis.mfinder import mfinder_ids

        return mfinder_ids(motifs)

    @cached_property
    def usual_names(self) -> list[str]:
        """What biologists call each row's motif, or ""."""
        if self.mfinder_ids is None:
            return [""] * len(self.rows)
        from sandslash_compiler.analysis.mfinder import known_as

        return [known_as(row[0], n) for row, n in zip(self.rows, self.mfinder_ids, strict=True)]

    def _place_of(self, key: Any) -> int:
        """A motif that has a usual name still answers to the name of its place."""
        if isinstance(key, str) and key not in self._by_name and self.rows:
            by_place = _BY_PLACE.fullmatch(key)
            if by_place and key[0] == str(self.rows[0][0].size) and self.rows[0][0].name:
                if int(by_place[1]) <= len(self.rows):
                    return int(by_place[1]) - 1
            elif key in self._by_other_name:
                return self._by_other_name[key]
        return super()._place_of(key)

    @cached_property
    def _by_other_name(self) -> dict[str, int]:
        if self.rows[0][0].labels[0] is not None:
            return {}
        ids = {f"id{number}": place for place, number in enumerate(self.mfinder_ids or ())}
        return ids | {name: place for place, name in enumerate(self.usual_names) if name}

    def _for_people(self) -> PatternTable:
        table, counts = super()._for_people(), [count for _, count in self.rows]
        names, order, footnote = table.columns["name"], list(table.order), ""
        if self.mfinder_ids is not None:
            usual = [
                words * (words != name) for words, name in zip(self.usual_names, names, strict=True)
            ]
            names = ["" if _BY_PLACE.fullmatch(str(name)) else name for name in names]
            ids = [f"id{number}" for number in self.mfinder_ids]
            table = table._replace(
                columns={"name": names, "mfinder": ids, "known as": usual, "count": counts}
            )
        order.sort(key=lambda place: -counts[place] if len(counts) > _SHORT else not counts[place])
        if (zeros := counts.count(0)) > _SHORT:
            absent = table.columns.get("mfinder", names)
            listed = " ".join(str(absent[place]) for place in order[-zeros:])
            footnote = textwrap.fill(
                f"{zeros:,} motifs do not occur: {listed}", 100, break_on_hyphens=False
            )
            order = order[:-zeros]
        return table._replace(order=order, footnote=footnote)

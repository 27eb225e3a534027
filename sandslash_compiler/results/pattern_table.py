"""A table for people, with a row for each of some patterns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sandslash_compiler.display.tables import Markup, html_table, text_table
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.text import body_text

SHOWN = 60  # rows, in a notebook or at the prompt


class PatternTable(NamedTuple):
    """Each column has a cell for each pattern. `order` says which of them are shown, and where."""

    heading: str
    patterns: Sequence[Pattern]
    columns: dict[str, Sequence[object]]
    order: Sequence[int]
    footnote: str = ""

    def text(self, brief: bool = False) -> str:
        """Aligned text. A brief one leaves out all but the first rows."""
        shown = self.order[:SHOWN] if brief else self.order
        table = (
            text_table(*self._cells(shown)) if shown else "" if self.footnote else "No patterns."
        )
        return "\n".join(filter(None, [self.heading, table, self._rest(shown), self.footnote]))

    def html(self) -> str:
        """The first rows, each with a picture."""
        from sandslash_compiler.display.drawing import colours
        from sandslash_compiler.display.svg import svg

        shown = self.order[:SHOWN]
        palette = colours(self.patterns[place] for place in shown)
        header, rows = self._cells(shown)
        drawn = [
            [Markup(svg(self.patterns[place], small=True, colours=palette)), *row]
            for place, row in zip(shown, rows, strict=True)
        ]
        caption = "; ".join(filter(None, [self.heading, self._rest(shown), self.footnote]))
        return html_table(["", *header], drawn, caption)

    def _rest(self, shown: Sequence[int]) -> str:
        return f"{len(self.order) - len(shown):,} more rows" if len(shown) < len(self.order) else ""

    def _cells(self, shown: Sequence[int]) -> tuple[list[str], list[list[object]]]:
        """A column with nothing in it is left out."""
        patterns = [self.patterns[place] for place in shown]
        columns = {name: [cells[place] for place in shown] for name, cells in self.columns.items()}
        columns = {name: cells for name, cells in columns.items() if set(cells) != {""}}
        if len({pattern.induced for pattern in patterns}) > 1:
            columns["induced"] = ["yes" if pattern.induced else "no" for pattern in patterns]
        if len(patterns) > 1 or "name" not in columns:
            labelled = any(label is not None for each in patterns for label in each.labels)
            columns["pattern (vertex:label)" if labelled else "pattern"] = [*map(_body, patterns)]
        return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def _body(pattern: Pattern) -> str:
    """A large pattern that has a name is not spelled out."""
    if pattern.name and len(pattern.edges) > 21:
        return f"({pattern.size} vertices, {len(pattern.edges)} edges)"
    disconnected = len({end for edge in pattern.edges for end in edge.pair}) < pattern.size
    return body_text(pattern, keep_order=disconnected)

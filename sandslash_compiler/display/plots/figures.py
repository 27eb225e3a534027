"""The three pictures: a census, a gallery of frequent patterns, and one pattern.

Places are in inches from the figure's top left corner.
"""

import math
import textwrap
from collections.abc import Mapping, Sequence
from decimal import Decimal

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sandslash_compiler.display.drawing import PALETTE, colours, shortened
from sandslash_compiler.display.plots.shapes import draw_pattern
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.results.counts import Counts

_MAX_BARS, _BARS_IN_A_ROW, _BAR_WIDTH, _BAR_HEIGHT, _BAR_ROW = 120, 24, 0.66, 2.3, 3.6
_MAX_TILES, _TILES_IN_A_ROW, _TILE = 48, 6, 1.9
_MARGIN, _TITLE = 0.75, 0.6

Rows = Sequence[tuple[Pattern, int]]


def census(counts: Counts) -> Figure:
    """A bar for each pattern, on a logarithmic scale, with the pattern drawn under it."""
    rows, title = _largest(counts, _MAX_BARS)
    palette = colours(pattern for pattern, _ in rows)
    bands = math.ceil(len(rows) / _BARS_IN_A_ROW) or 1
    across = math.ceil(len(rows) / bands) or 1
    width = max(6.0, _MARGIN + across * _BAR_WIDTH + 0.3)
    figure = _titled(title, width, bands * _BAR_ROW + 0.35 * bool(palette))
    slot = (width - _MARGIN - 0.3) / across
    decades = len(str(max((value for _, value in rows), default=1)))
    for band in range(bands):
        part, top = rows[band * across : (band + 1) * across], _TITLE + band * _BAR_ROW
        _bars(_axes(figure, _MARGIN, top, across * slot, _BAR_HEIGHT), part, across, decades)
        for place, (pattern, _) in enumerate(part):
            axes = _axes(figure, _MARGIN + place * slot, top + _BAR_HEIGHT + 0.06, slot, 0.58)
            draw_pattern(axes, pattern, palette)
            repeats = len(palette) > len(PALETTE)  # and so colours alone cannot tell labels apart
            name = pattern.name or ", ".join(filter(None, pattern.labels)) * repeats
            name = textwrap.fill(shortened(name, 30), round(15 * slot))
            axes.text(0, -1.45, name, ha="center", va="top", size=7)
    _legend(figure, palette)
    return figure


def gallery(supports: Counts) -> Figure:
    """A tile for each of the most frequent patterns, with its support."""
    rows, title = _largest(supports, _MAX_TILES)
    palette = colours(pattern for pattern, _ in rows)
    across = min(max(len(rows), 3), _TILES_IN_A_ROW)
    figure = _titled(title, across * _TILE + 0.3, math.ceil(len(rows) / across) * (_TILE + 0.2))
    for place, (pattern, support) in enumerate(rows):
        down, along = divmod(place, across)
        axes = _axes(
            figure, 0.25 + along * _TILE, _TITLE + down * (_TILE + 0.2), _TILE - 0.2, _TILE - 0.2
        )
        draw_pattern(axes, pattern, palette, font=7.5)
        axes.text(0, -1.6, f"support {support:,}", ha="center", va="top", weight="bold", size=8)
    return figure


def portrait(pattern: Pattern, order: Sequence[str]) -> Figure:
    """One pattern, large, with its vertices numbered in matching order if one is given."""
    side = 4.0 if pattern.size <= 10 else 9.0
    title = shortened(pattern.name or str(pattern), 38) + ", induced" * pattern.induced
    caption = textwrap.fill(f"matching order: {', '.join(order)}", round(13 * side)) * bool(order)
    figure = _titled(title, side, side - 0.2 + 0.17 * caption.count("\n"))
    axes = _axes(figure, 0.2, _TITLE - 0.2, side - 0.4, side - 0.4)
    names = [*pattern.vertices, *(clause.name for clause in pattern.anti_vertices)]
    inside = {name: shortened(name) for name in names}
    for step, name in enumerate(order, 1):
        inside[name] += f"\n#{step}"
    draw_pattern(axes, pattern, colours([pattern]), font=2.5 * side, inside=inside)
    axes.text(0, -1.55, caption, ha="center", va="top")
    return figure


def _largest(counts: Counts, most: int) -> tuple[Rows, str]:
    if len(counts.rows) <= most:
        return counts.rows, counts.meaning + ": none" * (not counts.rows)
    rows = sorted(counts.rows, key=lambda row: -row[1])[:most]
    return rows, f"{counts.meaning}; the {most} highest of {len(counts.rows):,}"


def _titled(title: str, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height + _TITLE))
    wrapped = textwrap.fill(title, round(12 * width))
    figure.text(0.5, 1 - 0.15 / figure.get_figheight(), wrapped, ha="center", va="top", size=10)
    return figure


def _axes(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def _bars(axes: Axes, rows: Rows, across: int, decades: int) -> None:
    """Heights are logarithms that we take ourselves, since a count can be too large for a float."""
    floor = -0.3  # so that a count of 1 shows
    heights = [math.log10(value) - floor if value else 0 for _, value in rows]
    bars = axes.bar(range(len(rows)), heights, min(0.7, 0.12 * across), floor, color=PALETTE[6])
    axes.bar_label(bars, [_compact(value) for _, value in rows], padding=2, size=7)
    ticks = range(0, decades + 1, math.ceil(decades / 6))
    axes.set_yticks(ticks, [f"{10**power:,}" if decades < 5 else f"1e{power}" for power in ticks])
    axes.set(xlim=(-0.5, across - 0.5), ylim=(floor, decades * 1.08), xticks=[], ylabel="count")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e6e6e6")
    axes.set_axisbelow(True)


def _compact(value: int) -> str:
    return f"{value:,}" if value < 10**7 else f"{Decimal(value):.2e}".replace("+", "")


def _legend(figure: Figure, palette: Mapping[str | None, str]) -> None:
    labels = [label for label in palette if label is not None][: 2 * len(PALETTE)]
    if labels:
        patches = [Patch(color=palette[label]) for label in labels]
        names = [f" {shortened(label)}" for label in labels]  # matplotlib hides a leading `_`
        figure.legend(patches, names, loc="lower center", ncols=len(PALETTE), frameon=False)

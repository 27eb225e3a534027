"""The three pictures: a census, a gallery of frequent patterns, and one pattern.

Places are in inches from the figure's top left corner.
"""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sandslash_compiler.display.drawing import PALETTE, colours, shortened
from sandslash_compiler.display.plots.shapes import draw_pattern
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.results.census import MotifCounts
from sandslash_compiler.results.counts import Counts

_MAX_BARS, _BARS_IN_A_ROW, _BAR_WIDTH, _BAR_HEIGHT, _BAR_ROW = 120, 24, 0.66, 2.3, 3.7
_MAX_TILES, _TILES_IN_A_ROW, _TILE = 48, 6, 1.9
_MARGIN, _TITLE = 0.75, 0.6


def census(counts: Counts) -> Figure:
    """A bar for each pattern, on a logarithmic scale. A long census shows only what occurs."""
    places, title = _largest(counts, _MAX_BARS)
    values = [counts.rows[place][1] for place in places]
    decades, names = len(str(max(values, default=1))), captions(counts)

    def draw(axes: Axes, band: Sequence[int]) -> None:
        _bars(axes, [values[number] for number in band], min(0.7, 0.12 * len(values)), decades)

    return bar_chart(title, [counts.rows[p][0] for p in places], [names[p] for p in places], draw)


def bar_chart(
    title: str,
    patterns: Sequence[Pattern],
    names: Sequence[str],
    draw: Callable[[Axes, Sequence[int]], None],
) -> Figure:
    """Bands of bars, each with its pattern under it. `draw` is given the numbers in one band."""
    palette = colours(patterns)
    bands = math.ceil(len(patterns) / _BARS_IN_A_ROW) or 1
    across = math.ceil(len(patterns) / bands) or 1
    width = max(6.0, _MARGIN + across * _BAR_WIDTH + 0.3)
    figure, start = _titled(title, width, bands * _BAR_ROW + 0.35 * bool(palette))
    slot = (width - _MARGIN - 0.3) / across
    repeats = len(palette) > len(PALETTE)  # and so colours alone cannot tell labels apart
    for band in range(bands):
        numbers = range(len(patterns))[band * across : (band + 1) * across]
        top = start + band * _BAR_ROW
        axes = _axes(figure, _MARGIN, top, across * slot, _BAR_HEIGHT)
        draw(axes, numbers)
        axes.set(xlim=(-0.5, across - 0.5), xticks=[], axisbelow=True)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e6e6e6")
        for place, number in enumerate(numbers):
            axes = _axes(figure, _MARGIN + place * slot, top + _BAR_HEIGHT + 0.06, slot, 0.58)
            draw_pattern(axes, patterns[number], palette)
            labels = ", ".join(filter(None, patterns[number].labels)) if repeats else ""
            parts = (names[number] or labels).split("\n")
            name = "\n".join(textwrap.fill(shortened(part, 30), round(18 * slot)) for part in parts)
            axes.text(0, -1.45, name, ha="center", va="top", size=6.5)
    _legend(figure, palette)
    return figure


def captions(counts: Counts) -> list[str]:
    """The lines under each pattern: its name, or a directed motif's id and usual names."""
    names = [shortened(pattern.name or "", 30) for pattern, _ in counts.rows]
    if not (isinstance(counts, MotifCounts) and counts.mfinder_ids):
        return names
    return [
        "\n".join(
            dict.fromkeys(filter(None, [f"id{number}", name * ("-motif-" not in name), usual]))
        )
        for name, number, usual in zip(names, counts.mfinder_ids, counts.usual_names, strict=True)
    ]


def gallery(supports: Counts) -> Figure:
    """A tile for each of the most frequent patterns, with its support.

    Tiles grow with the largest pattern and the longest label, so that every label has room.
    """
    places, title = _largest(supports, _MAX_TILES)
    rows = [supports.rows[place] for place in places]
    palette = colours(pattern for pattern, _ in rows)
    size = max((pattern.size for pattern, _ in rows), default=2)
    longest = max((len(shortened(label or "")) for label in palette), default=0)
    tile = _TILE * max(1, math.sqrt(size * (longest + 6) / 44))
    across = min(max(len(rows), 3), _TILES_IN_A_ROW if tile < 3 else 4)
    figure, top = _titled(title, across * tile + 0.3, math.ceil(len(rows) / across) * (tile + 0.2))
    for place, (pattern, support) in enumerate(rows):
        down, along = divmod(place, across)
        axes = _axes(figure, 0.25 + along * tile, top + down * (tile + 0.2), tile - 0.2, tile - 0.2)
        draw_pattern(axes, pattern, palette, font=7.5)
        axes.text(0, -1.55, f"support {support:,}", ha="center", va="top", weight="bold", size=8)
    return figure


def portrait(pattern: Pattern, order: Sequence[str]) -> Figure:
    """One pattern, large, with its vertices numbered in matching order if one is given."""
    side = 4.0 if pattern.size <= 10 else 9.0
    title = shortened(pattern.name or str(pattern), 38) + ", induced" * pattern.induced
    caption = textwrap.fill(f"matching order: {', '.join(order)}", round(13 * side)) * bool(order)
    figure, top = _titled(title, side, side - 0.2 + 0.17 * caption.count("\n"))
    axes = _axes(figure, 0.2, top - 0.2, side - 0.4, side - 0.4)
    names = [*pattern.vertices, *(clause.name for clause in pattern.anti_vertices)]
    inside = {name: shortened(name) for name in names}
    for step, name in enumerate(order, 1):
        inside[name] += f"\n#{step}"
    draw_pattern(
        axes, pattern, colours([pattern]), font=2.5 * side * min(1, 7.5 / len(names)), inside=inside
    )
    axes.text(0, -1.55, caption, ha="center", va="top")
    return figure


def _largest(counts: Counts, most: int) -> tuple[list[int], str]:
    """The numbers of the rows to draw, and a title that says what was left out."""
    values, title = [value for _, value in counts.rows], counts.meaning
    places = list(range(len(values)))
    if isinstance(counts, MotifCounts) and 0 in values:
        places.sort(key=lambda place: not values[place])
        if len(values) > _BARS_IN_A_ROW:
            places = sorted(filter(values.__getitem__, places), key=lambda place: -values[place])
            title += f"; {len(places):,} of the {len(values):,} occur"
    if len(places) <= most:
        return places, title + ": none" * (not values)
    places.sort(key=lambda place: -values[place])
    return places[:most], f"{title}; the {most} highest of {len(places):,}"


def _titled(title: str, width: float, height: float) -> tuple[Figure, float]:
    """A figure with so much room under its title, and where that room starts."""
    wrapped = "\n".join(textwrap.fill(line, round(12 * width)) for line in title.split("\n"))
    top = _TITLE + 0.17 * max(wrapped.count("\n") - 1, 0)
    figure = Figure(figsize=(width, height + top))
    figure.text(0.5, 1 - 0.15 / figure.get_figheight(), wrapped, ha="center", va="top", size=10)
    return figure, top


def _axes(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def _bars(axes: Axes, values: Sequence[int], width: float, decades: int) -> None:
    """Heights are logarithms that we take ourselves, since a count can be too large for a float."""
    floor = -0.3  # so that a count of 1 shows
    heights = [math.log10(value) - floor if value else 0 for value in values]
    bars = axes.bar(range(len(values)), heights, width, floor, color=PALETTE[6])
    axes.bar_label(bars, list(map(_compact, values)), padding=2, size=7)
    ticks = range(0, decades + 1, math.ceil(decades / 6))
    axes.set_yticks(ticks, [f"{10**power:,}" if decades < 5 else f"1e{power}" for power in ticks])
    axes.set(ylim=(floor, decades * 1.08), ylabel="count")


def _compact(value: int) -> str:
    return f"{value:,}" if value < 10**7 else f"{Decimal(value):.2e}".replace("+", "")


def _legend(figure: Figure, palette: Mapping[str | None, str]) -> None:
    labels = [label for label in palette if label is not None][: 2 * len(PALETTE)]
    if labels:
        patches = [Patch(color=palette[label]) for label in labels]
        names = [f" {shortened(label)}" for label in labels]  # matplotlib hides a leading `_`
        figure.legend(patches, names, loc="lower center", ncols=len(PALETTE), frameon=False)

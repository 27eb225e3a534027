"""Draws one pattern in matplotlib axes."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon

from sandslash_compiler.display.drawing import FORBIDDEN, INK, Dot, Line, draw, shortened
from sandslash_compiler.display.plots.placement import EDGE_FONT, Box, place_labels
from sandslash_compiler.frontend.pattern import Pattern

_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}


def draw_pattern(
    axes: Axes,
    pattern: Pattern,
    colours: Mapping[str | None, str],
    font: float = 0,
    inside: Mapping[str, str] | None = None,
) -> None:
    """Draws a pattern on matplotlib axes.

    Labels are written when there is a `font` size; `inside` gives the text in each vertex.
    """
    dots, lines = draw(pattern)
    radius = min(0.16 if font else 0.18, 1.2 / len(dots))
    half = 1.5 if font else 1.3
    axes.set(xlim=(-half, half), ylim=(-half, half), aspect="equal")
    axes.set_axis_off()
    if font:
        inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
        radius = radius if inside else min(radius, 0.1 * 2 * half / inches)
        _labels(axes, dots, lines, radius, font, em=font / 72 * 2 * half / inches)
    for line in lines:
        _line(axes, line, radius, font)
    for dot in dots:
        _dot(axes, dot, radius, colours[dot.label])
        if inside and (text := inside.get(dot.name)):
            size = font * min(0.9 if "\n" in text else 1.2, 4 / max(map(len, text.split())))
            axes.text(*_xy(dot.at), text, ha="center", va="center", size=size, zorder=4)


def _line(axes: Axes, line: Line, radius: float, font: float) -> None:
    step = radius * (line.end - line.start) / abs(line.end - line.start)
    start, end = line.start + step, line.end - step
    colour, style = (FORBIDDEN, "--") if line.anti else (INK, "-")
    axes.plot(*zip(_xy(start), _xy(end), strict=True), color=colour, ls=style, lw=1, zorder=1)
    for wanted, tip, back in zip(line.heads, (start, end), (step, -step), strict=True):
        if wanted:
            back *= 1.1 if font else 1.8
            corners = [_xy(tip), _xy(tip + back * (1 + 0.4j)), _xy(tip + back * (1 - 0.4j))]
            axes.add_patch(Polygon(corners, color=colour, lw=0, zorder=2))


def _dot(axes: Axes, dot: Dot, radius: float, colour: str) -> None:
    face, edge, style = ("white", FORBIDDEN, "--") if dot.absent else (colour, INK, "-")
    axes.add_patch(Circle(_xy(dot.at), radius, fc=face, ec=edge, ls=style, lw=0.8, zorder=3))


def _labels(
    axes: Axes, dots: list[Dot], lines: list[Line], radius: float, font: float, em: float
) -> None:
    for owner, box in place_labels(dots, lines, radius, em, Box(0, 1.65 + 1.52j)).items():
        look: dict[str, object] = {"size": font, "bbox": _BACKING}
        if isinstance(owner, Line):
            colour = FORBIDDEN if owner.anti else INK
            look |= {"size": EDGE_FONT * font, "style": "italic", "color": colour}
        axes.text(*_xy(box.centre), shortened(owner.label or ""), look, ha="center", va="center")


def _xy(at: complex) -> tuple[float, float]:
    return at.real, at.imag

"""A pattern as SVG, for notebooks. It needs no plotting library."""

from collections.abc import Mapping
from html import escape

from sandslash_compiler.display import drawing
from sandslash_compiler.display.drawing import FORBIDDEN, INK, Dot, Line
from sandslash_compiler.frontend.pattern import Pattern

_LINE = "#7a8491"  # shows on light and dark backgrounds


def svg(
    pattern: Pattern, small: bool = False, colours: Mapping[str | None, str] | None = None
) -> str:
    """A pattern as an SVG picture.

    A small picture has no text: it stands in a table, beside the pattern's own text.
    """
    dots, lines = drawing.draw(pattern)
    colours = drawing.colours([pattern]) if colours is None else colours
    radius = min(0.2, 1.2 / len(dots))
    pixels, half = (52, 1.25) if small else (max(200, 16 * min(len(dots), 32)), 1.6)
    stroke = radius / (3 if small else 7)
    shapes = [_line(line, radius, small) for line in lines]
    shapes += [_dot(dot, radius, colours[dot.label], small) for dot in dots]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{pixels}" height="{pixels}" '
        f'viewBox="{-half} {-half} {2 * half} {2 * half}" stroke-width="{stroke:.3f}" '
        f'font-family="sans-serif" text-anchor="middle">{"".join(shapes)}</svg>'
    )


def _line(line: Line, radius: float, small: bool) -> str:
    step = radius * (line.end - line.start) / abs(line.end - line.start)
    start, end = line.start + step, line.end - step
    colour = FORBIDDEN if line.anti else _LINE
    dashes = ' stroke-dasharray="0.08"' * line.anti
    shapes = [f'<path d="M{_point(start)} L{_point(end)}" stroke="{colour}"{dashes}/>']
    for wanted, tip, back in zip(line.heads, (start, end), (step, -step), strict=True):
        if wanted:
            size = 2 if small else 1
            corners = (tip, tip + size * back * (1 + 0.4j), tip + size * back * (1 - 0.4j))
            shapes.append(f'<polygon points="{" ".join(map(_point, corners))}" fill="{colour}"/>')
    if line.label and not small:
        shapes.append(_text((start + end) / 2 + 0.1j, line.label, 0.8 * radius, colour))
    return "".join(shapes)


def _dot(dot: Dot, radius: float, colour: str, small: bool) -> str:
    look = f'fill="{colour}" stroke="{INK}"'
    if dot.absent:
        look = f'fill="white" stroke="{FORBIDDEN}" stroke-dasharray="0.06"'
    circle = f'<circle transform="translate({_point(dot.at)})" r="{radius:.3f}" {look}/>'
    if small:
        return circle
    below = dot.at + radius * (1.6j if dot.at.imag > 0 else -1.6j)
    label = "" if dot.label is None else _text(below, dot.label, 0.8 * radius, _LINE)
    return circle + _text(dot.at, dot.name, min(1, 2.8 / len(dot.name)) * radius, INK) + label


def _text(at: complex, text: str, size: float, colour: str) -> str:
    """Scaled down from an ordinary size, because browsers round a tiny font size up."""
    return (
        f'<text transform="translate({_point(at)}) scale({size / 16:.5f})" y="5.5" font-size="16" '
        f'fill="{colour}">{escape(drawing.shortened(text))}</text>'
    )


def _point(at: complex) -> str:
    return f"{at.real:.3f},{-at.imag:.3f}"

"""Aligned tables, as text and as HTML. Users' text in a cell stays text."""

import unicodedata
from collections.abc import Sequence
from numbers import Integral, Real

Cells = Sequence[Sequence[object]]


class Markup(str):
    """A cell that is HTML of our own making."""


class Figures(str):
    """A number that is formatted already, and is aligned like any other."""


def text_table(header: Sequence[str], rows: Cells) -> str:
    """Rows as aligned text, with numbers grouped and on the right."""
    columns = zip(*rows or [header], strict=True)
    numeric = [any(isinstance(cell, Real | Figures) for cell in column) for column in columns]
    lines = [[_cell(cell) for cell in row] for row in ([header, *rows] if header else rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(cell: str, width: int, right: bool) -> str:
        space = " " * (width - _width(cell))
        return space + cell if right else cell + space

    return "\n".join("  ".join(map(padded, line, widths, numeric)).rstrip() for line in lines)


def html_table(header: Sequence[str], rows: Cells, caption: str) -> str:
    """Rows as an HTML table. Every cell but `Markup` is escaped."""

    def cell(value: object) -> str:
        side = "right" if isinstance(value, Real | Figures) else "left"
        content = value if isinstance(value, Markup) else _escaped(_cell(value))
        return f'<td style="text-align:{side}">{content}</td>'

    head = "".join(f"<th>{_escaped(printable(name))}</th>" for name in header)
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    # The two classes keep Jupyter from typesetting text between dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{_escaped(caption)}</p>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def printable(text: str) -> str:
    """The text with control characters spelled out, so that a label cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, Integral):
        return f"{int(value):,}"
    return f"{value:,.6g}" if isinstance(value, Real) else printable(str(value))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    shown = (each for each in text if not unicodedata.combining(each))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in shown)


def _escaped(text: str) -> str:
    from html import escape  # which a command has no need to import

    return escape(text)

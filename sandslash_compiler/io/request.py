"""What the user asked of a reader."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.graph.work import Work

Column = str | int  # a name, or a position counted from 1


@dataclass(frozen=True)
class Request:
    """The options of `read_graph` that a reader must heed. None leaves the choice to it."""

    work: Work  # for what a reader does once it has all the bytes
    format: str | None = None
    columns: tuple[Column, Column] | None = None
    label_attribute: str | None = None
    edge_label_column: Column | None = None

"""What the user asked of a reader."""

from __future__ import annotations

from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph.attributes import Wanted
from sandslash_compiler.graph.work import Work

Column = str | int  # a name, or a position counted from 1


@frozen
class Request:
    """The options of `read_graph` that a reader must heed. None leaves the choice to it."""

    work: Work  # for what a reader does once it has all the bytes
    format: str | None = None
    columns: tuple[Column, Column] | None = None
    label_attribute: str | None = None
    edge_label_column: Column | None = None
    edge_attributes: tuple[str, ...] = ()  # names for the further columns of a table
    wanted: Wanted | None = None  # the attributes to read now; None for all
    graph_column: Column | None = None  # names the graph of each edge, in a collection

    def wants_of_vertices(self, name: str) -> bool:
        """Whether to read this attribute of the vertices."""
        return self.wanted is None or name in self.wanted.vertex

    def wants_of_edges(self, name: str) -> bool:
        """Whether to read this attribute of the edges."""
        return self.wanted is None or name in self.wanted.edge

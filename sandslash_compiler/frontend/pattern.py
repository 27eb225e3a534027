"""The pattern, as the user stated it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from sandslash_compiler.checks import brief, checked_call, flag
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.edges import AntiVertex, Edge, in_order
from sandslash_compiler.frontend.listed import parts_from_lists, parts_from_networkx
from sandslash_compiler.frontend.text import body_text, name_text

if TYPE_CHECKING:
    from sandslash_compiler.frontend.conditions.tree import Condition

__all__ = ["AntiVertex", "Edge", "Pattern"]

Edges = Iterable[Sequence[str | int | None]]

_PLAIN = {"anti_edges": (), "anti_vertices": (), "name": None}


@dataclass(frozen=True, init=False, repr=False)
class Pattern:
    """A small connected graph to look for.

    It is made from a built-in name, a file, text in the pattern language, a networkx graph,
    or lists of edges. Each list holds `(u, v)` or `(u, v, label)`.
    `labels` maps vertices to labels, and `without` names the vertices that must not exist.
    `vertices` fixes the order of a match's columns, which is otherwise that of first mention.
    `where` is one condition on attributes, or a list of them. `through` keeps the matches that
    hold a vertex with this id, or with any of several. With `events`, each row of the edge list is
    an edge of its own.

    Two patterns are equal when they say the same of the same vertices; `name` takes no part.
    """

    vertices: tuple[str, ...]
    labels: tuple[str | None, ...]
    edges: tuple[Edge, ...]
    anti_edges: tuple[Edge, ...]
    anti_vertices: tuple[AntiVertex, ...]
    induced: bool
    name: str | None = field(compare=False)
    conditions: tuple[Condition, ...] = ()
    events: bool = False

    @checked_call
    def __init__(
        self,
        edges: Edges | str | os.PathLike[str] | Pattern = (),
        *,
        arcs: Edges = (),
        anti_edges: Edges = (),
        anti_arcs: Edges = (),
        labels: Mapping[Any, str | int | None] | None = None,
        without: Iterable[str | int] = (),
        vertices: Iterable[str | int] = (),
        induced: bool | None = None,
        name: str | None = None,
        where: str | Iterable[str] | None = None,
        through: Any = None,
        events: bool | None = None,
    ) -> None:
        lists = {"edges": edges, "arcs": arcs, "anti_edges": anti_edges, "anti_arcs": anti_arcs}
        if isinstance(edges, str | os.PathLike | Pattern) or hasattr(edges, "adj"):
            if any(map(_is_given, (arcs, anti_edges, anti_arcs, labels, without, vertices))):
                raise InputError("only a list of edges takes arcs, labels and the like beside it")
            pattern = _whole(edges)
        elif not isinstance(edges, Iterable):
            raise InputError(
                "a pattern must be a name, a file, text in the pattern language, a networkx graph "
                f"or a list of edges, not {brief(edges)}"
            )
        else:
            parts = parts_from_lists(lists, vertices, {} if labels is None else labels, without)
            pattern = self.from_parts(**parts)
        pattern = pattern.replace(
            induced=induced, name=name, where=where, through=through, events=events
        )
        vars(self).update(vars(pattern))

    @classmethod
    @checked_call
    def from_networkx(
        cls, graph: Any, *, labels: str | None = "label", edge_labels: str | None = "label"
    ) -> Pattern:
        """`labels` and `edge_labels` name attributes. A digraph's edges become arcs."""
        return cls.from_parts(**parts_from_networkx(graph, labels, edge_labels))

    @classmethod
    def trusted(
        cls,
        vertices: tuple[str, ...],
        labels: tuple[str | None, ...],
        edges: tuple[Edge, ...],
        induced: bool = False,
    ) -> Pattern:
        """For the compiler's own use, by the thousand: the edges are in order already."""
        pattern = cls.__new__(cls)
        vars(pattern).update(_PLAIN, vertices=vertices, labels=labels, edges=edges, induced=induced)
        return pattern

    @classmethod
    def from_parts(
        cls,
        *,
        vertices: Iterable[str],
        labels: Iterable[str | None] | None = None,
        edges: Iterable[Edge] = (),
        anti_edges: Iterable[Edge] = (),
        anti_vertices: Iterable[AntiVertex] = (),
        induced: bool = False,
        name: str | None = None,
    ) -> Pattern:
        """For the compiler's own use: puts the edges in order and checks nothing."""
        pattern, names = cls.__new__(cls), tuple(vertices)
        vars(pattern).update(
            vertices=names,
            labels=(None,) * len(names) if labels is None else tuple(labels),
            edges=in_order(edges),
            anti_edges=in_order(anti_edges),
            anti_vertices=tuple(
                AntiVertex(each.name, each.label, in_order(each.edges), in_order(each.anti_edges))
                for each in anti_vertices
            ),
            induced=induced,
            name=name,
        )
        return pattern

    @property
    def size(self) -> int:
        """The number of vertices in a match."""
        return len(self.vertices)

    @property
    def directed(self) -> bool:
        """Whether it has arrows."""
        clauses = (edge for each in self.anti_vertices for edge in each.edges + each.anti_edges)
        return any(edge.directed for edge in (*self.edges, *self.anti_edges, *clauses))

    @property
    def is_conditional(self) -> bool:
        """Whether attributes, ids or the rows of the edge list bear on its matches."""
        return bool(self.conditions) or self.events

    @checked_call
    def replace(
        self,
        *,
        induced: bool | None = None,
        name: str | None = None,
        where: Any = None,
        through: Any = None,
        events: bool | None = None,
    ) -> Pattern:
        """A copy with another meaning or name, or further conditions. The rest stays as it is."""
        if not isinstance(name, str | None):
            raise InputError(f"a pattern's name must be text, not {brief(name)}")
        copy = self.__new__(type(self))
        vars(copy).update(
            vars(self),
            induced=self.induced if induced is None else flag("induced", induced),
            name=self.name if name is None else name,
            events=self.events if events is None else flag("events", events),
        )
        if where is not None or through is not None:
            from sandslash_compiler.frontend.conditions.given import given_conditions

            further = given_conditions(where, through, self.vertices, self.edges)
            vars(copy).update(conditions=self.conditions + further)
        return copy

    def with_conditions(self, conditions: Iterable[Condition]) -> Pattern:
        """For the compiler's own use: a copy with these conditions in the place of its own."""
        copy = self.replace()
        vars(copy).update(conditions=tuple(conditions))
        return copy

    def to_text(self) -> str:
        """Its declaration in a `.pat` file. `str(pattern)` gives the body alone."""
        meaning = " induced" * self.induced + " events" * self.events
        return f"pattern {name_text(self.name or 'unnamed')}{meaning} {{ {self} }}"

    def __str__(self) -> str:
        return body_text(self)

    def __repr__(self) -> str:
        meaning = ", induced=True" * self.induced + ", events=True" * self.events
        name = "" if self.name is None else f", name={self.name!r}"
        return f"Pattern({str(self)!r}{meaning}{name})"

    def _repr_svg_(self) -> str:
        from sandslash_compiler.display.svg import svg

        return svg(self)


def _is_given(argument: Any) -> bool:
    return argument is not None and not (isinstance(argument, tuple) and not argument)


def _whole(source: Any) -> Pattern:
    if isinstance(source, Pattern):
        return source
    if hasattr(source, "adj"):
        return Pattern.from_networkx(source)
    from sandslash_compiler.frontend.resolve import sole_pattern  # which makes Patterns

    return sole_pattern(source)

"""Every connected motif of a size."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from string import ascii_lowercase

from sandslash_compiler import jit
from sandslash_compiler.analysis.constraints import EDGE, NO_EDGE, Arc, EdgeConstraint
from sandslash_compiler.analysis.shape import Node, Pair, Shape, shape_of
from sandslash_compiler.frontend.builtin import named_motifs
from sandslash_compiler.frontend.pattern import Edge, Pattern

_OUT, _IN = Arc("out"), Arc("in")
_DIRECTED_CONSTRAINTS = (
    EdgeConstraint((_OUT,), (_IN,)),
    EdgeConstraint((_IN,), (_OUT,)),
    EdgeConstraint((_IN, _OUT)),
)
_FEW = {False: 5, True: 3}  # by whether they are directed: up to this size, listing them is quick


@cache
def connected_motifs(size: int, directed: bool = False) -> tuple[Pattern, ...]:
    """Induced patterns, sparsest first. One without a usual name is named by its place."""
    if size <= _FEW[directed]:
        return _listed(size, directed)
    return jit.cached_value(("motifs", size, directed), lambda: _listed(size, directed))


def _listed(size: int, directed: bool) -> tuple[Pattern, ...]:
    named = [motif.replace(induced=True) for motif in named_motifs(size, directed)]
    by_shape = {shape_of(motif).canonical(): motif for motif in named}
    motifs = [by_shape.get(shape) or _pattern(shape, directed) for shape in _shapes(size, directed)]
    motifs.sort(key=lambda motif: len(motif.edges))
    return tuple(
        motif if motif.name else motif.replace(name=f"{size}-motif-{place}")
        for place, motif in enumerate(motifs, 1)
    )


@cache
def _shapes(size: int, directed: bool) -> list[Shape]:
    """A connected graph has a vertex whose removal leaves it connected: add that one back."""
    if size == 1:
        return [Shape((Node(),), ((Pair(),),))]
    constraints = _DIRECTED_CONSTRAINTS if directed else (EDGE,)
    return sorted(
        {new for old in _shapes(size - 1, directed) for new in _extensions(old, constraints)}
    )


def _extensions(shape: Shape, constraints: tuple[EdgeConstraint, ...]) -> Iterator[Shape]:
    for chosen in product((NO_EDGE, *constraints), repeat=shape.size):
        if any(constraint.required for constraint in chosen):
            column = [Pair(constraint) for constraint in chosen]
            rows = [(*row, pair) for row, pair in zip(shape.pairs, column, strict=True)]
            rows.append((*(pair.reversed() for pair in column), Pair()))
            yield Shape((*shape.nodes, Node()), tuple(rows)).canonical()


def _pattern(shape: Shape, directed: bool) -> Pattern:
    every = range(shape.size)
    arcs = [(u, v) for u in every for v in every if _OUT in shape.constraint(u, v).required]
    return Pattern.from_parts(
        vertices=ascii_lowercase[: shape.size],
        edges=[Edge(u, v, directed) for u, v in (arcs if directed else shape.edges())],
        induced=True,
    )

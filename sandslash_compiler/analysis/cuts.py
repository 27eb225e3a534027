"""Where a shape comes apart. Sets of vertices are bit masks here.

A joint is one vertex, or the two ends of an edge. A piece is a connected part that touches the
rest of the shape only at a joint.
"""

from functools import lru_cache

from sandslash_compiler.analysis.masks import around, components, mask_of, members
from sandslash_compiler.analysis.shape import Shape


def cores(shape: Shape) -> tuple[int, ...]:
    """Vertex sets that hold the outputs, and from which the rest hangs in pieces.

    Given are the minimal ones, and if there are no outputs also the blocks between joints.
    """
    return _cores(shape.adjacent, mask_of(shape.outputs))


@lru_cache(maxsize=1 << 14)
def _cores(adjacent: tuple[int, ...], outputs: int) -> tuple[int, ...]:
    everything = (1 << len(adjacent)) - 1
    pieces = {
        piece: around(adjacent, piece)
        for joint in _joints(adjacent, everything)
        for piece in components(adjacent, everything & ~joint)
        if not piece & outputs
    }
    found = {everything}
    for piece, joint in pieces.items():
        found |= {core & ~piece for core in found if not (piece | joint) & ~core}
    # Where one piece and its joint are all there is, that piece is the whole shape again.
    found -= {joint for piece, joint in pieces.items() if piece | joint == everything}
    minimal: list[int] = []
    for core in sorted(found):
        if all(smaller & ~core for smaller in minimal):
            minimal.append(core)
    if outputs:
        return tuple(minimal)
    return tuple(core for core in sorted(found) if core in minimal or _is_block(adjacent, core))


def _joints(adjacent: tuple[int, ...], mask: int) -> list[int]:
    return [
        1 << u | 1 << v
        for u in members(mask)
        for v in (u, *members(adjacent[u] & mask & (1 << u) - 1))
    ]


def _is_block(adjacent: tuple[int, ...], core: int) -> bool:
    return core.bit_count() > 2 and all(
        len(components(adjacent, core & ~joint)) == 1 for joint in _joints(adjacent, core)
    )

"""Sets of pattern vertices as bit masks. `adjacent` holds each vertex's neighbours as one."""

from collections.abc import Iterable, Sequence
from functools import lru_cache


@lru_cache(maxsize=1 << 14)
def members(mask: int) -> tuple[int, ...]:
    """The vertices of a mask, in ascending order."""
    return tuple([v for v in range(mask.bit_length()) if mask >> v & 1])


def mask_of(vertices: Iterable[int]) -> int:
    """The mask of some distinct vertices."""
    return sum([1 << v for v in vertices])


def around(adjacent: Sequence[int], mask: int) -> int:
    """The vertices outside `mask` that are adjacent to it."""
    reached = 0
    for v in members(mask):
        reached |= adjacent[v]
    return reached & ~mask


@lru_cache(maxsize=1 << 14)
def components(adjacent: tuple[int, ...], mask: int) -> tuple[int, ...]:
    """The connected components of the graph on `mask`, by their least vertices."""
    found = []
    while mask:
        component = mask & -mask
        while more := around(adjacent, component) & mask:
            component |= more
        found.append(component)
        mask &= ~component
    return tuple(found)

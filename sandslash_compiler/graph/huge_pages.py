"""A mapped graph's lists, copied into huge pages.

A file is mapped in small pages. Once its page tables outgrow the cache, each list that is read at
random costs a walk of them too. numpy asks for huge pages for every large array.
"""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandslash_compiler import activity
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.system import usable_memory

LEAST_BYTES = 1 << 30
_LEAST_COST = 2  # for each byte, in estimates that leave out the wait for main memory
_STEP = 1 << 22  # entries
_SETTING = Path("/sys/kernel/mm/transparent_hugepage/enabled")


def copy_pays(graph: Graph, cost: float) -> bool:
    """For a plan that reads the whole graph, and is estimated at this cost."""
    size = graph.neighbours.nbytes
    if not graph.stored or size < LEAST_BYTES or cost < _LEAST_COST * size:
        return False
    return 4 * size < usable_memory() and has_huge_pages()


def has_huge_pages() -> bool:
    """Whether the system gives them to a process that asks."""
    return _SETTING.exists() and "[never]" not in _SETTING.read_text()


def copied(array: NDArray[Any], threads: int) -> NDArray[Any]:
    """A copy, which can be stopped while it is made."""
    from concurrent.futures import ThreadPoolExecutor

    copy = np.empty_like(array)

    def fill(start: int) -> None:
        copy[start : start + _STEP] = array[start : start + _STEP]

    with ThreadPoolExecutor(threads) as pool:
        for first in range(0, len(array), threads * _STEP):
            activity.check()
            list(pool.map(fill, range(first, first + threads * _STEP, _STEP)))
    return copy

"""What an engine gives for a listing."""

from typing import NamedTuple

from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime.stage import Array, Stage


class Lister(NamedTuple):
    """A stage that emits matches, and the graph to run it on. Its last sum is for `--stats`."""

    stage: Stage
    graph: Graph
    names: Array | None  # to index with the rows, unless the kernel writes the ids itself

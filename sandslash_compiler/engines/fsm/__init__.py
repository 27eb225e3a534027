"""Frequent subgraph mining: in one graph by minimum-image support, in a collection by graphs.

`domain_search` stores no embeddings, and serves both. `embedding_search` is far quicker on a
collection of sparse graphs, and is tried first there.
"""

from sandslash_compiler.engines.fsm.mining import Miner
from sandslash_compiler.engines.fsm.problem import MiningProblem
from sandslash_compiler.engines.fsm.stages import kernel_source

__all__ = ["Miner", "MiningProblem", "kernel_source"]

"""Frequent subgraph mining, with minimum-image support found from domains, not embeddings."""

from sandslash_compiler.engines.fsm.mining import Miner, mine
from sandslash_compiler.engines.fsm.problem import kernel_source

__all__ = ["Miner", "kernel_source", "mine"]

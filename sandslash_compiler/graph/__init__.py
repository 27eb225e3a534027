"""The data graph, as sorted adjacency lists."""

from sandslash_compiler.graph.graph import Graph

__all__ = ["Graph"]

"""The pattern-oblivious searches, which grow embeddings by a vertex or by an edge."""

from sandslash_compiler.engines.extension.bins import Bin, bins_source, walk_bins
from sandslash_compiler.engines.extension.subgraphs import census, census_source

__all__ = ["Bin", "bins_source", "census", "census_source", "walk_bins"]

"""The pattern-oblivious searches: `subgraphs` grows them by a vertex, and `bins` by an edge."""

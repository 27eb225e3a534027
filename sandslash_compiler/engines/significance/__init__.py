"""Counts in random networks that have a graph's degrees, to compare the graph's own counts with."""

"""Conditions on a graph: what they accept, and how a search is narrowed to that."""

"""Searches with C hooks, on explicit patterns or by vertex or edge extension."""

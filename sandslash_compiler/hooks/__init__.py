"""Searches with C hooks, on explicit patterns or by vertex or edge extension."""

from sandslash_compiler.hooks.driver import c_source, explain, run

__all__ = ["c_source", "explain", "run"]

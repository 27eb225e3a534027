"""What follows from a pattern alone: canonical form, automorphisms, twins and cuts."""

from collections.abc import Hashable

from sandslash_compiler.analysis.shape import broken_symmetries, shape_of
from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.frontend.pattern import Pattern


def canonical_key(pattern: Pattern) -> Hashable:
    """Equal for isomorphic patterns and no others. A pattern with conditions is its own key."""
    return pattern if pattern.is_conditional else shape_of(pattern).canonical()


def automorphism_count(pattern: Pattern) -> int:
    """How many mappings each match has."""
    return group_order(shape_of(pattern)) * broken_symmetries(pattern)

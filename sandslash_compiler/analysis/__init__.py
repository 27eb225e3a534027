"""What follows from a pattern alone: canonical form, automorphisms, twins and cuts."""

from sandslash_compiler.analysis.shape import Shape, shape_of
from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.frontend.pattern import Pattern


def canonical_key(pattern: Pattern) -> Shape:
    """Equal for two patterns exactly when they are isomorphic."""
    return shape_of(pattern).canonical()


def automorphism_count(pattern: Pattern) -> int:
    return group_order(shape_of(pattern))

"""Tables that all threads share: a count for each vertex, or for each edge."""

from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.frozen import frozen
from sandslash_compiler.ir.nest import Relation


@frozen
class Table:
    relation: Relation | None = None  # whose edges index it; None for a table of vertices
    narrow: bool = False  # no entry exceeds a degree, so 32 bits hold it
    symmetric: bool = False  # each edge is computed from one end, and then mirrored
    term: Shape | None = None  # what it counts, when that is a homomorphism count

    def seen_from(self, side: int) -> Relation:
        assert self.relation
        return self.relation.reversed() if side < 0 else self.relation


def table_for(term: Shape) -> Table:
    """The table that keeps a rooted term's count."""
    outputs = term.outputs
    narrow = term.size == len(outputs) + 1
    if len(outputs) == 1:
        return Table(None, narrow, False, term)
    u, v = outputs
    relation = Relation(term.constraint(u, v), term.nodes[u].predicate, term.nodes[v].predicate)
    return Table(relation, narrow, term.rooted((v, u)).canonical() == term.canonical(), term)

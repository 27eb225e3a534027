"""Every optimisation rule, once. `--disable` takes their names, and `explain` reports on them."""

from typing import NamedTuple


class Rule(NamedTuple):
    """An optimisation. Switching it off never changes an answer.

    `explain` calls a rule of the loop nests applied if the lowered form holds one of its
    `operations`, and otherwise gives the reason here.
    """

    name: str
    summary: str
    part_of: str | None = None  # switching that rule off switches this one off too
    operations: tuple[str, ...] = ()
    otherwise: str = ""


_SLICES = "lesser_neighbours", "greater_neighbours", "less_than", "greater_than", "bits_above"
_MATRICES = "fill_matrix", "fill_triangle"
_NO_INTERSECTION = "no two lists are intersected"
_NO_CLIQUE = "no clique of five or more is left to a root's lesser neighbours"

RULES = (
    Rule(
        "sb",
        "symmetry breaking: visit each match once, not once per automorphism",
        otherwise="the pattern has no symmetry",
    ),
    Rule(
        "dag",
        "orientation: a partial order is a slice of a sorted list",
        operations=_SLICES,
        otherwise="there is no partial order to slice by",
    ),
    Rule(
        "mo",
        "matching order: choose the order of the loops by cost",
        otherwise="the order was forced",
    ),
    Rule(
        "df",
        "degree filtering: skip vertices with too few neighbours",
        otherwise="no loop of a search could skip a vertex by it",
    ),
    Rule(
        "mnc",
        "connectivity map: mark one set and probe it with the other",
        operations=("mark",),
        otherwise=_NO_INTERSECTION,
    ),
    Rule("mec", "connectivity codes: classify an embedding with no isomorphism test"),
    Rule("lg", "local graph: search inside the root's neighbourhood"),
    Rule("lc", "local counting: every rule that counts by arithmetic"),
    Rule(
        "pivot",
        "count large cliques without visiting them",
        operations=("count_cliques",),
        otherwise=_NO_CLIQUE,
    ),
    Rule(
        "simd",
        "vector instructions",
        operations=("mark", *_MATRICES, "keys"),
        otherwise="no routine that it calls has a vector form",
    ),
    Rule(
        "reuse",
        "compute a set once, in the outermost loop that can",
        otherwise="no set is known before the loop that uses it",
    ),
    Rule(
        "gallop",
        "search a long list for the members of a short one",
        operations=("mark",),
        otherwise=_NO_INTERSECTION,
    ),
    Rule(
        "bits",
        "hold a local graph as a bit matrix",
        "lg",
        _MATRICES,
        "no vertex is adjacent to three or more others and to all",
    ),
    Rule(
        "cone",
        "hold a local graph as lists",
        "lg",
        ("local_row", "listed_row"),
        "no inner loop intersects with the root's list",
    ),
    Rule(
        "fringe",
        "give rows of the bit matrix to the vertices two steps from the root",
        "lg",
        ("find_fringe",),
        "it is for a formula's terms in which one vertex is adjacent to all but one other",
    ),
    Rule(
        "index",
        "keep each edge's common neighbours, for all roots",
        "lg",
        ("common",),
        "it is for formulas without labels, on a given graph whose triangles fit",
    ),
    Rule(
        "tail",
        "count trailing independent vertices with binomials",
        "lc",
        otherwise="the last vertices constrain each other, or an anti-vertex",
    ),
    Rule(
        "apart",
        "count trailing twins that must not be adjacent as independent sets",
        "lc",
        ("independent_sets",),
        "the search does not end in three or more twins with anti-edges between them",
    ),
    Rule("cut", "split a pattern at a cut and multiply the pieces' counts", "lc"),
    Rule(
        "basis",
        "derive induced counts from non-induced ones",
        "lc",
        otherwise="the pattern has no anti-edge",
    ),
    Rule("biclique", "count two fully joined classes of twins by a search of its own", "lc"),
    Rule(
        "bound",
        "core and colouring bounds in the search for a clique",
        operations=("has_clique",),
        otherwise=_NO_CLIQUE,
    ),
    Rule("screen", "answer at once if degrees, a vertex cover or odd cycles rule out any match"),
    Rule("window", "take a loop's candidates from the rows that lie in a window on times"),
    # The search of large queries.
    Rule("space", "search a large query in a candidate space, and not by loop nests"),
    Rule("filter", "drop each candidate whose neighbours cannot stand for the vertex's own"),
    Rule("adaptive", "choose the next vertex by the candidates that are left", "mo"),
    Rule("lookahead", "keep the candidates of unbound neighbours consistent with each other"),
    Rule("alldiff", "give up when the unbound vertices cannot all have different images"),
    Rule("backjump", "failing sets: go back to the last choice that had a part in a failure"),
    Rule("restart", "probe for a first match with restarts, and learn where the search fails"),
    Rule("leaves", "count unbound vertices with no edge between them by arithmetic", "lc"),
    Rule("parts", "multiply the counts of parts that share no candidate", "lc"),
    Rule("memo", "remember each part's count by its candidates", "lc"),
    Rule("equivalence", "search below one of several interchangeable candidates", "lc"),
    # Frequent mining.
    Rule("embeddings", "grow a collection's patterns with their embeddings, not from domains"),
)

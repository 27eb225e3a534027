"""Conditions in each kind of job: honoured, or refused, and never planned twice."""

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss
from sandslash_compiler.engines.nests.relations import Relations
from sandslash_compiler.planner import planner

CLUB = nx.karate_club_graph()
STRONG, OFFICERS = "edge.weight >= 3", "vertex.club == 'Officer'"
STRONG_PART = nx.Graph(nx.subgraph_view(CLUB, filter_edge=lambda u, v: CLUB[u][v]["weight"] >= 3))
OFFICER_PART = nx.Graph(
    CLUB.subgraph(v for v, club in CLUB.nodes(data="club") if club == "Officer")
)


def totals(counts):
    return [n for _, n in counts.rows]


def test_jobs_without_patterns_run_on_what_is_left():
    assert totals(ss.motifs(4, CLUB, where=OFFICERS)) == totals(ss.motifs(4, OFFICER_PART))
    loose = ss.motifs(4, CLUB, where=STRONG, induced=False)
    assert totals(loose) == totals(ss.motifs(4, STRONG_PART, induced=False))
    assert loose.meaning.endswith(f"where {STRONG}")
    assert ss.cliques(CLUB, where=STRONG) == ss.cliques(STRONG_PART)
    assert ss.frequent(CLUB, 8, 3, where=STRONG).rows == ss.frequent(STRONG_PART, 8, 3).rows
    assert len(ss.orbits(3, CLUB, where=OFFICERS)) == len(CLUB)


def test_an_edge_that_fails_still_spoils_an_induced_match():
    ends = ((u, w) for v in CLUB for u in STRONG_PART[v] for w in STRONG_PART[v] if u < w)
    wedges = sum(not CLUB.has_edge(u, w) for u, w in ends)
    assert wedges < ss.count("wedge", STRONG_PART, induced=True)
    assert ss.count("wedge", CLUB, induced=True, where=STRONG) == wedges
    assert ss.motifs(3, CLUB, where=STRONG)["wedge"] == wedges
    assert ss.orbits(3, CLUB, where=STRONG).counts[:, 2].sum() == wedges


def test_a_census_through_a_vertex():
    rest = nx.Graph(CLUB.subgraph(set(CLUB) - {2}))
    due = np.subtract(totals(ss.motifs(4, CLUB)), totals(ss.motifs(4, rest))).tolist()
    assert totals(ss.motifs(4, CLUB, through=2)) == due


def test_the_forms_in_a_file():
    program = f"""
        pattern strong events {{ a - b - c - a; where {STRONG} }}
        count strong
        count triangle through 0 through 33 where {STRONG}
        count motifs(3) where {OFFICERS}
        list strong limit 1 show edge.weight
    """
    plain, through, census, listed = ss.run(program, CLUB)
    assert totals(plain) == [ss.count("triangle", STRONG_PART)]
    assert totals(through) == [sum(nx.triangles(STRONG_PART, [0, 33]).values())]
    assert totals(census) == totals(ss.motifs(3, OFFICER_PART))
    assert listed.shape == (1, 9) and min(listed[0, 6:]) >= 3


@pytest.mark.parametrize(
    "ask",
    [
        lambda: ss.frequent(CLUB, 8, where="through(0)"),
        lambda: ss.cliques(CLUB, where="edge.weight > vertex.degree"),
        lambda: ss.significance(3, CLUB, 5, where=STRONG),
        lambda: ss.significance("triangle", CLUB, 5, where=STRONG),
        lambda: ss.motifs(3, CLUB, where="a.degree > 1"),
    ],
)
def test_a_job_that_cannot_honour_a_condition_refuses_it(ask):
    with pytest.raises(ss.InputError, match=r"condition|names no vertex"):
        ask()


def test_a_new_constant_plans_nothing_and_is_no_part_of_the_c(monkeypatch):
    def pattern(low, high, vertex, club):
        where = f"(a - b).weight >= {low} and (b - c).weight >= {high} and a.club != '{club}'"
        return ss.Pattern(
            "a - b - c", where=[where, f"a.degree + c.degree > {low}", f"b == {vertex}"]
        )

    first, second = pattern(1, 2, 0, "Officer"), pattern(3, 1, 33, "Mr. Hi")
    sources = [ss.compile(ss.Spec(patterns=[each])).source for each in (first, second)]
    assert sources[0] == sources[1] and "weight >=" not in sources[0]
    graph = ss.Graph.from_networkx(CLUB)
    assert ss.count(first, graph)
    monkeypatch.setattr(planner, "plan", None)
    strong = [a for a in STRONG_PART[33] if CLUB.nodes[a]["club"] == "Officer"]
    assert ss.count(second, graph) == len(strong) * (CLUB.degree[33] - 1)


def test_a_pinned_search_looks_at_its_neighbourhood_only(monkeypatch):
    ring = [(v, (v + step) % 3000) for v in range(3000) for step in (1, 2)]
    graph = ss.Graph.from_edges(ring, directed=True, edge_attributes={"w": [1] * len(ring)})
    sizes, usual = [], Relations.adjacency
    monkeypatch.setattr(
        Relations, "adjacency", lambda *a: sizes.append(len(usual(*a).neighbours)) or usual(*a)
    )
    assert ss.count("a -> b -> c; a -> c", graph, where="edge.w > 0", through=7) == 3
    assert sizes and min(sizes) < 20 and set(sizes) - set(range(20)) <= {len(graph.neighbours)}

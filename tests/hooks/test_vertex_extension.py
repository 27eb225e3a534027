from math import comb

import pytest

from hooks.brute import forms, sample
from sandslash_compiler.engines.extension import subgraphs
from sandslash_compiler.errors import InputError, TimeLimitError
from sandslash_compiler.graph import Graph
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor


def census(k, graph, labelled=False, disable="", **options):
    with Executor(Options(disable=frozenset(disable.split()), **options)) as ex:
        return subgraphs.census(k, graph, ex, labelled)


def check(k, directed, labels, disable):
    for seed in range(4):
        density = (0.25 + 0.15 * seed) / (1 + directed)
        case = sample(seed, 11 if k < 6 else 9, density, directed, labels)
        found = census(k, case.graph, bool(labels), disable, threads=1 + seed % 2 * 2)
        assert forms(found) == case.tally(case.vertex_sets(k))
        assert all(pattern.induced for pattern, _ in found)


@pytest.mark.parametrize(
    ("k", "directed", "labels", "disable"),
    [
        *((k, False, 0, "") for k in range(2, 8)),
        (3, True, 0, ""),
        *((k, True, 0, "") for k in (2, 4, 5, 6)),
        (5, True, 7, ""),
        (6, True, 2, "mnc"),
        (3, False, 3, ""),
        (4, True, 2, ""),
        (5, False, 5, ""),
        (5, False, 0, "lc"),
        (4, True, 2, "lc"),
        (4, False, 3, "mnc"),
        (4, True, 0, "mec"),
    ],
)
def test_census_equals_brute_force(k, directed, labels, disable):
    check(k, directed, labels, disable)


def test_census_under_sanitizers(sanitized):
    sanitized(
        "from hooks.test_vertex_extension import check\n"
        "check(5, False, 5, ''); check(5, True, 0, ''); check(5, True, 7, '')",
        flags="-O0",
    )


def test_codes_of_more_than_64_bits():
    case = sample(5, 9, 0.5)
    case.labels = {v: f"L{v}" for v in range(300)}
    graph = Graph.from_edges(
        [arc[:2] for arc in case.arcs], labels=case.labels, vertices=range(300)
    )
    assert forms(census(6, graph, labelled=True)) == case.tally(case.vertex_sets(6))


def test_a_hub_is_counted_without_visiting_its_stars():
    star = Graph.from_edges([(0, leaf) for leaf in range(1, 3001)])
    [(pattern, count)] = census(4, star, threads=3)
    assert (pattern.name, count) == ("3-star", comb(3000, 3))


def test_a_graph_without_edges_has_no_motifs():
    assert census(3, Graph.from_edges([], vertices=range(3))) == []


@pytest.mark.parametrize("disable", ["", "lc"])
def test_an_endless_census_can_be_stopped(disable):
    star = Graph.from_edges([(0, leaf) for leaf in range(1, 20_000)])
    census(5, sample(0, 5, 1).graph, disable=disable)  # so that the time is not the compiler's
    with pytest.raises(TimeLimitError):
        census(5, star, disable=disable, timeout=0.2)


@pytest.mark.parametrize(("k", "directed"), [(8, False), (1, False), (7, True)])
def test_sizes_past_the_limit_are_refused(k, directed):
    with pytest.raises(InputError, match="have 2 to"):
        census(k, sample(0, 6, 0.5, directed).graph)


@pytest.mark.parametrize(("disable", "visited"), [("lc", [6, 15, 20, 15]), ("", [5, 15, 20])])
def test_stats_show_that_the_last_level_is_not_visited(disable, visited):
    with Executor(Options(disable=frozenset(disable.split()), stats=True)) as ex:
        subgraphs.census(4, sample(0, 6, 1).graph, ex)
    assert ex.stats == [{"search": "vertex extension", "visited": visited}]

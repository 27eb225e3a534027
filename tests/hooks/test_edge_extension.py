import pytest

from hooks.brute import forms, sample
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.engines.extension.bins import walk_bins
from sandslash_compiler.errors import LimitError
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor


def check(directed, labels, edge_labels):
    for seed in range(2):
        density = 0.5 / (1 + directed) / max(1, len(edge_labels))
        case = sample(seed, 7, density, directed, labels, edge_labels)
        graph, most = case.graph, 3 if directed and edge_labels else 4
        with Executor(Options(threads=1 + 2 * seed)) as ex:
            bins = list(walk_bins(graph, ex, most, edge_labels=bool(edge_labels)))
            assert forms((b.pattern, b.support) for b in bins) == case.tally(case.edge_sets(most))
            for each in bins:
                assert len(each.matches) == each.support
                assert len(each.mappings) == each.support * automorphism_count(each.pattern)
                for mapping in graph.ids[each.mappings].tolist():
                    assert is_mapping(case, each.pattern, mapping)


def is_mapping(case, pattern, mapping):
    arcs = {*case.arcs, *([] if case.directed else [(v, u, x) for u, v, x in case.arcs])}
    return (
        len(set(mapping)) == pattern.size
        and tuple(case.labels.get(v) for v in mapping) == pattern.labels
        and all((mapping[e.source], mapping[e.target], e.label) in arcs for e in pattern.edges)
    )


@pytest.mark.parametrize(
    ("directed", "labels", "edge_labels"),
    [(False, 0, ""), (False, 2, ""), (True, 0, ""), (False, 0, "xy"), (True, 2, "xy")],
)
def test_bins_equal_brute_force(directed, labels, edge_labels):
    check(directed, labels, edge_labels)


def test_a_pruned_bin_has_no_descendants():
    case = sample(1, 7, 0.5)
    with Executor() as ex:
        sizes = []
        for each in walk_bins(case.graph, ex, None):
            sizes.append(len(each.pattern.edges))
            if sizes[-1] == 3:
                each.prune()
    assert sorted(sizes) == [1, 2, 3, 3, 3]


def test_bins_that_outgrow_memory_end_the_walk(monkeypatch):
    monkeypatch.setattr("sandslash_compiler.engines.extension.bins.MAX_BYTES", 100_000)
    with Executor() as ex, pytest.raises(LimitError, match="do not fit in memory"):
        list(walk_bins(sample(0, 9, 1).graph, ex, None))

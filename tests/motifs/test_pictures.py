"""Pictures, by where matplotlib really puts their text."""

import random
from itertools import combinations

import networkx as nx
import pytest

import sandslash_compiler as ss

backend = pytest.importorskip("matplotlib.backends.backend_agg")


def test_no_two_labels_collide_in_a_gallery():
    rng, rows = random.Random(1), []
    for size in 5, 6, 6, 7, 8, 10:
        edges = [(rng.randrange(v), v, "binds") for v in range(1, size)]
        labels = {v: rng.choice(["government", "politician", "TV"]) for v in range(size)}
        rows.append((ss.Pattern(edges, labels=labels), size))
    figure = ss.plot(ss.Counts(rows, "Frequent", "support"))
    renderer = backend.FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer) for axes in figure.axes for text in axes.texts]
    assert len(boxes) == sum(2 * size for _, size in rows)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_census_and_a_profile_draw_what_occurs():
    graph = nx.gnp_random_graph(25, 0.07, seed=3, directed=True)
    census = ss.motifs(4, graph)
    bars = sum(len(bars) for axes in ss.plot(census).axes for bars in axes.containers)
    assert bars == sum(map(bool, census.values()))
    scores = ss.significance(3, graph, 30, seed=1)
    [bars] = ss.plot(scores).axes[0].containers
    assert sum(bar.get_height() ** 2 for bar in bars) == pytest.approx(1)

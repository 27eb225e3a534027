"""Writes patterns by the million, from their codes, with no `Pattern` for each.

The texts are just those of `str(pattern)` and `pattern_record`. Each distinct edge is spelled out
once, and a pattern's text is a join of such pieces.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from itertools import pairwise, repeat
from json.encoder import encode_basestring_ascii

import numpy as np

from sandslash_compiler.engines.fsm.blocks import VERTEX_NAMES, CodeEdge, DecodedPatterns
from sandslash_compiler.frontend.text import label_text
from sandslash_compiler.runtime.stage import Array


def bodies(patterns: DecodedPatterns) -> list[str]:
    """Each pattern in the pattern language."""
    codes, count = patterns.codes, len(patterns.distinct)
    ends = np.array([*(each.edge.pair for each in patterns.distinct), (-1, -1)])
    low, high = ends[:, 0][codes], ends[:, 1][codes]
    goes_on = np.zeros(codes.shape, bool)  # with the chain that the edge before it ended
    last = high[:, 0]
    for column in range(1, codes.shape[1]):
        turns = last == high[:, column]
        goes_on[:, column] = turns | (last == low[:, column])
        last = np.where(turns, low[:, column], high[:, column])
    starting, continuing = zip(*map(_spellings, patterns.distinct), strict=True)
    texts = _joined([*starting, "", *continuing], codes + goes_on * (count + 1))

    # Several edges on one pair have spellings of their own, such as `<->`.
    repeats = (low[:, 1:] == low[:, :-1]) & (high[:, 1:] == high[:, :-1]) & (low[:, 1:] >= 0)
    (special,) = repeats.any(axis=1).nonzero()
    for row, pattern in zip(special.tolist(), patterns.patterns(special), strict=True):
        texts[row] = str(pattern)
    return texts


def records(patterns: DecodedPatterns, graph_names: Array | None) -> list[str]:
    """Each pattern as a JSON object, with its support and, given their names, its graphs."""
    block, distinct = patterns.block, patterns.distinct
    edges = [each.edge for each in distinct]
    texts = list(map(encode_basestring_ascii, bodies(patterns)))
    sizes = patterns.vertex_counts()
    names = [json.dumps(VERTEX_NAMES[:size]) for size in range(sizes.max() + 1)]
    labels = (", ".join(json.dumps(x or "") for x in each.new_labels) for each in distinct)
    columns: dict[str, Iterable[object]] = {
        "name": texts,
        "pattern": texts,
        "induced": repeat("false"),
        "vertices": map(names.__getitem__, sizes.tolist()),
        "edges": _lists((f"[{e.source}, {e.target}]" for e in edges), patterns.sorted_codes),
        "labels": _lists(labels, patterns.codes),
    }
    if edges[0].label is not None:
        quoted = (json.dumps(edge.label) for edge in edges)
        columns["edge_labels"] = _lists(quoted, patterns.sorted_codes)
    if block.alphabet.directed:
        columns["arrows"] = _lists(["true"] * len(edges), patterns.codes)
    columns["support"] = block.supports.tolist()
    if graph_names is not None:
        columns["graphs"] = (json.dumps(x, default=str) for x in holders(patterns, graph_names))
    form = "{" + ", ".join(f'"{key}": %s' for key in columns) + "}"
    return [form % row for row in zip(*columns.values(), strict=False)]


def holders(patterns: DecodedPatterns, graph_names: Array) -> list[list[object]]:
    """For each pattern, the names of the graphs that hold it."""
    names = graph_names[patterns.block.holders()[1]].tolist()
    bounds = pairwise([0, *patterns.block.supports.cumsum().tolist()])
    return [names[first:end] for first, end in bounds]


def _spellings(each: CodeEdge) -> tuple[str, str]:
    """An edge at the start of a chain, and after a chain that ends at its source."""
    edge, (low, high) = each.edge, each.edge.pair
    shaft = "-" if edge.label is None else f"-[{label_text(edge.label)}]-"

    def leaving(vertex: int) -> str:
        if not edge.directed:
            return shaft
        return f"{shaft}>" if edge.source == vertex else f"<{shaft}"

    mention = {low: VERTEX_NAMES[low], high: VERTEX_NAMES[high]}
    for vertex, label in zip((high, low), reversed(each.new_labels), strict=False):
        mention[vertex] += "" if label is None else f":{label_text(label)}"
    before = "" if len(each.new_labels) == 2 else "; "
    return (
        f"{before}{mention[low]} {leaving(low)} {mention[high]}",
        f" {leaving(each.source)} {mention[each.target]}",
    )


def _lists(items: Iterable[str], codes: Array) -> list[str]:
    """For each code, a JSON list of its edges' items. An empty item is left out."""
    listed = _joined([item and f", {item}" for item in items], codes)
    return [f"[{text[2:]}]" for text in listed]


def _joined(pieces: Sequence[str], codes: Array) -> list[str]:
    return list(map("".join, np.array([*pieces, ""], object)[codes].tolist()))

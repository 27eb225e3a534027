"""A graph as a set of named flat arrays, which is how it is hashed and stored."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.work import Work, working

_PIECE_BYTES = 1 << 22  # hashed apart, so that threads can share the work

# In the order in which they are stored. A graph has only those that it needs.
TYPES = {
    "offsets": "<i8",
    "neighbours": "<u4",
    "higher": "<u4",
    "input_order": "<u4",
    "integer_ids": "<i8",
    "json_ids": "u1",
    "directions": "u1",
    "labels": "<i4",
    "edge_label_positions": "<i8",
    "edge_label_codes": "<i4",
    "edge_label_directions": "u1",
    "graph_of": "<i4",
    "json_graphs": "u1",  # a collection's names and classes
}
EDGE_LABEL_PARTS = ("positions", "codes", "directions")


def fingerprint_of(graph: Any) -> str:
    """A hash of everything in a Graph that an answer can depend on."""
    if graph.stored:
        checksum = graph.stored[1]
    else:
        with working("hashing the graph") as work:
            checksum = checksum_of(arrays_of(graph, other_ids=repr), work)
    seen = [checksum, graph.directed, graph.label_names, graph.edge_label_names]
    return hashlib.sha256(json.dumps(seen).encode()).hexdigest()


def arrays_of(graph: Any, other_ids: Callable[[object], Any]) -> dict[str, Array]:
    """The arrays of a Graph, by name. `other_ids` spells an id for which JSON has no form."""

    def plain(value: object) -> Any:
        return value.item() if isinstance(value, np.number | np.bool_) else other_ids(value)

    held: dict[str, Array | None] = {name: getattr(graph, name, None) for name in TYPES}
    if graph.ids.dtype == object:
        text = json.dumps(graph.ids.tolist(), separators=(",", ":"), default=plain)
        held["json_ids"] = np.frombuffer(text.encode(), np.uint8)
    else:
        held["integer_ids"] = graph.ids
    for part in EDGE_LABEL_PARTS:
        held[f"edge_label_{part}"] = getattr(graph.edge_labels, part, None)
    if many := graph.collection:
        classes = None if many.classes is None else many.classes.tolist()
        text = json.dumps([many.names.tolist(), classes], separators=(",", ":"), default=plain)
        held |= {"graph_of": many.graph_of, "json_graphs": np.frombuffer(text.encode(), np.uint8)}
    return {
        name: np.ascontiguousarray(array, TYPES[name])
        for name, array in held.items()
        if array is not None
    }


def pieces_of(array: Array) -> Iterator[Array]:
    """The array's bytes, a few megabytes at a time."""
    data = array.view(np.uint8)
    return (data[at : at + _PIECE_BYTES] for at in range(0, len(data), _PIECE_BYTES))


def checksum_of(arrays: dict[str, Array], work: Work) -> str:
    """The SHA-256 of the arrays' names and lengths, and of the SHA-256 of each of their pieces."""
    whole = hashlib.sha256(json.dumps({name: len(each) for name, each in arrays.items()}).encode())
    pieces = [piece for array in arrays.values() for piece in pieces_of(array)]
    for done, hashed in enumerate(work.map(lambda piece: hashlib.sha256(piece.data), pieces), 1):
        whole.update(hashed.digest())
        work.report(done / len(pieces))
    return whole.hexdigest()

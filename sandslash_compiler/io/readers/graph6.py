"""graph6, sparse6 and digraph6, the formats of nauty: a graph on each line.

Graphs and their vertices are numbered from 0.
"""

from __future__ import annotations

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.graph.ids import check_vertex_count
from sandslash_compiler.graph.keys import Array, Passes
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request

_DECLARATION = "int64_t ss_decode_graph6(void *, int64_t, void *, void *);"
_PATH = "native/graph6.c"
_FORMATS = ("graph6", "sparse6", "digraph6")  # as the C numbers them
_FAULTS = {
    "BAD_CHARACTER": "has a character that {format} does not use; each line must be one graph",
    "TOO_SHORT": "ends too soon for its number of vertices; it may be cut short",
    "TOO_LONG": "goes on after its last pair of vertices; each line must be one graph",
    "TOO_MANY_VERTICES": "declares more vertices than any graph may have",
}


def recognises(text: Text) -> bool:
    """Whether the first lines are sound, or the file starts with a header."""
    sample = "".join(f"{line}\n" for line in text.sample[:3]).encode()
    graphs, _ = _decoded(sample)
    return sample.startswith(b">>") or (
        len(graphs) > 0 and not graphs[-1, jit.constants(_PATH).FAULT]
    )


def read(text: Text, request: Request) -> RawGraph:
    """The graph on the only line, or else the collection."""
    at, line, count = jit.constants(_PATH), 1, 0
    parts = []
    for chunk in text.chunks():
        graphs, pairs = _decoded(chunk)
        count += len(graphs)
        for name, problem in _FAULTS.items():
            if len(graphs) and graphs[-1, at.FAULT] == getattr(at, name):
                problem = problem.format(format=_FORMATS[graphs[-1, at.FORMAT]])
                raise text.error(line + graphs[-1, at.LINE], f"graph number {count:,} {problem}")
        line += chunk.count(b"\n")
        parts.append((graphs, pairs))
    graphs, pairs = map(np.concatenate, zip(*parts, strict=True))
    if not count:
        raise text.error(1, "there is no graph after the header")

    formats, sizes, edges = (graphs[:, column] for column in (at.FORMAT, at.VERTICES, at.EDGES))
    check_vertex_count(int(sizes.sum()), text.name)
    starts = (sizes.cumsum() - sizes).astype(np.uint32)
    pairs += np.repeat(starts, edges)[:, None]
    described = " and ".join(name for code, name in enumerate(_FORMATS) if code in formats)
    raw = RawGraph(np.arange(sizes.sum()) - np.repeat(starts, sizes), pairs, described)
    if at.DIGRAPH6 not in formats:
        raw.undirected = True
    elif (two_way := np.repeat(formats != at.DIGRAPH6, edges)).any():
        raw.add_reverses(two_way)
    if count > 1:
        names = np.arange(count)
        raw.collection = GraphCollection(np.repeat(names.astype(np.int32), sizes), names)
    return raw


def _decoded(lines: bytes) -> tuple[Array, Array]:
    """A row for each graph, and the graphs' edges, each in its own numbering."""
    at = jit.constants(_PATH)
    graphs = np.zeros((lines.count(b"\n"), at.GRAPH_CELLS), np.int64)
    pairs = np.empty((6 * len(lines), 2), np.uint32)  # room that is not written to costs no memory
    call = Passes(jit.native_source("graph6"), _DECLARATION)
    count = call("ss_decode_graph6", np.frombuffer(lines, np.uint8), len(lines), graphs, pairs)
    return graphs[:count], pairs[: graphs[:, at.EDGES].sum()].copy()

"""The graphs that are mined, and their copies in the formats that other programs read."""

import struct
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import sandslash_compiler as ss
from benchmarks.formats import write_csr

Array = NDArray[Any]


def generate(path: Path, vertices: int, seed: int) -> None:
    """Write a labelled graph that is skewed and clustered, as social networks are.

    Vertices join groups, popular ones many; group sizes follow a power law; and each group has its
    own density. RandomState is used because numpy promises never to change its streams.
    """
    random = np.random.RandomState(seed)
    popularity = np.cumsum((np.arange(vertices) + 10.0) ** -0.65)
    groups = []
    for size in np.minimum(2 + 2.5 * random.pareto(1.7, vertices), 60).astype(int):
        members = np.searchsorted(popularity, random.uniform(0, popularity[-1], size))
        pairs = members[np.column_stack(np.triu_indices(size, 1))]
        groups.append(pairs[random.uniform(size=len(pairs)) < random.uniform(0.1, 0.9)])
    pairs = np.sort(random.permutation(vertices)[np.concatenate(groups)], axis=1)
    edges = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)
    labels = random.geometric(0.12, vertices)
    with path.open("w") as out:
        out.write("t # 1\n")
        out.writelines(f"v {vertex} {label}\n" for vertex, label in enumerate(labels.tolist()))
        out.writelines(f"e {a} {b}\n" for a, b in edges.tolist())


class Dataset:
    """A graph file. Each copy is written on first use, cleaned and numbered by falling degree."""

    def __init__(self, path: Path, folder: Path) -> None:
        graph = ss.read_graph(path)
        self.path, self.folder, self.name = path, folder, path.name.split(".")[0]
        # Isolated vertices come last, and some programs cannot read them.
        self.vertex_count = int(np.count_nonzero(graph.degrees))
        self.edge_count: int = graph.edge_count
        self.offsets: Array = graph.offsets[: self.vertex_count + 1]
        self.neighbours: Array = graph.neighbours
        self.labels: Array | None = graph.labels
        self.label_names: tuple[str, ...] = graph.label_names
        folder.mkdir()

    @property
    def loading_seconds(self) -> float:
        """More than any of the programs takes to start and to read this graph."""
        return 1 + self.edge_count / 500_000

    @cached_property
    def edges(self) -> Array:
        rows = np.repeat(np.arange(self.vertex_count, dtype=np.uint32), np.diff(self.offsets))
        onward = rows < self.neighbours
        return np.column_stack([rows[onward], self.neighbours[onward]]).astype(np.int64)

    @cached_property
    def edge_array(self) -> Path:
        np.save(path := self.folder / "edges.npy", self.edges)
        return path

    @cached_property
    def edge_list(self) -> Path:
        return self._write_pairs("from-0.el", self.edges)

    @cached_property
    def edge_list_from_one(self) -> Path:
        return self._write_pairs("from-1.el", self.edges + 1)

    @cached_property
    def sized_edge_list(self) -> Path:
        sizes = [[self.vertex_count, self.edge_count]]
        return self._write_pairs("sized.el", np.concatenate([sizes, self.edges]))

    @cached_property
    def label_list_from_one(self) -> Path | None:
        if self.labels is None:
            return None
        pairs = np.column_stack([np.arange(self.vertex_count), self.labels[: self.vertex_count]])
        return self._write_pairs("from-1.labels", pairs + 1)

    @cached_property
    def csr_prefix(self) -> Path:
        return write_csr(self.folder / "csr", self.offsets, self.neighbours)

    @cached_property
    def csr_with_header(self) -> Path:
        """GraphSet's file. The 32-bit words of its header must sum to zero."""
        fields = (self.vertex_count, 0, len(self.neighbours), self.offsets[1], 0, 0)
        header = np.frombuffer(struct.pack("iiqIIq", *fields), np.uint32).copy()
        header[5] = -int(header.sum(dtype=np.uint64)) % 2**32
        path = self.folder / "csr.g"
        path.write_bytes(header.tobytes() + self.offsets.tobytes() + self.neighbours.tobytes())
        return path

    def _write_pairs(self, name: str, pairs: Array) -> Path:
        path = self.folder / name
        with path.open("w") as out:
            for block in np.array_split(pairs, len(pairs) // 1_000_000 + 1):
                out.writelines(f"{a} {b}\n" for a, b in block.tolist())
        return path

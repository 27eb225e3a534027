"""The `t/v/e` format of graph miners: `v id label` for a vertex, `e u v [label]` for an edge.

Each graph starts with a title: `t # name` (gSpan, GraMi), `t vertices edges` (where each `v` line
ends in the degree), `t name vertices` or `t name`. A single graph needs none. Two or more are a
collection. gSpan's closing `t # -1` is no graph.
"""

from __future__ import annotations

from typing import NoReturn

import numpy as np

from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.graph.ids import check_vertex_count, first_mentions
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.cells import Pile, labels_of, number_cells, spelled
from sandslash_compiler.io.readers.scanner import EMPTY, Block, Scanner
from sandslash_compiler.io.readers.text import Text, whole_numbers
from sandslash_compiler.io.request import Request

_LINE = 0  # the column in which a kept row has its line, in place of its letter


def recognises(text: Text) -> bool:
    """Whether the first lines are those of this format."""
    rows = [fields for _, fields in text.content()][:3]
    kinds = "".join(fields[0].lower() if len(fields[0]) == 1 else "?" for fields in rows)
    if kinds[:1] == "t" and rows[0][1:2] == ["#"]:
        return True
    # An edge list may have vertices called t, v and e, but hardly in this order and shape.
    shaped = all(len(fields) > 2 or whole_numbers(fields[1:]) for fields in rows)
    declared = [tuple(fields[1:2]) for fields in rows if fields[0].lower() == "v"]
    shaped &= len(set(declared)) == len(declared)
    return shaped and kinds in ("tv", "tvv", "tve", "tvt", "vvv", "vve")


def read(text: Text, request: Request) -> RawGraph:
    """The graph, or the collection, in a t/v/e file."""
    line, first = next(text.content(), (1, [""]))
    if first[0].lower() == "t" and len(sizes := whole_numbers(first[1:]) or []) == 2:
        check_vertex_count(sizes[0], f"{text.name}:{line}")
    rows = _TveLines(text)
    names = rows.graph_names()
    raw = _assemble(rows, names, request)
    if len(names) > 1 and len(set(names.tolist())) < len(names):
        raw.warnings.append("some graphs have the same name; their rows are in the file's order")
    return raw


class _TveLines:
    """The file's titles, vertices and edges. Each row is its line, and then three fields."""

    def __init__(self, text: Text) -> None:
        self._text = text
        scanner = Scanner(columns=range(4))
        letters = [scanner.cells_of(letter) for letter in "tve"]
        self._hash, self._star, self._minus_one = scanner.scan(b"t # * -1\n").cells[0, 1:]
        self._long_names: dict[int, str] = {}  # by line
        self._titles_seen, piles = 0, (Pile(), Pile(), Pile())
        for block in scanner.blocks(text):
            kinds = [(block.cells[:, 0] == low) | (block.cells[:, 0] == up) for low, up in letters]
            self._check(block, *kinds)
            self._keep_long_names(block, kinds[0])
            block.cells[:, _LINE] = block.first_line + block.lines
            for pile, chosen in zip(piles, kinds, strict=True):
                pile.add(block.cells.compress(chosen, axis=0))
        self.titles, self.vertices, self.edges = (pile.take().reshape(-1, 4) for pile in piles)
        self.texts = scanner.texts()

        lines = [*self.vertices[:1, _LINE], *self.edges[:1, _LINE]]
        closing = self.titles[-1:, 1:3].tolist() == [[self._hash, self._minus_one]]
        if closing and not self.counts(self.vertices)[-1] + self.counts(self.edges)[-1]:
            self.titles = self.titles[:-1]
        if lines and len(self.titles) and min(lines) < self.titles[0, _LINE]:
            raise text.error(min(lines), "this comes before the first `t` line; give it a title")

    def counts(self, rows: Array) -> Array:
        """How many of these rows each graph has."""
        if not len(self.titles):
            return np.array([len(rows)])
        return np.diff(rows[:, _LINE].searchsorted(self.titles[:, _LINE]), append=len(rows))

    def graphs(self, rows: Array) -> Array:
        """The graph of each of these rows."""
        return np.repeat(np.arange(len(self.titles), dtype=np.int32), self.counts(rows))

    def graph_names(self) -> Array:
        """Checks any sizes that the titles declare. A graph with no name gets its number from 0."""
        from sandslash_compiler.io.unions import name_array

        lines, first, second, third = self.titles.T
        cells = np.where(first == self._hash, second, first)
        if (sized := (first >= 0) & (second >= 0) & (third == EMPTY)).any():
            vertices, edges = self.counts(self.vertices), self.counts(self.edges)
            by_name = (second == vertices) & ((first < second) | (len(lines) > 1))
            by_sizes = (first == vertices) & (second == edges)
            if np.sum(by_name & sized) > np.sum(by_sizes & sized):
                self._check_counts(sized, "vertices", second, vertices)
            else:
                self._check_counts(sized, "vertices", first, vertices)
                self._check_counts(sized, "edges", second, edges)
                cells[sized] = EMPTY
        cells = np.where(cells == EMPTY, np.arange(len(cells)), cells)
        if not self._long_names and cells.min(initial=0) >= 0:
            return cells
        names = zip(lines.tolist(), spelled(cells, self.texts), strict=True)
        return name_array([self._long_names.get(line, name) for line, name in names])

    def refuse(self, line: int, problem: str) -> NoReturn:
        """Raises an error at a line. In a collection it says which graph that is."""
        number = self.titles[:, _LINE].searchsorted(line, "right")
        which = f"in graph number {number:,}, " if len(self.titles) > 1 else ""
        raise self._text.error(line, which + problem)

    def _check_counts(self, chosen: Array, what: str, declared: Array, found: Array) -> None:
        for graph in np.flatnonzero(chosen & (declared != found))[:1]:
            which = f"{what} in graph number {graph + 1:,}" if len(self.titles) > 1 else what
            self._text.check_count(self.titles[graph, _LINE], which, declared[graph], found[graph])

    def _check(self, block: Block, is_title: Array, is_vertex: Array, is_edge: Array) -> None:
        lacks_first, lacks_second = block.cells[:, 1] == EMPTY, block.cells[:, 2] == EMPTY
        faults = {
            "does not start with t, v or e": ~(is_title | is_vertex | is_edge),
            "lacks the vertex's id": is_vertex & lacks_first,
            "lacks a vertex: an edge needs two": is_edge & (lacks_first | lacks_second),
        }
        earlier, self._titles_seen = self._titles_seen, self._titles_seen + int(is_title.sum())
        for problem, faulty in faults.items():
            if faulty.any():
                number = earlier + is_title[: faulty.argmax()].sum()
                which = f", in graph number {number:,}" if self._titles_seen > 1 else ""
                block.refuse(self._text, faulty, problem + which)

    def _keep_long_names(self, block: Block, is_title: Array) -> None:
        """`t # ethyl alcohol`, but not the support in gSpan's own output: `t # 7 * 120`."""
        (rows,) = is_title.nonzero()
        _, mark, _, more = block.cells[rows].T
        if len(rows := rows[(mark == self._hash) & (more != EMPTY) & (more != self._star)]):
            for row, title in zip(rows.tolist(), block.texts(rows), strict=True):
                self._long_names[block.line(row)] = title.partition("#")[2].strip()


def _assemble(rows: _TveLines, names: Array, request: Request) -> RawGraph:
    work, vertices, edges, texts = request.work, rows.vertices, rows.edges, rows.texts
    ids, numbers = number_cells(np.append(vertices[:, 1], edges[:, 1:3]), texts, work)
    collection = None
    if len(names) > 1:
        from sandslash_compiler.io.unions import separate

        graphs = np.append(rows.graphs(vertices), rows.graphs(edges).repeat(2))
        own, graph_of = separate(ids, numbers, graphs, len(names), work)
        ids, collection = ids[own], GraphCollection(graph_of, names)
    declared, pairs = numbers[: len(vertices)], numbers[len(vertices) :].reshape(-1, 2)
    raw = RawGraph(ids, pairs, "t/v/e", edge_labels=labels_of(edges[:, 3], texts, work))
    raw.collection = collection
    if not len(vertices):
        return raw
    row_of = first_mentions(declared, len(ids), work)
    if (undeclared := row_of == len(vertices)).any():
        row, side = np.argwhere(undeclared[pairs])[0]
        name = shown(str(ids[pairs[row, side]]))
        rows.refuse(edges[row, _LINE], f"the vertex {name} has no `v` line")
    if (clashes := vertices[:, 2] != vertices[row_of[declared], 2]).any():
        row = np.argmax(clashes)
        name = shown(str(ids[declared[row]]))
        rows.refuse(vertices[row, _LINE], f"the vertex {name} is declared again, with a new label")
    raw.labels = labels_of(vertices[row_of, 2], texts, work)
    further = vertices[row_of, 3]
    if np.any(further != EMPTY):
        degrees = np.bincount(pairs.ravel(), minlength=len(ids))
        if np.any((further != EMPTY) & (further != degrees)):
            raw.warnings.append(
                "fields after a vertex's label were ignored, and are not its degree"
            )
    return raw

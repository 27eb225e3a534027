"""From the scanner's cells to ids and labels."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.ids import first_mentions, id_array, number_integers, reorder
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import Labels
from sandslash_compiler.graph.values import Attribute, Place, from_texts
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.id_types import PLAIN_INTEGER
from sandslash_compiler.io.readers.scanner import EMPTY

_MAX_RESERVED = 1 << 29  # cells; room that is never written to costs no memory, but may be refused


class Pile:
    """Cells gathered in one flat array. Unlike many small ones, it is given back when freed."""

    def __init__(self, expected: int = 0) -> None:
        self._room = np.empty(min(expected, _MAX_RESERVED), np.int32)
        self.size = 0

    def add(self, cells: Array) -> None:
        """Appends the cells of an array of any shape, row after row."""
        end = self.size + cells.size
        if end > len(self._room):
            held, self._room = (
                self._room[: self.size],
                np.empty(end + min(3 * end, max(end // 2, _MAX_RESERVED)), np.int32),
            )
            self._room[: self.size] = held
        self._room[self.size : end].reshape(cells.shape)[...] = cells
        self.size = end

    def take(self) -> Array:
        """Hands the cells over."""
        cells, self._room = self._room[: self.size], self._room[:0].copy()
        return cells


class TextColumn:
    """A further column of a table of text: the scanner's cells, and the texts that they index."""

    def __init__(self, cells: Array, texts: list[str]) -> None:
        self.cells, self.texts = cells, texts

    def at(self, rows: Array) -> TextColumn:
        """The values of these rows."""
        return TextColumn(self.cells[rows], self.texts)

    def labels(self, work: Work) -> Labels:
        """The values as text."""
        return labels_of(self.cells, self.texts, work)

    def attribute(self, place: Place) -> Attribute:
        """The values as numbers, dates or text."""
        cells, rows = self.cells.astype(np.int64), np.flatnonzero(self.cells < 0)
        if not len(rows):
            return Attribute("number", cells)
        # The scanner has read the small whole numbers, and they need not be spelt out again.
        others = _typed(cells[rows], self.texts, lambda at: place(int(rows[at])))
        if len(rows) == len(cells):
            return others
        if others.kind != "number":
            return _typed(cells, self.texts, place)
        values = cells.astype(others.values.dtype)
        values[rows] = others.values
        return Attribute("number", values)


def _typed(cells: Array, texts: list[str], place: Place) -> Attribute:
    if cells.max() >= 0:
        distinct, codes = np.unique(cells, return_inverse=True)
        return from_texts(spelled(distinct, texts), codes, place)
    occurs = np.bincount(EMPTY - cells) > 0  # texts are numbered densely, so there is no sort
    codes = (np.cumsum(occurs) - 1)[EMPTY - cells]
    return from_texts(spelled(EMPTY - np.flatnonzero(occurs), texts), codes, place)


def number_cells(cells: Array, texts: list[str], work: Work) -> tuple[Array, Array]:
    """The ids, and each cell's index among them, which is written over the cells.

    Ids are integers if they all are, and else text, in the order of first mention.
    """
    numbers = cells.view(np.uint32)
    distinct = number_integers(cells, numbers, work.part(0, 0.7))
    named = spelled(distinct[distinct < 0], texts)
    if not named:
        return distinct, numbers
    if all(map(PLAIN_INTEGER.fullmatch, named)):
        large = id_array(map(int, named))
        if large.dtype == np.int64:
            return np.append(large, distinct[len(named) :]), numbers
    ids = np.array(named + spelled(distinct[len(named) :], texts), object)
    order = np.argsort(first_mentions(numbers, len(ids), work.part(0.7, 0.85)))
    return reorder(ids, numbers, order, work.part(0.85, 1)), numbers


def labels_of(cells: Array, texts: list[str], work: Work) -> Labels:
    """A label for each cell; an empty cell has none."""
    numbers = np.empty(len(cells), np.uint32)
    distinct = number_integers(cells, numbers, work.part(1, 1))
    return Labels.of(spelled(distinct, texts)).at(numbers)


def spelled(cells: Array, texts: list[str]) -> list[str]:
    """The text of each cell."""
    texts = ["", *texts]
    return [str(cell) if cell >= 0 else texts[EMPTY - cell] for cell in cells.tolist()]

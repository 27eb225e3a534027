"""What the table path needs of a table."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import EdgeColumn, RawGraph
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.request import Column
from sandslash_compiler.io.tables.names import find_column


class Entries(NamedTuple):
    """The entries of a matrix that are not zero."""

    shape: tuple[int, int]
    row_ids: list[Any] | None
    column_ids: list[Any] | None
    pairs: Array  # (m, 2) uint32: each entry's row and column
    values: EdgeColumn


class InputTable(ABC):
    """Rows of fields, whose first hundred can be looked at before it is read, once."""

    place: str  # for messages
    names: list[str]  # the header; empty if there is none
    is_whole: bool  # `rows` are all the rows
    first_number = 1  # of a matrix's rows and columns that have no names
    declares_edges = False  # it says that its first two columns are the ends of edges
    declared_sides: tuple[int, ...] | None = None  # it says it is two-mode, perhaps with the sizes

    @property
    @abstractmethod
    def rows(self) -> list[list[str]]:
        """The first rows under the header, as text. A row may lack its last fields."""

    @abstractmethod
    def read_edges(self, ends: Sequence[int], further: Sequence[int], work: Work) -> RawGraph:
        """An edge for each row, between two columns. The others go to `RawGraph.further`."""

    @abstractmethod
    def read_entries(self, named_rows: bool, header_in_rows: bool, work: Work) -> Entries:
        """The table as a matrix. Its first column may name the rows, and `rows[0]` the columns."""

    @abstractmethod
    def how_to_name(self, ends: Sequence[int]) -> str:
        """What the user types to have these two columns read as the ends."""

    @abstractmethod
    def how_to_read(self, format: str) -> str:
        """What the user types to have the table read in this format."""

    @property
    def width(self) -> int:
        """The number of columns."""
        return max([2, len(self.names), *map(len, self.rows)])

    def find(self, column: Column) -> int:
        """The index of the column that the user named."""
        return find_column(column, self.names, self.width, self.place)

    def fields(self, column: int) -> list[str]:
        """A column of the first rows."""
        return [row[column] if column < len(row) else "" for row in self.rows]

    def named_ends(self) -> tuple[int, int] | None:
        """The ends, where the kind of table has a way of its own to show them."""
        return None

    def error(self, problem: str) -> InputError:
        """An error that names the table's place."""
        return InputError(f"{self.place}: {problem}")


class InFile:
    """The remedies for a table that is in a file, which are flags of the command."""

    names: list[str]

    def how_to_name(self, ends: Sequence[int]) -> str:
        """The flag that names these columns."""
        titles = [self.names[end] if end < len(self.names) else "" for end in ends]
        usable = all(
            title and "," not in title and self.names.count(title) == 1 for title in titles
        )
        if usable and len(joined := ",".join(titles)) < 60:
            return f"--columns {shown(joined)}"
        return f"--columns {ends[0] + 1},{ends[1] + 1}"

    def how_to_read(self, format: str) -> str:
        """The flag that names this format."""
        return f"--format {format}"

"""Numbers for each vertex or each edge."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandslash_compiler.display.tables import html_table, text_table
from sandslash_compiler.extras import require

_SHOWN_ROWS = 10
_SHOWN_COLUMNS = 15


@dataclass(frozen=True, eq=False, repr=False)
class LocalCounts:
    """A table of counts, with a row for each vertex or each edge.

    Row `i` of `counts` belongs to the vertex `ids[i]`, or to the edge between its two ids.

    `counts` is int64, or holds Python integers where they are larger. `columns` names its columns.
    """

    ids: NDArray[Any]
    counts: NDArray[Any]
    columns: tuple[str, ...]
    meaning: str

    @property
    def id_columns(self) -> tuple[str, ...]:
        return ("id",) if self.ids.ndim == 1 else ("source", "target")

    def id_arrays(self) -> list[NDArray[Any]]:
        """The values under each of `id_columns`."""
        return [self.ids] if self.ids.ndim == 1 else list(self.ids.T)

    def to_pandas(self) -> Any:
        """A frame that is indexed by `id_columns`."""
        pandas = require("pandas", "a data frame")
        if len(self.id_columns) == 1:
            index = pandas.Index(self.ids, name=self.id_columns[0], tupleize_cols=False)
        else:
            index = pandas.MultiIndex.from_arrays(self.id_arrays(), names=self.id_columns)
        return pandas.DataFrame(self.counts, index=index, columns=list(self.columns))

    def __len__(self) -> int:
        return len(self.ids)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.counts, dtype) if copy else np.asarray(self.counts, dtype)

    def __repr__(self) -> str:
        return f"{self._caption()}\n{text_table(*self._corner())}"

    def _repr_html_(self) -> str:
        return html_table(*self._corner(), self._caption())

    def _caption(self) -> str:
        return f"{self.meaning}; {len(self):,} x {len(self.columns)}"

    def _corner(self) -> tuple[list[str], list[list[object]]]:
        ids = zip(*(each[:_SHOWN_ROWS] for each in self.id_arrays()), strict=True)
        counts = self.counts[:_SHOWN_ROWS, :_SHOWN_COLUMNS]
        rows = [[*map(str, ends), *row] for ends, row in zip(ids, counts, strict=True)]
        return [*self.id_columns, *self.columns[:_SHOWN_COLUMNS]], rows

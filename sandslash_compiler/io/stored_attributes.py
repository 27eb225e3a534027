"""The section of an `.ssg` file that holds attributes and repeated rows.

Its description lists each column's name, kind and arrays. A column of text has a second array, with
its sorted texts in JSON. Of the rows' arrays, those that hold only the usual values are left out.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.attributes import Attributes, EdgeRows, Wanted
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import NO_LABEL
from sandslash_compiler.graph.values import KINDS, Attribute
from sandslash_compiler.io.verify import Damage, parsed_json, require

_ROW_TYPES = EdgeRows("<u4", "<u4", "<i8", "?", "<i4")  # type: ignore[arg-type]


def attribute_section(graph: Graph) -> tuple[dict[str, Any], dict[str, Array]]:
    """The section's description and its arrays. Every column must have been read."""
    held = graph.attributes
    description: dict[str, Any] = {"vertex": {}, "edge": {}}
    arrays: dict[str, Array] = {}
    for owner, columns in ("vertex", held.vertex), ("edge", held.edge):
        for number, (name, column) in enumerate(columns.items()):
            assert isinstance(column, Attribute)
            description[owner][name] = {"kind": column.kind, "stray": column.stray}
            arrays[f"{owner}_{number}"] = column.values.astype(
                "<i8" if column.is_integer else "<f8"
            )
            if column.kind == "text":
                text = json.dumps(column.texts, separators=(",", ":")).encode()
                arrays[f"{owner}_{number}_texts"] = np.frombuffer(text, np.uint8)
    if rows := held.edge_rows():
        usual = _usual_rows(len(rows.sources), graph)
        for part, values in rows._asdict().items():
            if part not in usual or not np.array_equal(values, usual[part]):
                arrays[f"row_{part}"] = np.ascontiguousarray(values, getattr(_ROW_TYPES, part))
    return description, arrays


def stored_attributes(description: Any, arrays: Mapping[str, Array], graph: Graph) -> Attributes:
    """What the section holds. A column is checked when it is first used."""
    owners = ("vertex", "edge")
    listed = isinstance(description, dict) and all(type(description.get(k)) is dict for k in owners)
    require(
        listed and ("row_sources" in arrays or not description["edge"]), "a column is malformed"
    )
    reader = _Stored(description, arrays, graph)
    vertex, edge = (dict.fromkeys(description[owner], reader) for owner in owners)
    return Attributes({**vertex}, {**edge}, reader if "row_sources" in arrays else None)


@dataclass(eq=False)
class _Stored:
    description: dict[str, dict[str, Any]]
    arrays: Mapping[str, Array]
    graph: Graph

    def __call__(self, wanted: Wanted) -> Attributes:
        try:
            vertices, rows = self.graph.vertex_count, len(self.arrays.get("row_sources", ()))
            return Attributes(
                {name: self._column("vertex", name, vertices) for name in wanted.vertex},
                {name: self._column("edge", name, rows) for name in wanted.edge},
                self._rows(rows) if wanted.rows else None,
            )
        except (Damage, KeyError, TypeError) as damage:
            problem = damage if isinstance(damage, Damage) else "a column is incomplete"
            name = self.graph.origin.name
            raise InputError(f"{name}: is damaged: {problem}; convert the graph again") from None

    def _column(self, owner: str, name: str, length: int) -> Attribute:
        about, key = (
            self.description[owner][name],
            f"{owner}_{[*self.description[owner]].index(name)}",
        )
        column = Attribute(about["kind"], self.arrays[key], (), str(about["stray"]))
        sound = column.kind in KINDS and len(column.values) == length
        require(
            sound and column.values.dtype in ("<i8", "<f8"), f"its column {name!r} is malformed"
        )
        if column.kind != "text":
            return column
        texts = tuple(parsed_json(self.arrays[f"{key}_texts"].tobytes()))
        codes = column.values[column.present]
        sound = all(type(text) is str for text in texts) and all(a < b for a, b in pairwise(texts))
        sound = sound and column.is_integer and bool(np.all((codes >= 0) & (codes < len(texts))))
        require(sound, f"the texts of its column {name!r} are malformed")
        return column._replace(texts=texts)

    def _rows(self, count: int) -> EdgeRows:
        graph, parts = self.graph, _usual_rows(count, self.graph)
        parts |= {
            part: self.arrays[key]
            for part in EdgeRows._fields
            if (key := f"row_{part}") in self.arrays
        }
        rows = EdgeRows(**parts)
        typed = zip(rows, _ROW_TYPES, strict=True)
        require(all(len(a) == count and a.dtype == t for a, t in typed), "its rows are malformed")
        ends = np.maximum(rows.sources, rows.targets) < graph.vertex_count
        labels = (rows.labels >= NO_LABEL) & (rows.labels < len(graph.edge_label_names))
        require(np.all(ends & labels), "its rows are out of range")
        return rows


def _usual_rows(count: int, graph: Graph) -> dict[str, Array]:
    return {
        "numbers": np.arange(1, count + 1),
        "two_way": np.full(count, not graph.has_directions),
        "labels": np.full(count, NO_LABEL, np.int32),
    }

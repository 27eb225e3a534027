"""Neo4j's exports of a whole database: CSV and JSON lines that mix nodes with relationships.

A node's labels, joined by colons, are its label, and a relationship's type is its label. A file of
relationships alone, with `:START_ID` and `:END_ID`, is an ordinary table.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.named import Collector, Fields
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request


def read(text: Text, request: Request) -> RawGraph:
    """The graph that `apoc.export.csv` or `apoc.export.json` wrote."""
    is_json = next(text.content(), (1, [""]))[1][0].startswith("{")
    graph = Collector(text.name, request, "_labels", "_type")
    has_nodes = False
    for line, row in _json_rows(text) if is_json else _csv_rows(text):
        if "_start" in row or "_end" in row:
            graph.join(line, (row.pop("_start", None), row.pop("_end", None)), row)
        elif "_id" in row:
            row["_labels"] = row.get("_labels", "").removeprefix(":")
            graph.declare(line, row.pop("_id"), row)
            has_nodes = True
        else:
            raise text.error(line, "this is neither a node nor a relationship of Neo4j")
    if has_nodes:
        graph.check_declared()
    return graph.finish("Neo4j export")


def _csv_rows(text: Text) -> Iterator[tuple[int, Fields]]:
    from sandslash_compiler.io.readers.cells import spelled
    from sandslash_compiler.io.readers.layout import find_layout

    layout = find_layout(text, None, ["_id", "_start", "_end"])
    scanner = layout.scanner(range(len(layout.names) or 1))
    names = [name.lower() if name.startswith("_") else name for name in layout.names]
    texts: list[str] = []
    for block in scanner.blocks(text, layout.first_line, ahead=False):
        block.refuse(text, block.widths > len(layout.names), "has more fields than the header")
        texts += scanner.texts(len(texts))
        fields, width = spelled(block.cells.ravel(), texts), block.cells.shape[1]
        for row in range(len(block.cells)):
            pairs = zip(names, fields[row * width : (row + 1) * width], strict=False)
            yield block.line(row), {name: field for name, field in pairs if field}


def _json_rows(text: Text) -> Iterator[tuple[int, Fields]]:
    for line, content in text.lines():
        if not content.strip():
            continue
        try:
            row = _flattened(json.loads(content))
            "".join(row.values()).encode()  # JSON can spell half a character
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise text.error(line, "this is not a node or a relationship in Neo4j's JSON") from None
        yield line, row


def _flattened(record: dict[str, Any]) -> Fields:
    """A record of JSON, under the names that the CSV has."""
    row = dict(record.get("properties", {}))
    if record["type"] == "node":
        row |= {"_id": record["id"], "_labels": ":".join(record.get("labels", ()))}
    else:
        row |= {"_start": record["start"]["id"], "_end": record["end"]["id"]}
        row["_type"] = record.get("label")
    return {
        name: value if isinstance(value, str) else json.dumps(value)
        for name, value in row.items()
        if value is not None
    }

"""Cytoscape's SIF: `source relation target target ...`, or a vertex alone."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from sandslash_compiler import activity
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.named import Collector
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a SIF file, whose edge labels are the relations."""
    graph, relations = Collector(text.name, request, edge_label="interaction"), set[str]()
    long_names: list[tuple[int, str]] = []
    for number, line, fields in _rows(text):
        activity.check()
        if len(fields) == 2 or not all(fields[:3]):
            raise text.error(number, f"{shown(line)} is not `source relation target`")
        if len(fields) == 1 and " " in line:
            long_names.append((number, line))
        relations.update(fields[1:2])
        graph.mention(fields[0])
        for target in filter(None, fields[2:]):
            graph.join(number, (fields[0], target), {"interaction": fields[1]})
    for number, line in long_names:
        if relations.intersection(line.split()[1:-1]):
            raise text.error(number, f"{shown(line)} has spaces where the other lines have tabs")
    return graph.finish("SIF")


def _rows(text: Text) -> Iterator[tuple[int, str, list[str]]]:
    """Names may hold spaces in a file that has a tab anywhere, so rows wait for the first one."""
    stripped = ((number, line.strip()) for number, line in text.lines())
    lines = (row for row in stripped if row[1] and row[1][:2].rstrip() != "#")
    waiting, delimiter = [], None
    for number, line in lines:
        waiting.append((number, line))
        if "\t" in line:
            delimiter = "\t"
            break
    for number, line in chain(waiting, lines):
        yield number, line, [field.strip() for field in line.split(delimiter)]

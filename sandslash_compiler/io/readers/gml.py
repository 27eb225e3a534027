"""GML: nested `key value` and `key [ ... ]`. networkx refuses files with a repeated edge."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from html.entities import html5

from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.named import MANY_GRAPHS, Collector
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request

_TOKEN = re.compile(r'\n|#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#x([0-9a-fA-F]{1,6})|(\w+));")
_LONGEST_STRING = 1 << 22


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a GML file."""
    graph, graphs, directed = Collector(text.name, request), 0, False
    for line, keys, values in _lists(text):
        path = [key.lower() for key in keys]
        # Keys are case-sensitive, so `Source` is an attribute, unless the file is all in capitals.
        if keys[0] != path[0]:
            values = {key.lower(): value for key, value in values.items()} | values
        stated = values["directed"].lower() in ("1", "true") if "directed" in values else None
        if path == ["graph", "node"]:
            graph.declare(line, _value(values, "id"), values)
        elif path == ["graph", "edge"]:
            ends = _value(values, "source"), _value(values, "target")
            graph.join(line, ends, values, None if stated is None else not stated)
        elif path == ["graph"]:
            graphs, directed = graphs + 1, bool(stated)
        if graphs and path[0] == "graph" and (graphs > 1 or len(path) > 1):
            raise text.error(line, MANY_GRAPHS)
    if not graphs:
        raise text.error(1, "expected GML, which holds `graph [ ... ]`")
    graph.check_declared()
    return graph.finish("GML", undirected=not directed)


def _value(values: dict[str, str], key: str) -> str | None:
    """The value of a key that must be there. Only if it is not will another letter case do."""
    if key in values:
        return values[key]
    return next((value for name, value in values.items() if name.lower() == key), None)


def _lists(text: Text) -> Iterator[tuple[int, list[str], dict[str, str]]]:
    """Each list of the top two levels as it closes: its line, its keys' path, its plain values."""
    path: list[str] = []
    opened: list[tuple[int, dict[str, str]]] = [(1, {})]
    key, line = None, 1
    for line, token in _tokens(text):
        if key is None and token == "]" and path:
            start, values = opened.pop()
            if len(path) <= 2:
                yield start, list(path), values
            path.pop()
        elif key is None:
            if not _KEY.fullmatch(key := token):
                raise text.error(line, f"expected a key of GML, not {shown(token)}")
        elif token == "]":
            raise text.error(line, f"the key {shown(key)} has no value")
        elif token == "[":
            path.append(key)
            opened.append((line, {}))
            key = None
        else:
            value = token.strip('"')
            if "&" in value:
                value = _ENTITY.sub(_character, value)
            opened[-1][1][key], key = value, None
    if path or key:
        raise text.error(line, "the file ends inside a list; it may be cut short")


def _character(entity: re.Match[str]) -> str:
    """`html.unescape` would drop or change control characters, and match part of a name."""
    decimal, hexadecimal, name = entity.groups()
    if name:
        return html5.get(f"{name};", entity[0])
    code = int(decimal) if decimal else int(hexadecimal, 16)
    is_character = 0 < code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF
    return chr(code) if is_character else entity[0]


def _tokens(text: Text) -> Iterator[tuple[int, str]]:
    line, held = 1, ""
    for chunk in text.chunks():
        tokens, held = _TOKEN.findall(held + chunk.decode()), ""
        for token in tokens:
            if token == "\n":
                line += 1
            elif token[0] == '"' and token[-1] == "\n":
                held = token  # a string that goes on in the next chunk
            elif token[0] != "#":
                yield line, token
                line += token.count("\n")
        if len(held) > _LONGEST_STRING:
            break
    if held:
        raise text.error(line, "a quote opens here and is not closed")

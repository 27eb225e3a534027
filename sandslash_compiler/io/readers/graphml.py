"""GraphML, streamed through expat. networkx refuses files with a stray or mistyped attribute."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.named import MANY_GRAPHS, Attribute, Collector
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request


def read(text: Text, request: Request) -> RawGraph:
    return _Document(text, request).read()


@dataclass
class _Element:
    tag: str
    line: int
    attributes: dict[str, str]
    data: dict[str, str] = field(default_factory=dict)
    characters: list[str] = field(default_factory=list)


class _Document:
    def __init__(self, text: Text, request: Request) -> None:
        self._text = text
        self._graph = Collector(text.name)
        self._label = Attribute(request.label_attribute, "nodes")
        self._edge_label = Attribute(request.edge_label_column, "edges")
        self._open: list[_Element] = []
        self._key_names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._edges_directed: list[bool] = []  # by default, in each graph that is open
        self._graphs = 0
        self._has_arcs = False
        self._parser = expat.ParserCreate("utf-8")  # whatever it declares, it is UTF-8 by now

    def read(self) -> RawGraph:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = self._refuse_entity
        try:
            for index, chunk in enumerate(self._text.chunks()):
                parser.Parse(chunk if index else _declaration_first(chunk), False)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            problem = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
            raise self._text.error(error.lineno, problem) from None
        if not self._graphs:
            raise self._text.error(1, "this GraphML file holds no <graph>")
        self._graph.check_declared()
        self._label.check_found(self._text.name)
        self._edge_label.check_found(self._text.name)
        return self._graph.finish("GraphML", undirected=not self._has_arcs)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2].lower(), self._parser.CurrentLineNumber
        if not self._open and tag != "graphml":
            raise self._text.error(line, f"this is {shown(tag)}, not GraphML; export it as GraphML")
        if self._open and self._open[-1].tag in ("data", "default", ""):
            tag = ""  # a drawing program's own markup
        if tag == "hyperedge":
            raise self._text.error(line, "hyperedges are not supported")
        if tag == "locator":
            raise self._text.error(line, "part of the graph is in another file; export it whole")
        if tag == "graph":
            self._graphs += not self._edges_directed  # a nested graph is part of the outer one
            if self._graphs > 1:
                raise self._text.error(line, MANY_GRAPHS)
            self._edges_directed.append(attributes.get("edgedefault", "").lower() != "undirected")
            self._has_arcs |= self._edges_directed[-1]
        self._open.append(_Element(tag, line, attributes))

    def _characters(self, characters: str) -> None:
        if self._open[-1].tag in ("data", "default"):
            self._open[-1].characters.append(characters)

    def _end(self, _: str) -> None:
        element = self._open.pop()
        tag, attributes = element.tag, element.attributes
        if tag in ("data", "default"):
            key = attributes.get("key", "")
            self._open[-1].data[self._key_names.get(key, key)] = "".join(element.characters).strip()
        elif tag == "key":
            key = attributes.get("id", "")
            name = self._key_names[key] = attributes.get("attr.name", key)
            for owner, defaults in self._defaults.items():
                if attributes.get("for", "all") in (owner, "all") and "" in element.data:
                    defaults[name] = element.data[""]
        elif tag == "graph":
            self._edges_directed.pop()
        elif tag == "node":
            label = self._label.of(self._defaults[tag] | element.data)
            self._graph.declare(element.line, attributes.get("id"), label)
        elif tag == "edge":
            stated = attributes.get("directed", "").lower()
            directed = stated in ("true", "1") if stated else all(self._edges_directed[-1:])
            self._has_arcs |= directed
            ends = attributes.get("source"), attributes.get("target")
            label = self._edge_label.of(self._defaults[tag] | element.data)
            self._graph.join(element.line, ends, label, two_way=not directed)

    def _refuse_entity(self, *_: object) -> None:
        problem = "XML entity declarations are not supported, as they can expand without bound"
        raise self._text.error(self._parser.CurrentLineNumber, problem)


def _declaration_first(chunk: bytes) -> bytes:
    """XML allows nothing before its declaration. Blank lines move behind it, to keep the count."""
    return re.sub(rb"\A(\s+)(<\?xml[^>]*>)", rb"\2\1", chunk)

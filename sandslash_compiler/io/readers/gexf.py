"""Gephi's GEXF, versions 1.0 to 1.3. Nested nodes are flattened, and times are ignored."""

from __future__ import annotations

from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.markup import Document, Element
from sandslash_compiler.io.readers.named import MANY_GRAPHS, Collector, Fields
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables.columns import ObjectColumn

# Version 1.0 has other words for the three types, and Gephi writes `mixed` as a default.
_EDGE_TYPES = {
    **dict.fromkeys(("directed", "dir"), "directed"),
    **dict.fromkeys(("undirected", "simple", "sim", "mixed"), "undirected"),
    **dict.fromkeys(("mutual", "double", "dou"), "mutual"),
}
_OWN_ATTRIBUTES = ("label", "weight", "kind", "start", "end", "timestamp")


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a GEXF file."""
    document = _Gexf(text, request)
    document.parse()
    if document.default_type is None:
        raise text.error(1, "this GEXF file holds no <graph>")
    document.graph.check_declared()
    raw = document.graph.finish("GEXF", undirected=document.default_type == "undirected")
    raw.mirrored |= document.has_mutual_edges
    if isinstance(weights := raw.edge_attributes.get("weight"), ObjectColumn):
        weights.values = ["1" if each is None else each for each in weights.values]  # the default
    if document.is_dynamic:
        raw.warnings.append("it changes in time; every node and edge that it ever had was kept")
    return raw


class _Gexf(Document):
    format = "GEXF"
    tags_with_text = ("default",)

    def __init__(self, text: Text, request: Request) -> None:
        super().__init__(text)
        self.graph = Collector(text.name, request)
        self.default_type: str | None = None
        self.is_dynamic = self.has_mutual_edges = False
        self._titles: dict[tuple[str, str], str] = {}  # by "node" or "edge", and the id
        self._defaults: dict[str, Fields] = {"node": {}, "edge": {}}

    def opened(self, element: Element) -> None:
        if element.tag == "graph":
            if self.default_type:
                raise self.text.error(element.line, MANY_GRAPHS)
            self.default_type = self._edge_type(element, "defaultedgetype", "undirected")
            self.is_dynamic = element.attributes.get("mode") == "dynamic"
        elif element.tag == "node" and "id" not in element.attributes:
            raise self.text.error(element.line, "this node has no id")

    def closed(self, element: Element) -> None:
        tag, attributes = element.tag, element.attributes
        if tag == "default":
            self.parents[-1].data[tag] = element.text
        elif tag == "attribute":
            kind, key = self.parents[-1].attributes.get("class", "node"), attributes.get("id", "")
            title = self._titles[kind, key] = attributes.get("title", key)
            if kind in self._defaults and "default" in element.data:
                self._defaults[kind][title] = element.data["default"]
        elif tag == "attvalue" and len(self.parents) > 1:
            owner, key = self.parents[-2], attributes.get("for", attributes.get("id", ""))
            owner.data[self._titles.get((owner.tag, key), key)] = attributes.get("value", "")
        elif tag == "node":
            self.graph.declare(element.line, attributes["id"], self._attributes_of(element))
        elif tag == "edge":
            kind = self._edge_type(element, "type", self.default_type or "undirected")
            ends = attributes.get("source"), attributes.get("target")
            values = self._attributes_of(element)
            self.graph.join(element.line, ends, values, kind == "undirected")
            if kind == "mutual" and ends[0] != ends[1]:
                self.graph.join(element.line, ends[::-1], values, False)
                self.has_mutual_edges = True

    def _attributes_of(self, element: Element) -> Fields:
        own = {
            name: element.attributes[name] for name in _OWN_ATTRIBUTES if name in element.attributes
        }
        return self._defaults[element.tag] | own | element.data

    def _edge_type(self, element: Element, name: str, default: str) -> str:
        stated = element.attributes.get(name) or default
        if stated.lower() not in _EDGE_TYPES:
            problem = f"an edge's type is {shown(stated)}; write directed, undirected or mutual"
            raise self.text.error(element.line, problem)
        return _EDGE_TYPES[stated.lower()]

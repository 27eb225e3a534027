"""GraphML. Nested graphs are flattened, and the text that yEd draws is the attribute `label`."""

from __future__ import annotations

from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.markup import Document, Element
from sandslash_compiler.io.readers.named import MANY_GRAPHS, Collector, Fields
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request

_FOREIGN, _DRAWN_LABEL = "<foreign>", "<label>"  # stand for the tags of a drawing program
_REFUSED = {
    "hyperedge": "hyperedges are not supported",
    "locator": "part of the graph is in another file; export it whole",
}


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a GraphML file."""
    document = _GraphML(text, request)
    document.parse()
    if not document.graphs:
        raise text.error(1, "this GraphML file holds no <graph>")
    document.graph.check_declared()
    return document.graph.finish("GraphML", undirected=not document.has_arcs)


class _GraphML(Document):
    format = "GraphML"
    tags_with_text = ("data", "default", _DRAWN_LABEL)

    def __init__(self, text: Text, request: Request) -> None:
        super().__init__(text)
        self.graph = Collector(text.name, request)
        self.graphs = 0
        self.has_arcs = False
        self._key_names: dict[str, str] = {}
        self._own_names: dict[tuple[str, str], str] = {}  # nodes and edges may share a key's id
        self._defaults: dict[str, Fields] = {"node": {}, "edge": {}}
        self._edges_directed: list[bool] = []  # by default, in each graph that is open

    def opened(self, element: Element) -> None:
        if self.parents and self.parents[-1].tag in ("data", "default", _FOREIGN, _DRAWN_LABEL):
            is_label = element.tag in ("nodelabel", "edgelabel", "label.text")
            element.tag = _DRAWN_LABEL if is_label else _FOREIGN
        if element.tag in _REFUSED:
            raise self.text.error(element.line, _REFUSED[element.tag])
        if element.tag == "node" and "id" not in element.attributes:
            raise self.text.error(element.line, "this node has no id")
        if element.tag == "graph":
            self.graphs += not self._edges_directed  # a nested graph is part of the outer one
            if self.graphs > 1:
                raise self.text.error(element.line, MANY_GRAPHS)
            default = element.attributes.get("edgedefault", "")
            self._edges_directed.append(default.lower() != "undirected")
            self.has_arcs |= self._edges_directed[-1]

    def closed(self, element: Element) -> None:
        tag, attributes = element.tag, element.attributes
        if tag in ("data", "default"):
            key = attributes.get("key", "")
            name = self._own_names.get((self.parents[-1].tag, key)) or self._key_names.get(key, key)
            if element.text or name not in self.parents[-1].data:
                self.parents[-1].data[name] = element.text
        elif tag == _DRAWN_LABEL and element.text:
            owner = next((e for e in self.parents[::-1] if e.tag in ("node", "edge")), element)
            owner.data["label"] = owner.data.get("label") or element.text
        elif tag == "key":
            key = attributes.get("id", "")
            name = self._key_names[key] = attributes.get("attr.name", key)
            self._own_names[attributes.get("for", "all"), key] = name
            for kind, defaults in self._defaults.items():
                if attributes.get("for", "all") in (kind, "all") and "" in element.data:
                    defaults[name] = element.data[""]
        elif tag == "graph":
            self._edges_directed.pop()
        elif tag == "node":
            self.graph.declare(element.line, attributes["id"], self._defaults[tag] | element.data)
        elif tag == "edge":
            stated = attributes.get("directed", "").lower()
            directed = stated in ("true", "1") if stated else all(self._edges_directed[-1:])
            ends = attributes.get("source"), attributes.get("target")
            self.graph.join(element.line, ends, self._defaults[tag] | element.data, not directed)

"""Which reader a file needs, judged by its content first and its name second."""

from __future__ import annotations

import re
from importlib import import_module
from typing import Any, NamedTuple

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.text import Text, is_comment
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.source import Source


class _Format(NamedTuple):
    module: str  # has `read`, and `recognises` where the signature is not enough
    signature: str | None = None  # what the start of such a file matches, in any letter case
    endings: tuple[str, ...] = ()  # these settle it when the content says nothing
    options: tuple[str, ...] = ()  # the fields of Request that it heeds
    clue: str = ""  # such a file holds one of these outside its comments; this saves a match

    @property
    def reader(self) -> Any:
        """Imported late, as a short run would spend much of its time on the unused ones."""
        return import_module(f"{__package__}.{self.module}")

    def recognises(self, text: Text) -> bool:
        if self.signature is None or (self.clue and text.letters.isdisjoint(self.clue)):
            return False
        if not re.match(self.signature, "\n".join(text.sample), re.I):
            return False
        return not hasattr(self.reader, "recognises") or self.reader.recognises(text)


_COMMENTS = r"(?:\s|[#%].*)*+"
_GEXF = r"\s*(?:(?:<!--[\s\S]*?-->|<[?!][^>]*>)\s*)*+<(\w+:)?gexf\b"
_XML = r"\s*<(\?xml|!--|!doctype|(\w+:)?graphml|html)"  # other kinds are refused by name
_GML = rf'(?:{_COMMENTS}(?:creator|version)\s+(?:"[^"]*"|\S+))*+{_COMMENTS}graph\s*\['
_PAJEK = r"(?:.*\n)*?[ \t]*\*\s*(vertices|network)\b"
_NEO4J_CSV = r"(?:.*\n){0,12}?(?=.*\b_id\b)(?=.*\b_labels\b)(?=.*\b_start\b)"
_NEO4J = rf'\s*(\{{ *"type" *: *"(node|relationship)"|{_NEO4J_CSV})'
_ATTRIBUTES = ("label_attribute", "edge_label_column")
_TABLE = _Format("edge_list", options=("columns", "edge_label_column", "graph_column"))
_GRAPH6 = _Format("graph6", r"\s*(>>\w+6<<|[:&]?[?-~]+[ \t]*(\n|$))", (".g6", ".s6", ".d6"))

# A new format of text is a module and a line here. They are tried in this order.
_TEXT_FORMATS = {
    "gexf": _Format("gexf", _GEXF, (".gexf",), _ATTRIBUTES, "<"),
    "graphml": _Format("graphml", _XML, (".graphml",), _ATTRIBUTES, "<"),
    "mtx": _Format("matrix_market", r"\s*%+\s*MatrixMarket\b", (), ("edge_label_column",)),
    "gml": _Format("gml", _GML, (".gml",), _ATTRIBUTES, "["),
    "pajek": _Format("pajek", _PAJEK, (".paj",), ("label_attribute",), "*"),
    "neo4j": _Format("neo4j", _NEO4J, (), _ATTRIBUTES, "_{"),
    **dict.fromkeys(("graph6", "sparse6", "digraph6"), _GRAPH6),
    "dimacs": _Format("dimacs", _COMMENTS + r"(c|p\s)", (".clq", ".col", ".dimacs"), (), "p"),
    "tve": _Format("tve", _COMMENTS + r"[tv]\s", (".lg",)),
    "metis": _Format("metis", _COMMENTS + r"\d+[ \t]+\d", (".metis", ".chaco")),
    "lad": _Format("lad", _COMMENTS + r"\d+[ \t]*\n", (".lad",)),
    "adjlist": _Format("adjacency", "", (".adjlist", ".adj")),
    "sif": _Format("sif", endings=(".sif",)),
    "matrix": _Format("edge_list", options=("edge_label_column",)),
    **dict.fromkeys(("edges", "counted", "bipartite", "csv", "tsv"), _TABLE),
}
_LOOKALIKES = ("tve", "metis", "lad", "adjlist")  # an edge list may resemble these by chance
_BINARY_FORMATS = {"ssg": b"\x89SSG", "parquet": b"PAR1"}  # with the bytes that they start with
NAMES = (*_TEXT_FORMATS, *_BINARY_FORMATS)

_FLAGS = {
    "columns": "--columns",
    "label_attribute": "--label-column without --labels",
    "edge_label_column": "--edge-label-column",
    "graph_column": "--graph-column",
}


def checked_name(name: str | None) -> str | None:
    """A format's name in lower case. An unknown one is an error."""
    if name is None:
        return None
    if str(name).lower() not in NAMES:
        raise InputError(f"unknown format {shown(str(name))}; choose from {', '.join(NAMES)}")
    return name.lower()


def check_options(request: Request, allowed: tuple[str, ...], place: str, format: str) -> None:
    """Refuses a reading option that the format does not heed."""
    for option, flag in _FLAGS.items():
        if getattr(request, option) is not None and option not in allowed:
            raise InputError(f"{place}: {flag} does not apply to the format {format!r}")


def binary_format(source: Source, request: Request) -> str | None:
    """The file's format if it is not text, with the request checked against it."""
    marked = (name for name, magic in _BINARY_FORMATS.items() if source.head.startswith(magic))
    name = next(marked, None) if b"\0" in source.head else None
    name = name or request.format or source.ending[1:]
    if name not in _BINARY_FORMATS:
        return None
    check_options(request, _TABLE.options if name == "parquet" else (), source.name, name)
    return name


def read_text(text: Text, request: Request) -> RawGraph:
    """The graph in a file of text, in the format that was named or else detected."""
    if text.sample_is_whole and not any(map(str.strip, text.sample)):
        raise InputError(f"{text.name}: the file is empty")
    if text.sample[0].startswith("```"):
        raise text.error(1, "this is fenced as Markdown; remove the first and the last line")
    name = request.format or _detect(text, request)
    if name in ("bipartite", "matrix") and _TEXT_FORMATS["mtx"].recognises(text):
        name = "mtx"
    check_options(request, _TEXT_FORMATS[name].options, text.name, name)
    raw: RawGraph = _TEXT_FORMATS[name].reader.read(text, request)
    return raw


def _detect(text: Text, request: Request) -> str:
    if _is_plainly_edges(text):
        return "edges"
    has_columns = bool(request.columns) or request.graph_column is not None
    by_ending = next((n for n, f in _TEXT_FORMATS.items() if text.source.ending in f.endings), None)
    for name, format in _TEXT_FORMATS.items():
        # Whoever names columns has a table, and a name outweighs a resemblance.
        by_columns = request.columns if name == "tve" else has_columns  # it has graphs of its own
        is_overruled = name in _LOOKALIKES and (by_columns or by_ending not in (None, name))
        if not is_overruled and format.recognises(text):
            return name
    if by_ending and not (has_columns and by_ending in _LOOKALIKES):
        return by_ending
    from sandslash_compiler.io.readers import foreign

    foreign.refuse(text, may_be_table=has_columns)
    return "edges"


def _is_plainly_edges(text: Text) -> bool:
    """Whether it is pairs of numbers and nothing else, which saves loading any other reader."""
    endings = (ending for format in _TEXT_FORMATS.values() for ending in format.endings)
    if (
        text.sample_is_whole
        or not text.is_plain_pairs
        or text.source.ending in {*endings, ".graph"}
    ):
        return False
    rows = [fields for _, fields in text.content()]
    may_be_metis = not rows or int(rows[0][0][:18]) >= len(rows) - 1
    may_be_lgl = any(len(line.split()) == 2 for line in text.sample if is_comment(line))
    return not (may_be_metis or may_be_lgl)

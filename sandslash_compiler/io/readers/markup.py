"""XML, streamed through expat, for GraphML and GEXF.

networkx's readers hold the whole document, name no line, and refuse a mistyped attribute.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from xml.parsers import expat

from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.text import Text

MAX_DEPTH = 1000


class Element:
    """An element that is open, or has just closed."""

    def __init__(self, tag: str, line: int, attributes: dict[str, str]) -> None:
        self.tag = tag  # in lower case, and without its namespace
        self.line = line
        self.attributes = attributes
        self.data: dict[str, str] = {}  # what its children have said of it
        self.characters: list[str] = []

    @property
    def text(self) -> str:
        """Its own text, without the blanks round it."""
        return "".join(self.characters).strip()


class Document(ABC):
    """Calls `opened` and `closed` for each element, while `parents` holds those round it."""

    format: str  # its name; in lower case, the tag of the root
    tags_with_text: tuple[str, ...]

    def __init__(self, text: Text) -> None:
        self.text = text
        self.parents: list[Element] = []
        self._parser = expat.ParserCreate("utf-8")  # whatever it declares, it is UTF-8 by now

    @abstractmethod
    def opened(self, element: Element) -> None:
        """Takes an element's start tag."""

    @abstractmethod
    def closed(self, element: Element) -> None:
        """Takes an element whose children have all been taken."""

    def parse(self) -> None:
        """Goes through the whole file."""
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = self._refuse_entity
        try:
            for index, chunk in enumerate(self.text.chunks()):
                parser.Parse(chunk if index else _declaration_first(chunk), False)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            problem = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
            raise self.text.error(error.lineno, problem) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2].lower(), self._parser.CurrentLineNumber
        if not self.parents and tag != self.format.lower():
            problem = f"this is {shown(tag)}, not {self.format}; export it as {self.format}"
            raise self.text.error(line, problem)
        if len(self.parents) == MAX_DEPTH:
            raise self.text.error(line, f"elements are nested more than {MAX_DEPTH:,} deep")
        self.opened(element := Element(tag, line, attributes))
        self.parents.append(element)

    def _characters(self, characters: str) -> None:
        if self.parents[-1].tag in self.tags_with_text:
            self.parents[-1].characters.append(characters)

    def _end(self, _: str) -> None:
        self.closed(self.parents.pop())

    def _refuse_entity(self, *_: object) -> None:
        problem = "XML entity declarations are not supported, as they can expand without bound"
        raise self.text.error(self._parser.CurrentLineNumber, problem)


def _declaration_first(chunk: bytes) -> bytes:
    """XML allows nothing before its declaration. Blank lines move behind it, to keep the count."""
    return re.sub(rb"\A(\s+)(<\?xml[^>]*>)", rb"\2\1", chunk)

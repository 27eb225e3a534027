"""Text as people save it, turned into lines of UTF-8."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from sandslash_compiler.errors import InputError
from sandslash_compiler.notes import note

MAX_LINE_BYTES = 1 << 28
FALLBACK = "cp1252"

# UTF-32's little-endian mark begins with UTF-16's, and so comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML_ENCODING = rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)"""
_DOS_END_OF_FILE = b"\x1a"
# Those of Latin, Greek and Cyrillic, and three-byte ones. Western text in a code page has none.
_UTF8_CHARACTER = rb"[\xc2-\xc5\xce-\xd1][\x80-\xbf]|[\xe2-\xef][\x80-\xbf]{2}"


def count_lines(chunk: bytes) -> int:
    """The number of line feeds, or -1 if some carriage return has none after it."""
    return -1 if chunk.count(b"\r") > chunk.count(b"\r\n") else chunk.count(b"\n")


def read_text(path: str | os.PathLike[str]) -> str:
    """The whole of a small text file."""
    name = os.fspath(path)
    decoder = Decoder(name, remedy="save it as UTF-8")
    try:
        with open(name, "rb") as file:
            text = b"".join(decoder.chunks(iter(lambda: file.read(1 << 20), b""))).decode()
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}") from None
    if decoder.guessed:
        note(f"{name}: not UTF-8, so read as Windows-1252; if that is wrong, save it as UTF-8")
    return text.replace("\r\n", "\n")


class Decoder:
    """Decodes one file.

    It believes a byte-order mark, then the user, then the zero bytes of unmarked UTF-16, then a
    code page that XML declares, then UTF-8. A file with no valid UTF-8 beyond ASCII is taken for
    Windows-1252, and `guessed` says so.
    """

    def __init__(
        self, name: str, encoding: str | None = None, remedy: str = "name it with --encoding"
    ) -> None:
        self.name = name
        self.encoding = _checked(encoding) if encoding else None
        self.guessed = False
        self._remedy = remedy
        self._line = 1

    def chunks(
        self, blocks: Iterable[bytes], count: Callable[[bytes], int] = count_lines
    ) -> Iterator[bytes]:
        """Runs of whole lines, each of which ends in a line feed, perhaps after a return."""
        blocks = iter(blocks)
        first = next(blocks, b"")
        self.encoding = (
            _marked(first) or self.encoding or _unmarked_utf16(first) or _declared(first)
        )
        blocks = chain([first], blocks)
        if self.encoding not in (None, "utf-8"):
            blocks = self._transcoded(blocks, str(self.encoding))
        for chunk in self._whole_lines(blocks):
            if (lines := count(chunk)) < 0:
                chunk = without_returns(chunk).replace(b"\r", b"\n")
                lines = chunk.count(b"\n")
            if b"\0" in chunk:
                raise self._error(
                    chunk[: chunk.index(0)], "a zero byte: this is corrupt, or no text"
                )
            if not chunk.isascii():
                # Marks occur in mid-file too, where files were joined.
                chunk = self._as_utf8(chunk).replace(codecs.BOM_UTF8, b"")
            yield chunk
            self._line += lines

    def _transcoded(self, blocks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(encoding)()
        good = b""
        try:
            for block in blocks:
                yield decoder.decode(block).encode()
            yield decoder.decode(b"", final=True).encode()
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                good = error.object[: error.start].decode(error.encoding, "replace").encode()
            problem = f"not valid {encoding}: the file is damaged, or has another encoding"
            raise self._error(good, f"{problem}; {self._remedy}") from None

    def _whole_lines(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        held: list[bytes] = []
        for block in blocks:
            # A final carriage return waits, since its line feed may open the next block.
            end = block.rfind(b"\n") + 1 or block.rfind(b"\r", 0, -1) + 1
            if end:
                yield b"".join([*held, memoryview(block)[:end]])
                held = []
            held.append(block[end:])
            if b"\0" in held[-1]:
                break
            if sum(map(len, held)) > MAX_LINE_BYTES:
                raise self._error(b"", f"a line is longer than {MAX_LINE_BYTES >> 20} MiB")
        if rest := b"".join(held).removesuffix(_DOS_END_OF_FILE):
            yield rest + b"\n"

    def _as_utf8(self, chunk: bytes) -> bytes:
        try:
            if self.guessed:
                return chunk.decode(FALLBACK).encode()
            chunk.decode()
        except UnicodeDecodeError as error:
            # A stray byte in UTF-8 would make two vertices of one name.
            if self.encoding or re.search(_UTF8_CHARACTER, chunk):
                problem = f"the byte 0x{chunk[error.start]:02x} does not fit the file's encoding"
                raise self._error(
                    chunk[: error.start], f"{problem}; mend it, or {self._remedy}"
                ) from None
            self.encoding, self.guessed = FALLBACK, True
            return self._as_utf8(chunk)
        self.encoding = self.encoding or "utf-8"
        return chunk

    def _error(self, before: bytes, problem: str) -> InputError:
        line = self._line + before.count(b"\n")
        return InputError(f"{self.name}:{line}: {problem}")


def without_returns(chunk: bytes) -> bytes:
    """The text with a plain line feed for each of Windows' line ends."""
    return chunk.replace(b"\r\n", b"\n") if b"\r" in chunk else chunk


def _checked(encoding: str) -> str:
    try:
        "x".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp932") from None
    return codecs.lookup(encoding).name


def _marked(head: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS.items() if head.startswith(mark)), None)


def _declared(head: bytes) -> str | None:
    """Unicode and Western code pages are detected instead: editors leave declarations stale."""
    found = re.match(_XML_ENCODING, head) if b"<?xml" in head[:4096] else None
    try:
        encoding = _checked(found[1].decode()) if found else "utf-8"
    except InputError:
        return None
    detected = encoding.startswith("utf") or encoding in ("ascii", "iso8859-1", FALLBACK)
    return None if detected else encoding


def _unmarked_utf16(head: bytes) -> str | None:
    """Separators and digits are ASCII, and so leave zeros in every other place."""
    even, odd = head[:512:2].count(0), head[1:512:2].count(0)
    if max(even, odd) > max(len(head[:512]) // 16, 8 * min(even, odd), 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None

"""Text split into cells by `runtime_c/native/scan.c`, for every reader of large text files."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from sandslash_compiler.graph.keys import Array
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers import native
from sandslash_compiler.io.readers.text import Text

EMPTY, FIRST_TEXT = -1, -2
BLANKS = ""  # as a delimiter: any run of spaces and tabs

_OPEN_QUOTE, _STRAY_QUOTE, _FULL = 1, 2, 3
_LONGEST_QUOTED = 1 << 22


class Comments(IntEnum):
    """Which lines that start with # or % are skipped."""

    NONE = 0
    SPACED = 1  # `# this`, but not `#tag,#other`
    ALL = 2


class Block(NamedTuple):
    """Some rows of a file."""

    cells: Array  # a row for each row; or flat, when every field is kept
    widths: Array
    lines: Array  # counted from `first_line`
    first_line: int
    chunk: bytes

    def line(self, row: int) -> int:
        """A row's line in the file."""
        return self.first_line + int(self.lines[row])

    def texts(self, rows: Sequence[int] | Array) -> list[str]:
        """The lines on which these rows start."""
        lines = self.chunk.split(b"\n", int(self.lines[max(rows)]) + 1)
        return [lines[self.lines[row]].decode().removesuffix("\r") for row in rows]

    def places(self) -> tuple[Array, Array]:
        """When every field is kept: each cell's row, and its place in that row."""
        row = np.repeat(np.arange(len(self.widths)), self.widths)
        return row, np.arange(len(row)) - (np.cumsum(self.widths) - self.widths)[row]

    def refuse(self, text: Text, faulty: Array, problem: str) -> None:
        """Raises an error at the first faulty row, if there is one."""
        if faulty.any():
            row = int(np.argmax(faulty.reshape(len(faulty), -1).any(axis=1)))
            raise text.error(self.line(row), f"{shown(self.texts([row])[0])} {problem}")


class Scanner:
    """Keeps the given columns of each row that is not blank, or else every field of every line.

    With `groups`, a field that opens with a round bracket goes on to where that closes.
    """

    def __init__(
        self,
        delimiter: str = BLANKS,
        columns: Sequence[int] = (),
        comments: Comments = Comments.ALL,
        groups: bool = False,
    ) -> None:
        self._ffi, self._lib, _ = native.library()
        self._slot_of = np.full(max(columns, default=0) + 1, -1, np.int32)
        self._slot_of[list(columns)] = np.arange(len(columns))
        if not (table := self._lib.ss_texts_new()):
            raise MemoryError
        self._state: Any = self._ffi.new("ss_scanner *")
        self._state.texts = self._table = self._ffi.gc(table, self._lib.ss_texts_free)
        self._state.delimiter = delimiter.encode() or b"\0"
        self._state.comments, self._state.groups = comments, bytes([groups])
        self._state.columns, self._state.slots = len(self._slot_of), len(columns)
        self._state.slot_of = self._ffi.from_buffer(self._slot_of)

    def scan(self, chunk: bytes, first_line: int = 1) -> Block:
        """The rows of whole lines, up to any quote that is not closed."""
        state, pointer = self._state, self._ffi.from_buffer
        # A field may be one byte. Room that is never written to costs no memory.
        rows = native.count_lines(chunk)
        rows = chunk.count(b"\n") if rows < 0 else rows
        widths, lines = np.empty((2, rows), np.int32)
        cells = np.empty(rows * state.slots or len(chunk), np.int32)
        outputs = map(pointer, (cells, widths, lines))
        if self._lib.ss_scan(state, chunk, len(chunk), *outputs) == _FULL:
            raise MemoryError
        cells = cells[: state.cells].reshape((-1, state.slots) if state.slots else -1)
        return Block(cells, widths[: state.rows], lines[: state.rows], first_line, chunk)

    def blocks(
        self,
        text: Text,
        first_line: int = 1,
        ahead: bool = True,
        rewrite: Callable[[bytes], bytes] | None = None,
    ) -> Iterator[Block]:
        """The file from a line on. With `ahead`, another thread uses the scanner until the end.

        `rewrite` changes each run of lines before it is scanned, and must keep their number.
        """
        state, line, held = self._state, first_line, b""
        unclosed = 'a quote opens here and is not closed; close it, or write it as "" within quotes'

        def scan_next(chunk: bytes) -> Block:
            nonlocal line, held
            block = self.scan(held + (rewrite(chunk) if rewrite else chunk), line)
            line, held = line + state.lines, block.chunk[state.bytes :]
            if state.status == _STRAY_QUOTE or len(held) > _LONGEST_QUOTED:
                raise text.error(line, unclosed)
            return block

        chunks, work = text.chunks(first_line, with_returns=True), text.source.work
        for block in work.map(scan_next, chunks, in_turn=True) if ahead else map(scan_next, chunks):
            if len(block.widths):
                yield block
        if state.status == _OPEN_QUOTE:
            raise text.error(line, unclosed)

    @property
    def doubtful_comments(self) -> int:
        """How many skipped lines could have been rows, as `#N/A,7` could."""
        return int(self._state.doubtful_comments)

    def texts(self, first: int = 0) -> list[str]:
        """The texts that have been met, from the `first` on. Cell FIRST_TEXT - n holds the nth."""
        length = self._ffi.new("int64_t *")
        start = self._lib.ss_texts_bytes(self._table, length)
        joined = self._ffi.unpack(start, length[0]).decode() if length[0] else ""
        return list(joined.split("\0")[first:-1])

    def cells_of(self, word: str) -> list[int]:
        """The cells of a keyword in lower and in upper case. It must come in a kept column."""
        return [int(self.scan(f"{case}\n".encode()).cells.flat[0]) for case in (word, word.upper())]


class Row(NamedTuple):
    """The fields of one row, and its line in the file."""

    line: int
    fields: list[str]


def split(
    lines: Sequence[str], delimiter: str, comments: Comments = Comments.NONE, groups: bool = False
) -> list[Row]:
    """The rows of a few lines that are not blank, just as the whole file would be split."""
    scanner = Scanner(delimiter, comments=comments, groups=groups)
    block = scanner.scan("".join(f"{line}\n" for line in lines).encode())
    texts = ["", *scanner.texts()]
    fields = [str(cell) if cell >= 0 else texts[EMPTY - cell] for cell in block.cells.tolist()]
    ends = np.cumsum(block.widths).tolist()
    return [
        Row(line + 1, fields[end - width : end])
        for line, width, end in zip(block.lines.tolist(), block.widths.tolist(), ends, strict=True)
        if width
    ]

"""The bytes of a file, a stream or standard input, unpacked if they are compressed."""

from __future__ import annotations

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from sandslash_compiler import activity
from sandslash_compiler.checks import closest, located
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.messages import shown

BLOCK_BYTES = 1 << 20
_HEAD_BYTES = 512
_MAX_LAYERS = 3
_PACKED_ENDINGS = (".gz", ".bz2", ".xz", ".zst", ".zip")
_OTHER_DOCUMENT = "a spreadsheet or a document that is not read; save it as CSV or .xlsx"
_UNPACK_FIRST = {
    (257, b"ustar"): "a tar archive; unpack it, and name the graph's own file",
    (0, "\u26fe gt".encode()): "graph-tool's own format; take the graph as GraphML, GML or CSV",
    (0, b"7z\xbc\xaf"): "a 7-Zip archive; unpack it, and name the graph's own file",
    (0, b"\xd0\xcf\x11\xe0"): _OTHER_DOCUMENT,
    (0, b"\x93NUMPY"): "a numpy array; in Python, pass `numpy.load` of it to `Graph.from_edges`",
}


class Source:
    """A file's content. It reads forwards only, so that pipes serve as well as files."""

    def __init__(
        self,
        file: Any,
        name: str,
        work: Work,
        stack: ExitStack,
        part: str | None = None,
        purpose: str = "edges",
    ) -> None:
        self.name = name
        self.work = work
        self.packing: list[str] = []
        self.warnings: list[str] = []
        self.inner_name = os.path.basename(name).lower()
        self.is_text_stream = isinstance(file, io.TextIOBase)
        self._outer = file
        self._file: Any = file
        self.size = 0  # in bytes; 0 for a pipe
        self._closing, self._part, self._purpose = stack, part, purpose
        self._archive: Any = None
        self.vertex_part: str | None = None  # the archive's table of vertices
        self.delimiter: str | None = None  # of a sheet's text
        if isinstance(file, io.BufferedReader) and isinstance(file.raw, io.FileIO):
            status = os.fstat(file.fileno())
            self.size = status.st_size if stat.S_ISREG(status.st_mode) else 0
            if stat.S_ISFIFO(status.st_mode):
                self._file = _Pipe(file)
        self.head = b""
        with self._reporting_damage():
            self.head = self._read_exactly(_HEAD_BYTES)
            for _ in range(_MAX_LAYERS):
                if self.delimiter or not self._unpack():
                    break
                self.head = self._read_exactly(_HEAD_BYTES)
        if self._part is not None:
            raise InputError(f"{name}: this is no archive or workbook, so it has no {self._part!r}")
        for (at, magic), problem in _UNPACK_FIRST.items():
            if self.head.startswith(magic, at) and (not at or b"\0" in self.head):
                raise InputError(f"{name}: this is {problem}")

    @property
    def ending(self) -> str:
        """The file name's ending, under any compression."""
        name = self.inner_name
        while name.endswith(_PACKED_ENDINGS):
            name = name.rpartition(".")[0]
        return os.path.splitext(name)[1]

    @property
    def plain_file(self) -> Any:
        """The open file, when it is on disk and not compressed; else None."""
        return self._outer if self.size and not self.packing else None

    def blocks(self) -> Iterator[bytes]:
        """The content, once, a megabyte or so at a time."""
        with self._reporting_damage():
            block = self.head + self._read(BLOCK_BYTES)
            while block:
                self.work.report(min(self._outer.tell() / self.size, 1) if self.size else 0)
                yield block
                block = self._read(BLOCK_BYTES)

    def seekable(self) -> Any:
        """The content as a file that can seek, for formats that keep their index at the end."""
        return self.plain_file or io.BytesIO(b"".join(self.blocks()))

    def open_vertex_part(self) -> Source:
        """The table of vertices that the archive holds beside this one."""
        with self._reporting_damage():
            file = self._closing.enter_context(closing(self._archive.open(self.vertex_part)))
        source = Source(file, f"{self.name}/{self.vertex_part}", self.work, self._closing)
        source.delimiter = self.delimiter
        return source

    def _read(self, size: int) -> bytes:
        block: bytes | str = self._file.read(size)
        return block.encode() if isinstance(block, str) else block

    def _read_exactly(self, size: int) -> bytes:
        head = b""
        while len(head) < size and (more := self._read(size - len(head))):
            head += more
        return head

    def _unpack(self) -> bool:
        """Takes off one layer of packing, if there is one."""
        if self.head.startswith((b"PK\3\4", b"PK\5\6")):
            self._open_archive()
            return True
        if self.head.isascii() and b"\0" not in self.head and not self.head.startswith(b"BZh"):
            return False
        from sandslash_compiler.io.compression import decompressed

        with located(self.name):
            found = decompressed(self.head, self._file, self.size)
        if found:
            self.packing.append(found[0])
            self._file = found[1]
        return bool(found)

    def _open_archive(self) -> None:
        import zipfile

        from sandslash_compiler.io import archives

        file = self.seekable()
        self._archive = self._closing.enter_context(zipfile.ZipFile(file))
        parts, noun = archives.files_of(self._archive.namelist()), "file"
        if "xl/workbook.xml" in parts:
            from sandslash_compiler.io.workbooks import Workbook, formula_warnings

            self.warnings += formula_warnings(self._archive)
            self._archive, noun, self.delimiter = Workbook(file, self.name), "sheet", "\t"
            parts = self._archive.namelist()
        elif "[Content_Types].xml" in parts or "mimetype" in parts:
            raise InputError(f"{self.name}: this is {_OTHER_DOCUMENT}")
        choice = archives.choose(parts, self._part, self._purpose, self.name, noun)
        self._part, self.vertex_part = None, choice.vertices
        self.packing.append(
            f"{noun} {shown(choice.name)}" if noun == "sheet" or len(parts) > 1 else "zip"
        )
        if choice.left_out:
            self.packing.append(f"without {' '.join(map(shown, choice.left_out[:5]))}")
        self.inner_name = choice.name.lower() if noun == "file" else ""
        self._file = self._closing.enter_context(closing(self._archive.open(choice.name)))

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # Each unpacker has errors of its own, and importing them all is slow.
            unpacking = type(error).__module__ in ("_lzma", "zipfile", "zlib")
            known = OSError | EOFError | ValueError | RuntimeError
            if not (unpacking or isinstance(error, known)):
                raise
            place = f" near byte {self._outer.tell():,}" if self.size else ""
            raise InputError(
                f"{self.name}: cannot be read{place}; it may be damaged or cut short: {error}"
            ) from None


class _Pipe:
    """Lets a time-out act while the writer is silent."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file = file

    def read(self, size: int) -> bytes:
        import selectors

        with selectors.DefaultSelector() as selector:
            selector.register(self._file, selectors.EVENT_READ)
            block = bytearray()
            while len(block) < size:
                activity.check()
                if selector.select(activity.POLL_SECONDS):
                    if not (more := self._file.read1(size - len(block))):
                        break
                    block += more
        return bytes(block)


@contextmanager
def open_source(source: Any, work: Work, purpose: str = "edges") -> Iterator[Source]:
    """Opens a path, "-" for standard input, or an open file, which is left open.

    A path may go on into an archive or a workbook, as `data.zip/edges.csv` does. If it does not,
    the `purpose` picks the part: "edges" or "vertices".
    """
    part = None
    with ExitStack() as stack:
        if hasattr(source, "read"):
            name = getattr(source, "name", None)
            file, name = source, name if isinstance(name, str) and name else "<stream>"
        elif not isinstance(source, str | os.PathLike):
            raise InputError(f"expected a path or an open file, not {type(source).__name__}")
        elif (name := os.fsdecode(source)) == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed; name a file")
            file, name = getattr(sys.stdin, "buffer", sys.stdin), "<stdin>"
        else:
            name, part = _file_and_part(name)
            file = stack.enter_context(_opened(name))
        yield Source(file, name, work, stack, part, purpose)


def _file_and_part(path: str) -> tuple[str, str | None]:
    file = path
    while file.strip(os.sep) and not os.path.exists(os.path.expanduser(file)):
        file = os.path.dirname(file)
    if file != path and os.path.isfile(os.path.expanduser(file)):
        return file, path[len(file) :].lstrip(os.sep)
    return path, None


def _opened(name: str) -> Any:
    try:
        return open(os.path.expanduser(name), "rb")
    except FileNotFoundError:
        raise InputError(f"{name}: no such file{_near_miss(name)}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read: {getattr(error, 'strerror', error)}") from None


def _near_miss(name: str) -> str:
    folder, base = os.path.split(name)
    try:
        meant = closest(base, os.listdir(folder or "."), likeness=0.8)
    except OSError:
        return ""
    return f"; did you mean {os.path.join(folder, meant)}?" if meant else ""

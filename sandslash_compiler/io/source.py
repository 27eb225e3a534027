"""The bytes of a file, a stream or standard input, unpacked if they are compressed."""

from __future__ import annotations

import io
import os
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from sandslash_compiler import activity
from sandslash_compiler.checks import closest
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.work import Work

BLOCK_BYTES = 1 << 20
_HEAD_BYTES = 512
_MAX_LAYERS = 3
_PACKED_ENDINGS = (".gz", ".bz2", ".xz", ".zip")
_UNPACK_FIRST = {
    (257, b"ustar"): "a tar archive; unpack it, and name the graph's own file",
    (0, b"\x28\xb5\x2f\xfd"): "compressed by Zstandard; pipe it in with `zstd -dc`, and name `-`",
    (0, b"7z\xbc\xaf"): "a 7-Zip archive; unpack it, and name the graph's own file",
    (0, b"\xd0\xcf\x11\xe0"): "a spreadsheet; save it as CSV",
    (0, b"\x93NUMPY"): "a numpy array; in Python, pass `numpy.load` of it to `Graph.from_edges`",
}


class Source:
    """Reads forwards only, so that pipes serve as well as files."""

    def __init__(self, file: Any, name: str, work: Work, closing: ExitStack) -> None:
        self.name = name
        self.work = work
        self.packing: list[str] = []
        self.inner_name = os.path.basename(name).lower()
        self.is_text_stream = isinstance(file, io.TextIOBase)
        self._outer = file
        self._file: Any = file
        self.size = 0  # in bytes; 0 for a pipe
        self._closing = closing
        if isinstance(file, io.BufferedReader) and isinstance(file.raw, io.FileIO):
            status = os.fstat(file.fileno())
            self.size = status.st_size if stat.S_ISREG(status.st_mode) else 0
            if stat.S_ISFIFO(status.st_mode):
                self._file = _Pipe(file)
        self.head = b""
        with self._reporting_damage():
            self.head = self._read_exactly(_HEAD_BYTES)
            while len(self.packing) < _MAX_LAYERS and self._unpack():
                self.head = self._read_exactly(_HEAD_BYTES)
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
        with self._reporting_damage():
            block = self.head + self._read(BLOCK_BYTES)
            while block:
                self.work.report(self._outer.tell() / self.size if self.size else 0)
                yield block
                block = self._read(BLOCK_BYTES)

    def seekable(self) -> Any:
        """For formats that keep their index at the end."""
        return self.plain_file or io.BytesIO(b"".join(self.blocks()))

    def _read(self, size: int) -> bytes:
        block: bytes | str = self._file.read(size)
        return block.encode() if isinstance(block, str) else block

    def _read_exactly(self, size: int) -> bytes:
        head = b""
        while len(head) < size and (more := self._read(size - len(head))):
            head += more
        return head

    def _unpack(self) -> bool:
        packed: Any = _Rewound(self.head, self._file)
        if self.head.startswith(b"\x1f\x8b"):
            import gzip

            kind, file = "gzip", gzip.open(packed)  # noqa: SIM115
        elif self.head.startswith(b"BZh") and self.head[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
            import bz2

            kind, file = "bzip2", bz2.open(packed)  # type: ignore[assignment]  # noqa: SIM115
        elif self.head.startswith(b"\xfd7zXZ\0"):
            import lzma

            kind, file = "xz", lzma.open(packed)  # type: ignore[assignment]  # noqa: SIM115
        elif self.head.startswith((b"PK\3\4", b"PK\5\6")):
            kind, file = "zip", self._zip_member()
        else:
            return False
        self.packing.append(kind)
        self._file = self._closing.enter_context(file)
        return True

    def _zip_member(self) -> Any:
        import zipfile

        archive = self._closing.enter_context(zipfile.ZipFile(self.seekable()))
        if "[Content_Types].xml" in archive.namelist() or "mimetype" in archive.namelist():
            raise InputError(f"{self.name}: this is a spreadsheet or a document; save it as CSV")
        members = [
            name
            for name in archive.namelist()
            if (base := name.rpartition("/")[2].lower())
            and not base.startswith((".", "readme", "licen", "citing"))
        ]
        if len(members) != 1:
            listed = "".join(f" {name!r}" for name in members[:5])
            raise InputError(
                f"{self.name}: the archive holds {len(members)} files{listed}; "
                "unpack it, and name the graph's own file"
            )
        self.inner_name = members[0].lower()
        return archive.open(members[0])

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # Each unpacker has errors of its own, and importing them all is slow.
            unpacking = type(error).__module__ in ("_lzma", "zipfile")
            known = OSError | EOFError | ValueError | RuntimeError | zlib.error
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


class _Rewound:
    """A stream, with the bytes that were taken from its start put back."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def read(self, size: int) -> bytes:
        taken = self._head.read(size)
        return taken + self._rest.read(size - len(taken)) if len(taken) < size else taken


@contextmanager
def open_source(source: Any, work: Work) -> Iterator[Source]:
    """`source` is a path, "-" for standard input, or an open file, which is left open."""
    with ExitStack() as closing:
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
            file = closing.enter_context(_opened(name))
        yield Source(file, name, work, closing)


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

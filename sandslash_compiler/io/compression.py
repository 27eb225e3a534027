"""gzip, bzip2, xz and Zstandard, read to the file's last byte.

A file may be several compressed streams, one after another. Python's own readers of bzip2 and xz
stop quietly at a later stream that is damaged, or that follows padding.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from sandslash_compiler.errors import InputError

_READ_BYTES = 1 << 18
_FAST_GZIP_BYTES = 1 << 17  # a smaller file is unpacked sooner than ISA-L is imported
_ZSTD_SKIPPED_FRAME = b"\x2a\x4d\x18"


def decompressed(head: bytes, rest: Any, size: int) -> tuple[str, Any] | None:
    """The compression's name and a reader of the content, or None if the file is not compressed.

    `head` has been read from the file already. `size` is the whole file's, or 0 if it is unknown.
    """
    if head.startswith(b"\x1f\x8b"):
        return "gzip", _Streams(head, rest, _gzip_decompressor(size))
    if head.startswith(b"BZh") and head[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        import bz2

        return "bzip2", _Streams(head, rest, bz2.BZ2Decompressor)
    if head.startswith(b"\xfd7zXZ\0"):
        import lzma

        return "xz", _Streams(head, rest, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ))
    if head.startswith(b"\x28\xb5\x2f\xfd") or head.startswith(_ZSTD_SKIPPED_FRAME, 1):
        try:
            zstd = import_module(
                "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
            )
        except ImportError:
            raise InputError("reading Zstandard needs: pip install backports.zstd") from None
        window = zstd.DecompressionParameter.window_log_max  # by default too low for `zstd --long`
        options = {window: window.bounds()[1]}
        return "zstd", _Streams(head, rest, lambda: zstd.ZstdDecompressor(options=options))
    return None


def _gzip_decompressor(size: int) -> Callable[[], Any]:
    """ISA-L's is two to three times as quick as zlib's, but is not built for every processor."""
    if 0 < size < _FAST_GZIP_BYTES:
        return _Zlib
    try:
        isal = import_module("isal.igzip_lib")
    except ImportError:
        return _Zlib
    return lambda: isal.IgzipDecompressor(flag=isal.DECOMP_GZIP)


class _Zlib:
    """zlib's decompressor, with the interface that the other three share."""

    def __init__(self) -> None:
        import zlib

        self._stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
        self.needs_input, self.eof, self.unused_data = True, False, b""

    def decompress(self, data: bytes, size: int) -> bytes:
        content = self._stream.decompress(self._stream.unconsumed_tail + data, size)
        self.needs_input = len(content) < size
        self.eof, self.unused_data = self._stream.eof, self._stream.unused_data
        return content


class _Streams:
    """Reads one compressed stream after another. Only zero bytes may lie between them."""

    def __init__(self, head: bytes, rest: Any, new_decompressor: Callable[[], Any]) -> None:
        self._waiting, self._rest, self._new = head, rest, new_decompressor
        self._decompressor: Any = None

    def read(self, size: int) -> bytes:
        while self._decompressor or self._start_stream():
            data, self._waiting = self._waiting, b""
            if not data and self._decompressor.needs_input:
                data = self._rest.read(_READ_BYTES)
                if not data:
                    raise EOFError("the compressed data ends before its end mark")
            try:
                content: bytes = self._decompressor.decompress(data, size)
            except MemoryError:
                raise
            except Exception as error:  # each library has its own
                raise OSError(str(error)) from None
            if self._decompressor.eof:
                self._waiting, self._decompressor = self._decompressor.unused_data, None
            if content:
                return content
        return b""

    def _start_stream(self) -> bool:
        # ISA-L wants the whole of a header at once.
        while len(waiting := self._waiting.lstrip(b"\0")) < _READ_BYTES // 4:
            self._waiting = waiting + (more := self._rest.read(_READ_BYTES))
            if not more:
                break
        self._waiting = self._waiting.lstrip(b"\0")
        self._decompressor = self._new() if self._waiting else None
        return bool(self._waiting)

"""The buffers that kernels fill with rows, which reach Python without a copy."""

import weakref
from collections import deque

import numpy as np

from sandslash_compiler.runtime.stage import Array

_BUFFER_BYTES = 2 << 20
_WIDE_ROW = 32  # cells; even a short listing of such rows is many megabytes of fresh memory
_HUGE_PAGES_BYTES = 8 << 20  # numpy asks for huge pages from 4 MB on
_ALL_THREADS_BYTES = 32 << 20
_SPARE_BUFFERS = 16


class RowBuffers:
    """Lends buffers to a kernel. The receiver of a batch may keep it; once dropped, it is reused.

    Fresh memory would cost a page fault every 4 KB, several times the cost of filling it.
    """

    def __init__(self, width: int, threads: int, limit: int | None = None) -> None:
        self._width = width
        size = _BUFFER_BYTES if width < _WIDE_ROW else _HUGE_PAGES_BYTES
        self.rows = max(1, min(size, _ALL_THREADS_BYTES // threads) // (8 * width))
        if limit is not None:  # rows that wait in a buffer cannot count towards the limit
            self.rows = min(self.rows, 1 + limit // (4 * threads))
        self._spare: deque[Array] = deque(maxlen=_SPARE_BUFFERS)
        self._lent: dict[int, Array] = {}

    def lend(self) -> int:
        """The address of an empty buffer."""
        try:
            buffer = self._spare.pop()
        except IndexError:
            buffer = np.empty(self.rows * self._width, np.int64)
        address = buffer.ctypes.data
        self._lent[address] = buffer
        return address

    def take_back(self, address: int, rows: int) -> Array:
        """The batch that a kernel has put in the buffer at this address."""
        buffer = self._lent.pop(address)
        # Through a memoryview, so that numpy makes `cells` the base of every view of the batch.
        cells = np.frombuffer(buffer.data, np.int64, rows * self._width)
        weakref.finalize(cells, self._spare.append, buffer).atexit = False
        return cells.reshape(rows, self._width)

"""A sheet of an Excel workbook as tab-separated text, so that it is read just as CSV is."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from itertools import islice
from typing import Any
from zipfile import ZipFile

from sandslash_compiler import activity
from sandslash_compiler.errors import InputError, SandslashError

MAX_ROWS = 1 << 20  # Excel's own limit
_ROWS_AT_ONCE = 1000
_BLOCK_BYTES, _LONGEST_CELL = 1 << 20, 1 << 15
# A formula whose value is the empty text has t="str".
_BARE_FORMULA = rb'<c\b(?![^<>]*t="str")[^<>]*><f\b[^<>]*(/>|>[^<]*</f>)(<v ?/>|<v></v>)?</c>'


class Workbook:
    """The sheets of an .xlsx file. A formula's value is the one that was saved with it."""

    def __init__(self, file: Any, name: str) -> None:
        try:
            import openpyxl
        except ImportError:
            raise InputError(
                f"{name}: reading a workbook needs the extra `excel`; run: "
                "pip install 'sandslash-compiler[excel]', or save the sheet as CSV"
            ) from None
        self._name = name
        with self._reporting_damage():
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            self._sheets = {sheet.title: sheet for sheet in book.worksheets}

    def namelist(self) -> list[str]:
        """The titles of the sheets that hold anything."""
        with self._reporting_damage():
            return [title for title in self._sheets if any(map(str.strip, self._lines(title)))]

    def open(self, title: str) -> _Sheet:
        """A reader of the sheet's text, with a line for each row."""
        return _Sheet(self._blocks(title))

    def _blocks(self, title: str) -> Iterator[bytes]:
        lines = self._lines(title)
        while True:
            with self._reporting_damage():
                block = "".join(islice(lines, _ROWS_AT_ONCE)).encode()
            if not block:
                return
            yield block

    def _lines(self, title: str) -> Iterator[str]:
        sheet = self._sheets[title]
        sheet.reset_dimensions()  # some programs state a wrong size, and rows would be lost
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > MAX_ROWS:
                raise InputError(f"{self._name}: a sheet has more than {MAX_ROWS:,} rows")
            activity.check()
            yield "\t".join(map(_field, row)).rstrip("\t") + "\n"

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles, which are not read
                yield
        except (SandslashError, MemoryError):
            raise
        except Exception as error:  # openpyxl lets any kind through
            raise InputError(
                f"{self._name}: not readable as a workbook; it may be damaged: {error}"
            ) from None


def formula_warnings(archive: ZipFile) -> list[str]:
    """Libraries write formulas with no value, and openpyxl takes those for empty cells."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            with archive.open(name) as sheet:
                held = b""
                while block := sheet.read(_BLOCK_BYTES):
                    activity.check()
                    held = held[-_LONGEST_CELL:] + block
                    if b"<f" in held and re.search(_BARE_FORMULA, held):
                        return [
                            "formulas with no saved value were read as empty cells; open the "
                            "workbook in a spreadsheet program, and save it again"
                        ]
    return []


class _Sheet:
    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._held = blocks, b""

    def read(self, size: int) -> bytes:
        held = self._held or next(self._blocks, b"")
        self._held = held[size:]
        return held[:size]

    def close(self) -> None:
        self._held = b""


def _field(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    text = str(value)
    if any(mark in text for mark in '"\t\n\r'):
        return '"' + text.replace('"', '""') + '"'
    return text

"""One table, in the format that its file name asks for."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO

from numpy.typing import NDArray

from sandslash_compiler.errors import InputError, SandslashError
from sandslash_compiler.io.writers.atomic import atomic_file
from sandslash_compiler.io.writers.binary import import_parquet, write_npy, write_parquet
from sandslash_compiler.io.writers.delimited import write_delimited

Batch = NDArray[Any] | Sequence[NDArray[Any]]

# CSV under one of these endings would look like a damaged file to whatever opens it.
_UNWRITTEN = {
    (".xlsx", ".xls", ".ods", ".zip", ".bz2", ".xz", ".zst", ".npz", ".feather", ".ssg"): "",
    (".pat",): ". Only totals, censuses and frequent patterns can be saved as patterns",
    (".json", ".jsonl"): ". The flag --json prints JSON",
    (".png", ".svg", ".pdf"): ". The flag --plot draws a picture",
}
_PARQUET = (".parquet", ".pq")


def check_table_name(name: str) -> None:
    """Refuses an ending whose format cannot be written, which is best known before long work."""
    for endings, other_way in _UNWRITTEN.items():
        if name.lower().endswith(endings):
            raise InputError(
                f"{name}: a table cannot be written in this format; end the name with .csv, which "
                f"spreadsheets open, or with .tsv, .gz, .parquet or .npy{other_way}"
            )
    if name.lower().endswith(_PARQUET):
        import_parquet(name)


def write_table(
    path: str | os.PathLike[str] | None, header: Sequence[str], batches: Iterable[Batch]
) -> int:
    """Writes to `path`, or as CSV to standard output, and gives the number of rows.

    A batch is a 2-D array, or several 1-D or 2-D arrays that stand side by side. None is drawn
    until the file is known to be writable.
    """
    rows = 0

    def counted() -> Iterator[list[NDArray[Any]]]:
        nonlocal rows
        for batch in batches:
            parts = batch if isinstance(batch, Sequence) else [batch]
            if len(parts[0]):
                rows += len(parts[0])
                yield [part.reshape(len(part), -1) for part in parts]

    name = "-" if path is None else os.fspath(path)
    ending = name.lower()
    check_table_name(name)
    with _standard_output() if name == "-" else atomic_file(name) as file:
        if ending.endswith(_PARQUET):
            write_parquet(file, name, header, counted())
        elif ending.endswith(".npy"):
            write_npy(file, name, len(header), counted())
        else:
            delimiter = "\t" if ending.endswith((".tsv", ".tsv.gz")) else ","
            with _compressed(file, ending) as text:
                write_delimited(text, header, counted(), delimiter)
    return rows


@contextmanager
def _compressed(file: BinaryIO, ending: str) -> Iterator[Any]:
    if not ending.endswith(".gz"):
        yield file
        return
    import gzip

    with gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as packed:
        yield packed


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    try:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    except OSError as error:
        # Else Python would fail again, aloud, when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise SandslashError(f"standard output was not written: {error.strerror}") from None

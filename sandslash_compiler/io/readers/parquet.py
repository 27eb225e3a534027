"""Parquet, through pyarrow: a row for each edge."""

from __future__ import annotations

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.declared import separate_sides
from sandslash_compiler.io.readers.request import Request
from sandslash_compiler.io.source import Source
from sandslash_compiler.io.tables import pick_columns, raw_columns
from sandslash_compiler.io.writers.binary import import_parquet


def read(source: Source, request: Request) -> RawGraph:
    arrow, parquet = import_parquet(source.name)
    try:
        file = parquet.ParquetFile(source.seekable(), page_checksum_verification=True)
        names = file.schema_arrow.names
        wanted = pick_columns(names, request.columns, request.edge_label_column, source.name)
        table = file.read([names[i] for i in wanted], use_threads=False)
        table.validate(full=True)
        columns = [table.column(names[i]) for i in wanted]
    except (arrow.ArrowException, OSError, KeyError, UnicodeError) as error:
        raise InputError(
            f"{source.name}: not readable as Parquet; it may be damaged or cut short: {error}"
        ) from None
    raw = raw_columns(columns, source.name, request.work)
    raw.description = f"Parquet, columns {names[wanted[0]]!r} and {names[wanted[1]]!r}"
    if request.format == "bipartite":
        separate_sides(raw)
    return raw

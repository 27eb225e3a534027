"""Which file of a zip archive, or which sheet of a workbook, holds the table that is wanted."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from sandslash_compiler.errors import InputError
from sandslash_compiler.io.messages import shown

EDGES, VERTICES = "edges", "vertices"  # what a file is opened for

_USUAL_NAMES = {
    EDGES: r"(.*[\W_])?(edges?|edge.?list|links)",
    VERTICES: r"(.*[\W_])?(nodes?|node.?list|vertices|labels)",
}
_PROSE = r"read.?me\b.*|(licen[cs]e|copying|citation|citing|notes?|legend|about|gprops)"
_LISTED = 8


class Choice(NamedTuple):
    """The part of an archive to read, and what became of the others."""

    name: str
    vertices: str | None  # the table of vertices that goes with a table of edges
    left_out: list[str]


def choose(parts: Sequence[str], wanted: str | None, purpose: str, path: str, noun: str) -> Choice:
    """The `wanted` part, or the only one that is not prose, or the one that is named for it.

    `noun` is "file" or "sheet". Anything less clear is an error.
    """
    if wanted is not None and wanted in parts:
        return Choice(wanted, None, [])
    tables = [part for part in parts if not re.fullmatch(_PROSE, _stem(part))] or list(parts)
    named = {
        kind: [part for part in tables if re.fullmatch(pattern, _stem(part))]
        for kind, pattern in _USUAL_NAMES.items()
    }
    candidates = tables if len(tables) == 1 else named[purpose]
    if len(candidates) == 1 and wanted is None:
        vertices = named[VERTICES] if purpose == EDGES and len(tables) > 1 else []
        companion = vertices[0] if len(vertices) == 1 else None
        left_out = [part for part in parts if part not in (candidates[0], companion)]
        return Choice(candidates[0], companion, left_out if purpose == EDGES else [])
    if not parts:
        raise InputError(f"{path}: it holds no {noun} with anything in it")
    listed = " ".join(map(shown, tables[:_LISTED]))
    missing = "" if wanted is None else f"there is no {noun} {shown(wanted)}; "
    raise InputError(
        f"{path}: {missing}it holds {len(tables)} {noun}s {listed}; "
        f"name one after a slash, as in {f'{path}/{tables[0]}'!r}"
    )


def files_of(names: Sequence[str]) -> list[str]:
    """The members of an archive, without its folders and the hidden files of macOS and others."""
    return [name for name in names if name.rpartition("/")[2][:1] not in ("", ".")]


def _stem(part: str) -> str:
    return part.rpartition("/")[2].lower().partition(".")[0].strip()

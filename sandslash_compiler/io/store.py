"""The `.ssg` file: a graph's arrays, ready to be mapped into memory.

A 48-byte prefix (magic, version, the description's length and its SHA-256) is followed by the
description in JSON, and then by the little-endian arrays, each at a multiple of 64 bytes. The
description holds the arrays' lengths and their checksum.
"""

from __future__ import annotations

import hashlib
import json
import mmap
import os
import struct
from dataclasses import replace
from typing import Any

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.arrays import (
    EDGE_LABEL_PARTS,
    TYPES,
    arrays_of,
    checksum_of,
    pieces_of,
)
from sandslash_compiler.graph.edge_labels import EdgeLabels
from sandslash_compiler.graph.graph import Graph, Origin
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import SIDE_NAMES
from sandslash_compiler.graph.work import Work, working
from sandslash_compiler.io.source import Source, open_source
from sandslash_compiler.io.verify import Damage, require, verify
from sandslash_compiler.io.writers.atomic import atomic_file

VERSION = 1
_MAGIC = b"\x89SSG\r\n\x1a\n"
_PREFIX = struct.Struct("<8sII32s")
_ALIGNMENT = 64
_CHECKED_EVERY_TIME = 1 << 25  # bytes; a larger file is checked again only when it has changed


def save(graph: Graph, path: str | os.PathLike[str]) -> None:
    """Writes the graph to an `.ssg` file, which appears whole or not at all."""
    arrays = arrays_of(graph, other_ids=_refuse_id)
    with atomic_file(path) as file, working("saving the graph") as work:
        description = {
            "arrays": {name: len(array) for name, array in arrays.items()},
            "checksum": checksum_of(arrays, work.part(0, 0.3)),
            "directed": graph.directed,
            "label_names": graph.label_names,
            "edge_label_names": graph.edge_label_names,
        }
        text = json.dumps(description).encode()
        text += b" " * (-(_PREFIX.size + len(text)) % _ALIGNMENT)
        file.write(_PREFIX.pack(_MAGIC, VERSION, len(text), hashlib.sha256(text).digest()) + text)
        written, total = 0, sum(array.nbytes for array in arrays.values())
        for array in arrays.values():
            for piece in pieces_of(array):
                written += file.write(piece.data)
                work.report(0.3 + 0.7 * written / total)
            file.write(bytes(-array.nbytes % _ALIGNMENT))


def load(source: Source, work: Work) -> Graph:
    """The graph of an `.ssg` file, checked, and mapped into memory if the file is on disk."""
    file = source.plain_file
    try:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if file else None
    except OSError as error:
        raise InputError(f"{source.name}: cannot be mapped into memory: {error.strerror}") from None
    data = np.frombuffer(content or b"".join(source.blocks()), np.uint8)
    try:
        description, arrays = _parse(data, source.name)
        graph = _assemble(description, arrays, source.name)

        def check() -> str:
            checksum = checksum_of(arrays, work.part(0, 0.4))
            require(checksum == description["checksum"], "its arrays do not match their checksum")
            verify(graph, work.part(0.4, 1))
            return checksum

        if file and len(data) > _CHECKED_EVERY_TIME:
            now = os.fstat(file.fileno())
            stamp = now.st_dev, now.st_ino, now.st_size, now.st_mtime_ns, now.st_ctime_ns
            checksum = jit.cached_text(("checked graph", stamp, description["checksum"]), check)
        else:
            checksum = check()
    except Damage as damage:
        raise InputError(f"{source.name}: is damaged: {damage}; convert the graph again") from None
    graph = _with_labelled_sides(graph)
    path = os.path.realpath(file.name) if file and isinstance(file.name, str) else ""
    return replace(graph, stored=(path, checksum)) if os.path.isfile(path) else graph


def reopen(path: str, checksum: str, directed: bool) -> Graph:
    """Opens a mapped graph again in another process, to which it travelled as its path."""
    with working("opening the graph") as work, open_source(path, work) as source:
        graph = load(source, work)
    if graph.stored is None or graph.stored[1] != checksum:
        raise InputError(f"{path}: holds another graph than when it was opened")
    return graph.with_directions(directed)


def _with_labelled_sides(graph: Graph) -> Graph:
    """A file keeps the sides of a two-mode graph as its labels, where it has no others."""
    if graph.sides is not None or graph.labels is None or graph.label_names != SIDE_NAMES:
        return graph
    sides = graph.labels.astype(np.uint8)
    crosses = np.all(np.repeat(sides, graph.degrees) != sides[graph.neighbours])
    return replace(graph, sides=sides) if crosses and sides.max(initial=0) <= 1 else graph


def _refuse_id(value: object) -> Any:
    raise InputError(
        f"the id {value!r} cannot be saved: ids must be text, numbers or tuples of them"
    )


def _parse(data: Array, name: str) -> tuple[dict[str, Any], dict[str, Array]]:
    if not _MAGIC.startswith(data[: len(_MAGIC)].tobytes()):
        raise InputError(f"{name}: this is not an .ssg file; `sandslash convert` makes one")
    require(len(data) >= _PREFIX.size, f"it ends at byte {len(data)}, within its header")
    _, version, length, digest = _PREFIX.unpack_from(data.data)
    if version != VERSION:
        raise InputError(
            f"{name}: is an .ssg file of version {version}, and this release reads version "
            f"{VERSION}; upgrade, or convert the graph again"
        )
    at = _PREFIX.size + length
    text = data[_PREFIX.size : at].tobytes()
    require(hashlib.sha256(text).digest() == digest, "its header does not match its checksum")
    description = _json(text)
    kinds = {"arrays": dict, "checksum": str, "directed": bool}
    kinds |= {"label_names": list, "edge_label_names": list}
    well_formed = isinstance(description, dict) and at % _ALIGNMENT == 0
    well_formed = well_formed and all(isinstance(description.get(k), t) for k, t in kinds.items())
    require(well_formed, "its header lacks a field")

    arrays = {}
    for array, count in description["arrays"].items():
        require(array in TYPES and type(count) is int and count >= 0, "its header is malformed")
        end = at + count * np.dtype(TYPES[array]).itemsize
        require(end <= len(data), f"it ends at byte {len(data):,}, within its {array}")
        arrays[array] = data[at:end].view(TYPES[array])
        at = end + -end % _ALIGNMENT
        require(not data[end:at].any(), f"there are stray bytes after its {array}")
    require(at == len(data), f"it has {len(data):,} bytes, and should have {at:,}")
    return description, arrays


def _assemble(description: dict[str, Any], arrays: dict[str, Array], name: str) -> Graph:
    try:
        if "json_ids" in arrays:
            ids = _json(arrays["json_ids"].tobytes())
            require(isinstance(ids, list), "its ids are no list")
            ids = np.fromiter(map(_with_tuples, ids), object, len(ids))
        else:
            ids = arrays["integer_ids"]
        edge_labels = None
        if names := tuple(description["edge_label_names"]):
            positions, codes, ways = (arrays[f"edge_label_{part}"] for part in EDGE_LABEL_PARTS)
            edge_labels = EdgeLabels(positions, codes, ways, names)
        return Graph(
            offsets=arrays["offsets"],
            neighbours=arrays["neighbours"],
            higher=arrays["higher"],
            ids=ids,
            input_order=arrays["input_order"],
            origin=Origin(name, f".ssg version {VERSION}"),
            directions=arrays.get("directions"),
            directed=description["directed"],
            labels=arrays.get("labels"),
            label_names=tuple(description["label_names"]),
            edge_labels=edge_labels,
        )
    except (KeyError, RecursionError) as error:
        raise Damage(f"it lacks a usable {error}") from None


def _json(text: bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise Damage("its JSON is malformed") from None


def _with_tuples(value: Any) -> Any:
    require(not isinstance(value, dict), "an id is malformed")
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value

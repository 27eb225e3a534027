"""The `.ssg` file: a graph's arrays, ready to be mapped into memory.

A 48-byte prefix (magic, version, the description's length and its SHA-256) is followed by the
description in JSON, and then by the little-endian arrays, each at a multiple of 64 bytes. The
description holds the arrays' lengths and their checksum.

Version 2 adds optional sections, each with a name, a description of its own and some typed arrays,
which are called `section/array` and have a checksum apart. A graph that needs nothing of version 2
is written as version 1, which older releases open too.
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
from sandslash_compiler.graph.attributes import Attributes
from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.graph.edge_labels import EdgeLabels
from sandslash_compiler.graph.graph import Graph, Origin
from sandslash_compiler.graph.ids import id_array
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import SIDE_NAMES
from sandslash_compiler.graph.work import Work, working
from sandslash_compiler.io.source import Source, open_source
from sandslash_compiler.io.unchanged import FileChangedError
from sandslash_compiler.io.verify import Damage, parsed_json, require, verify
from sandslash_compiler.io.writers.atomic import atomic_file
from sandslash_compiler.notes import note

VERSION = 2
_SECTIONS = ("attributes", "sides")
_SECTION_TYPES = ("|b1", "|u1", "<i4", "<u4", "<i8", "<f8")
_NEW_ARRAYS = {"graph_of", "json_graphs"}  # of a collection; version 1 lacks them
_MAGIC = b"\x89SSG\r\n\x1a\n"
_PREFIX = struct.Struct("<8sII32s")
_ALIGNMENT = 64
_MANY_EDGES = 10_000_000
_CHECKED_EVERY_TIME = 1 << 25  # bytes; a larger file is checked again only when it has changed


def save(graph: Graph, path: str | os.PathLike[str], bare: bool = False) -> None:
    """Writes the graph to an `.ssg` file, which appears whole or not at all."""
    graph = replace(graph, attributes=Attributes() if bare else _attributes_to_save(graph))
    arrays = arrays_of(graph, other_ids=_refuse_id)
    with atomic_file(path) as file, working("saving the graph") as work:
        description: dict[str, Any] = {
            "arrays": {name: len(array) for name, array in arrays.items()},
            "checksum": checksum_of(arrays, work.part(0, 0.3)),
            "directed": graph.directed,
            "label_names": graph.label_names,
            "edge_label_names": graph.edge_label_names,
        }
        sections, further = _sections(graph)
        version = VERSION if sections or _NEW_ARRAYS & arrays.keys() else 1
        if version > 1:
            arrays |= further
            description |= {
                "arrays": {name: len(array) for name, array in arrays.items()},
                "sections": sections,
                "section_types": {name: array.dtype.str for name, array in further.items()},
                "section_checksum": checksum_of(further, work.part(0.3, 0.3)),
            }
        text = json.dumps(description).encode()
        text += b" " * (-(_PREFIX.size + len(text)) % _ALIGNMENT)
        file.write(_PREFIX.pack(_MAGIC, version, len(text), hashlib.sha256(text).digest()) + text)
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
        graph = _with_sections(_assemble(description, arrays, source.name), description, arrays)

        def check() -> str:
            further = {name: array for name, array in arrays.items() if name not in TYPES}
            own = {name: array for name, array in arrays.items() if name in TYPES}
            checksum = checksum_of(own, work.part(0, 0.4))
            require(checksum == description["checksum"], "its arrays do not match their checksum")
            if further:
                matches = (
                    checksum_of(further, work.part(0.4, 0.4)) == description["section_checksum"]
                )
                require(matches, "its sections do not match their checksum")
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


def _attributes_to_save(graph: Graph) -> Attributes:
    """All of them; but if their file has gone, those that were read from it in time."""
    given = graph.attributes
    if given.rows is not None and graph.edge_count > _MANY_EDGES:
        note("keeping every row, for conditions; with --bare (bare=True) this takes far less room")
    try:
        return given.read(given.everything)
    except FileChangedError:
        note(
            f"{graph.origin.name} has changed or gone, so the graph is saved without the columns "
            "and repeated rows that had not been read from it"
        )
        return given.in_hand()


def _sections(graph: Graph) -> tuple[dict[str, Any], dict[str, Array]]:
    """The description of each section that the graph needs, and all their arrays."""
    sections: dict[str, tuple[Any, dict[str, Array]]] = {}
    if graph.attributes:
        from sandslash_compiler.io.stored_attributes import attribute_section

        sections["attributes"] = attribute_section(graph)
    if graph.sides is not None and graph.label_names != SIDE_NAMES:
        sections["sides"] = {}, {"sides": graph.sides}
    return {name: about for name, (about, _) in sections.items()}, {
        f"{name}/{key}": np.ascontiguousarray(array)
        for name, (_, arrays) in sections.items()
        for key, array in arrays.items()
    }


def _with_sections(graph: Graph, description: dict[str, Any], arrays: dict[str, Array]) -> Graph:
    sections = description["sections"]
    if "sides" in sections:
        sides = arrays.get("sides/sides")
        require(sides is not None and sides.dtype == np.uint8, "its sides are malformed")
        graph = replace(graph, sides=sides)
    if "attributes" in sections:
        from sandslash_compiler.io.stored_attributes import stored_attributes

        own = {name.removeprefix("attributes/"): array for name, array in arrays.items()}
        graph = replace(graph, attributes=stored_attributes(sections["attributes"], own, graph))
    return graph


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
    if not 1 <= version <= VERSION:
        raise InputError(
            f"{name}: is an .ssg file of version {version}, and this release reads versions "
            f"up to {VERSION}; upgrade, or convert the graph again"
        )
    at = _PREFIX.size + length
    text = data[_PREFIX.size : at].tobytes()
    require(hashlib.sha256(text).digest() == digest, "its header does not match its checksum")
    description = parsed_json(text)
    kinds = {"arrays": dict, "checksum": str, "directed": bool}
    kinds |= {"label_names": list, "edge_label_names": list}
    if version > 1:
        kinds |= {"sections": dict, "section_types": dict, "section_checksum": str}
    well_formed = isinstance(description, dict) and at % _ALIGNMENT == 0
    well_formed = well_formed and all(isinstance(description.get(k), t) for k, t in kinds.items())
    require(well_formed, "its header lacks a field")
    if version == 1:
        description |= {"sections": {}, "section_types": {}}
    description["version"] = version
    if unknown := next((each for each in description["sections"] if each not in _SECTIONS), None):
        raise InputError(f"{name}: this release does not know its section {unknown!r}; upgrade")
    types = {
        key: kind for key, kind in description["section_types"].items() if kind in _SECTION_TYPES
    }
    types |= TYPES

    arrays = {}
    for array, count in description["arrays"].items():
        require(array in types and type(count) is int and count >= 0, "its header is malformed")
        end = at + count * np.dtype(types[array]).itemsize
        require(end <= len(data), f"it ends at byte {len(data):,}, within its {array}")
        arrays[array] = data[at:end].view(types[array])
        at = end + -end % _ALIGNMENT
        require(not data[end:at].any(), f"there are stray bytes after its {array}")
    require(at == len(data), f"it has {len(data):,} bytes, and should have {at:,}")
    return description, arrays


def _assemble(description: dict[str, Any], arrays: dict[str, Array], name: str) -> Graph:
    try:
        if "json_ids" in arrays:
            ids = parsed_json(arrays["json_ids"].tobytes())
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
            origin=Origin(name, f".ssg version {description['version']}"),
            directions=arrays.get("directions"),
            directed=description["directed"],
            labels=arrays.get("labels"),
            label_names=tuple(description["label_names"]),
            edge_labels=edge_labels,
            collection=_collection(arrays) if {"graph_of", "json_graphs"} & arrays.keys() else None,
        )
    except (KeyError, RecursionError) as error:
        raise Damage(f"it lacks a usable {error}") from None


def _collection(arrays: dict[str, Array]) -> GraphCollection:
    match parsed_json(arrays["json_graphs"].tobytes()):
        case [list(names), None]:
            classes = None
        case [list(names), list(values)] if len(values) == len(names):
            classes = np.array(values, object)
            if all(type(value) in (int, float) for value in classes.flat):
                classes = np.array(values)
        case _:
            raise Damage("its graphs' names are malformed")
    return GraphCollection(arrays["graph_of"], id_array(map(_with_tuples, names)), classes)


def _with_tuples(value: Any) -> Any:
    require(not isinstance(value, dict), "an id is malformed")
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value

"""From the user's parameters and arrays to a kernel's, and from its keys back to the user's."""

from __future__ import annotations

import os
import re
import struct
from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from sandslash_compiler.checks import LARGEST_NUMBER, brief, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks.declaration import Hooks, VertexFile
from sandslash_compiler.hooks.search import Search
from sandslash_compiler.hooks.settings import HookSettings, HookValues
from sandslash_compiler.notes import note
from sandslash_compiler.options import Options
from sandslash_compiler.runtime.stage import Array

_ABSENT_LABEL = -2  # equal to no vertex's label, not even to -1, which is the lack of one
_INTERSECTS = re.compile(r"\b(intersect|count_common)\b")
_C_TYPES = {int: "int64_t", float: "double"}


def hook_settings(search: Search, options: Options, size: int, arc_bits: int = 1) -> HookSettings:
    """What the templates need to know of a search's hooks."""
    hooks = search.hooks
    parameters = [(name, _C_TYPES[_type_of(value)]) for name, value in hooks.parameters.items()]
    return HookSettings(
        size=size,
        arc_bits=arc_bits,
        bodies=hooks.bodies,
        depths={name: search.depths_of(name) for name in hooks.depths},
        totals=tuple(hooks.totals),
        parameters=tuple(parameters),
        arrays=tuple((name, _C_TYPES[_element(kind)]) for name, kind in hooks.arrays.items()),
        key_parts=len(hooks.key),
        real=hooks.support_type is float,
        listing=search.listing,
        # The header for vector instructions doubles the time that a small kernel takes to build.
        # A wrong guess here costs only time: the scalar intersection gives the same answer.
        simd=options.enabled("simd") and any(map(_INTERSECTS.search, hooks.bodies.values())),
    )


def values_of(hooks: Hooks, graph: Graph, given: Mapping[str, Any]) -> HookValues:
    """The given values of the hooks' parameters and arrays, checked and renumbered."""
    return HookValues(
        tuple(
            _bits(name, default, given.get(name, default), graph)
            for name, default in hooks.parameters.items()
        ),
        tuple(_array(name, kind, given.get(name), graph) for name, kind in hooks.arrays.items()),
    )


def users_key(parts: tuple[int, ...], hooks: Hooks, graph: Graph) -> Hashable:
    """A kernel's key, in the user's own labels and ids. A key of one part is that part."""
    key = tuple(_users_part(kind, part, graph) for kind, part in zip(hooks.key, parts, strict=True))
    return key if len(key) > 1 else key[0]


def _users_part(kind: str, part: int, graph: Graph) -> Hashable:
    if kind == "number":
        return part
    if kind == "label" and -1 <= part < len(graph.label_names):
        return None if part < 0 else graph.label_names[part]
    if kind == "vertex" and 0 <= part < graph.vertex_count:
        own: Hashable = graph.ids.item(part)
        return own
    raise InputError(f"a hook put {part} in a key where a {kind} was declared, and it is no {kind}")


def _type_of(default: object) -> type:
    return int if isinstance(default, Integral | str) else float


def _element(kind: type | VertexFile) -> type:
    return kind.type if isinstance(kind, VertexFile) else kind


def _bits(name: str, default: object, value: Any, graph: Graph) -> int:
    if isinstance(default, str):
        if (code := graph.label_code(str(value))) is None:
            note(f"no vertex has the label {brief(str(value))}, which the parameter {name} names")
        return _ABSENT_LABEL if code is None else code
    number = _number(f"the parameter {name}", _type_of(default), value)
    return (
        number if isinstance(number, int) else int(struct.unpack("q", struct.pack("d", number))[0])
    )


def _number(what: str, kind: type, value: Any) -> int | float:
    """Text is read, since the command and tables give nothing else."""
    try:
        number = kind(value) if isinstance(value, str) or kind is float else value
    except (ValueError, TypeError, OverflowError):
        number = value
    if kind is int:
        whole = isinstance(number, bool | np.bool_) or (
            isinstance(number, float) and number % 1 == 0
        )
        return whole_number(what, int(number) if whole else number, least=-LARGEST_NUMBER - 1)
    if not isinstance(number, float):
        raise InputError(f"{what} must be a number, not {brief(value)}")
    return number


def _array(name: str, declared: type | VertexFile, given: Any, graph: Graph) -> Array:
    kind, what = _element(declared), f"the array {name}"
    if given is None and isinstance(declared, VertexFile):
        given = declared.path
    if given is None:
        raise InputError(
            f"{what} has no values; pass --set {name}=TABLE, or values={{'{name}': ...}} in Python"
        )
    if isinstance(given, str | os.PathLike):
        what, values = f"{os.fspath(given)}: {what}", _column(given, graph)
    elif hasattr(given, "items"):
        by_id = dict(given.items())
        values = [by_id.get(each) for each in graph.ids.tolist()]
    else:
        indexed = _indexed_by_id(what, np.asarray(given), graph)
        if np.can_cast(indexed.dtype, kind):
            return indexed.astype(kind)
        values = indexed.tolist()
    numbers = []
    for each, value in zip(graph.ids.tolist(), values, strict=True):
        if value is None:
            raise InputError(f"{what} has no value for the vertex {brief(each)}")
        numbers.append(_number(f"{what}, at the vertex {brief(each)},", kind, value))
    return np.array(numbers, kind)


def _column(path: str | os.PathLike[str], graph: Graph) -> list[str | None]:
    from sandslash_compiler.io.labelling import vertex_column

    column = vertex_column(path, graph.ids)
    return [None if code < 0 else column.names[code] for code in column.codes.tolist()]


def _indexed_by_id(what: str, array: Array, graph: Graph) -> Array:
    if array.ndim != 1:
        raise InputError(f"{what} must have one number for each vertex")
    ids = graph.ids
    if ids.dtype == object or ids.min(initial=0) < 0:
        raise InputError(f"{what} cannot be indexed by these ids; give a dict from ids to numbers")
    if ids.max(initial=-1) >= len(array):
        raise InputError(
            f"{what} is indexed by id and has {len(array):,} numbers, but an id is {ids.max()}"
        )
    indexed: Array = array[ids]
    return indexed

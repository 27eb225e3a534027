"""Frozen dataclasses that are quick to define.

`dataclass(frozen=True)` compiles six methods for each class, which takes a millisecond, and a
command defines dozens of classes as it starts. `frozen` compiles only `__init__`. The type
checker still refuses an assignment to a field, but Python does not, so public classes avoid it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Instance = TypeVar("Instance")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(kind: type[Instance]) -> type[Instance]:
    """Makes a dataclass that compares, hashes and prints as a frozen one does."""
    made: Any = dataclass(eq=False, repr=False)(kind)
    compared = _tuple_getter([each.name for each in fields(made) if each.compare])
    shown = [each.name for each in fields(made) if each.repr]

    def equal(self: object, other: object) -> Any:
        return compared(self) == compared(other) if type(other) is type(self) else NotImplemented

    def hashed(self: object) -> int:
        return hash(compared(self))

    def printed(self: object) -> str:
        values = ", ".join(f"{name}={getattr(self, name)!r}" for name in shown)
        return f"{type(self).__qualname__}({values})"

    for name, method in (("__eq__", equal), ("__hash__", hashed), ("__repr__", printed)):
        if vars(kind).get(name) is None:
            setattr(kind, name, method)
    return kind


def _tuple_getter(names: list[str]) -> Callable[[object], tuple[object, ...]]:
    if len(names) > 1:
        return attrgetter(*names)
    if names:
        return lambda instance: (getattr(instance, names[0]),)
    return lambda _: ()

"""What a search's hooks must see, and so which optimisations they make unsound.

The text of a hook is never read. A rule stays only if it is sound for any text, or if the user has
declared `any_order`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from sandslash_compiler.hooks.declaration import AT_MATCHES, LOCAL_GRAPH, OF_SUPPORTS
from sandslash_compiler.hooks.search import Search


@dataclass(frozen=True)
class HookDemands:
    """What hooks ask of a search for embeddings of one size."""

    visited: int  # hooks see the embeddings of up to so many vertices
    searches_all: bool  # else the search ends there, and plain counts are made apart
    each_once: bool  # else every mapping is offered
    written_order: bool  # an explicit pattern's vertices are matched as they were written
    dropped: dict[str, str]  # rules, by their names in `--disable`, and why
    fixed_mapping: bool = False  # the planner may not choose which mapping of a match is seen


def demands_of(search: Search, size: int) -> HookDemands:
    """What this search's hooks ask, for embeddings of `size` vertices."""
    bodies = search.hooks.bodies
    reach = {name: _reach(search, name, size) for name in bodies if name != "helpers"}
    reach |= {"listing": size} if search.listing else {}
    visited = max(reach.values(), default=0)
    changing = [name for name in reach if name != "local_reduce"]
    searches_all = bool(changing) or visited == size
    unbroken = _why_symmetry_stays(search)
    each_once = not search.mappings and not unbroken
    dropped = {}

    if skipping := [name for name in reach if reach[name] == size]:
        dropped["lc"] = f"{skipping[0]} must see the embeddings that arithmetic would skip"
    elif changing:
        reason = f"{changing[0]} must see the embeddings of up to {visited} vertices"
        dropped = dict.fromkeys(("cut", "basis") if search.patterns else ("lc",), reason)
    if unbroken:
        dropped["sb"] = unbroken
    if not search.patterns:
        return HookDemands(visited, searches_all, each_once, False, dropped)

    if "lc" in dropped:
        dropped["pivot"] = dropped["lc"]
    if unbroken:
        dropped["dag"] = dropped["sb"]
    if ordered := _first(bodies, (name for name in bodies if _depends_on_order(search, name))):
        dropped["mo"] = f"what {ordered} sees may depend on the order, so it is the written one"
    if "local_reduce" in bodies:
        reason = "local_reduce must see the embeddings that will not grow into matches"
        dropped |= dict.fromkeys(("df", "bound"), reason)
        if searches_all and 0 in (search.depths_of("local_reduce") or [0]):
            dropped["bits"] = reason
    if local := _first(bodies, LOCAL_GRAPH):
        dropped["lg"] = f"the local graph of {local} takes its place"
    fixed_mapping = each_once and not search.hooks.any_order and bool(bodies.keys() & AT_MATCHES)
    return HookDemands(visited, searches_all, each_once, bool(ordered), dropped, fixed_mapping)


def dropped_rules(search: Search) -> dict[str, str]:
    """The rules that the hooks switch off for any of the patterns, and why."""
    if search.extension == "edges":  # bins are never counted by arithmetic
        return {"sb": why} if (why := _why_symmetry_stays(search)) else {}
    sizes = [pattern.size for pattern in search.patterns] or [search.size or 0]
    return {rule: why for size in sizes for rule, why in demands_of(search, size).dropped.items()}


def _why_symmetry_stays(search: Search) -> str | None:
    if search.hooks.is_canonical is not None:
        return "is_canonical takes its place"
    return None if search.hooks.get_domains is None else "get_domains must see every mapping"


def _reach(search: Search, hook: str, size: int) -> int:
    """The most vertices that must be bound for a hook's last call to be made."""
    if depths := search.depths_of(hook):
        return min(size, depths[-1] + 1)
    return size - 1 if hook == "to_extend" else size


def _depends_on_order(search: Search, hook: str) -> bool:
    """Whether the hook could tell one matching order from another, whatever its text."""
    if hook in (*AT_MATCHES, *OF_SUPPORTS, "helpers"):
        return False
    tests_one_thing = hook in ("to_add", "to_add_edge") and not search.depths_of(hook)
    return not (tests_one_thing and search.hooks.any_order)


def _first(bodies: dict[str, str], names: Iterable[str]) -> str | None:
    return next((name for name in names if name in bodies), None)

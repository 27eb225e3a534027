"""The Python spelling of a pattern: lists of edges, checked and turned into a draft."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

from sandslash_compiler.checks import brief
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import WORD, Draft, Parts
from sandslash_compiler.notes import note

# Whether each list holds directed edges, and whether it forbids them.
_KINDS = {
    "edges": (False, False),
    "arcs": (True, False),
    "anti_edges": (False, True),
    "anti_arcs": (True, True),
}


def parts_from_lists(lists: Mapping[str, Any], vertices: Any, labels: Any, without: Any) -> Parts:
    """A pattern's parts, from Python lists of vertices, edges and labels.

    Vertices are in the order of `vertices`, then of first mention, list by list.
    """
    if not isinstance(labels, Mapping):
        raise InputError(
            f"labels must map vertices to labels, as in {{'a': 'red'}}, not {brief(labels)}"
        )
    outside = [_text(name, "a vertex") for name in _items(without, "without")]
    draft = Draft()
    named = set(outside)
    for name in (_text(name, "a vertex") for name in _items(vertices, "vertices")):
        named.add(name)
        if name not in outside:
            draft.vertex(name)

    touching: list[tuple[str, str, dict[str, Any]]] = []
    for kind, edges in lists.items():
        for edge in _items(edges, kind):
            source, target, label = _ends_and_label(edge, kind)
            directed, anti = _KINDS[kind]
            how: dict[str, Any] = {"directed": directed, "anti": anti, "label": label}
            named.update((source, target))
            if source in outside or target in outside:
                touching.append((source, target, how))
            else:
                draft.edge(source, target, **how)

    clauses = {name: draft.without(name) for name in outside}
    for source, target, how in touching:
        draft.edge(source, target, clause=clauses.get(source) or clauses[target], **how)
    for key, label in labels.items():
        name = _text(key, "a vertex")
        if name not in named:
            raise InputError(f"labels names '{name}', which is no vertex of the pattern")
        draft.vertex(name, _label(label), clauses.get(name))
    return draft.finish()


def parts_from_networkx(graph: Any, labels: Any, edge_labels: Any) -> Parts:
    """A pattern's parts, from a networkx graph.

    `labels` and `edge_labels` name attributes, or are None.
    """
    if not all(hasattr(graph, name) for name in ("adj", "nodes", "is_directed")):
        raise InputError(f"expected a networkx graph, not {brief(graph)}")
    if not all(isinstance(name, str | None) for name in (labels, edge_labels)):
        raise InputError("labels and edge_labels must each name an attribute, or be None")

    def label(attributes: Mapping[Any, Any], name: str | None) -> str | None:
        return None if attributes.get(name) is None else str(attributes[name])

    names = usable_names(graph.nodes)
    draft = Draft()
    for node, attributes in graph.nodes(data=True):
        draft.vertex(names[node], label(attributes, labels))
    for u, v, attributes in graph.edges(data=True):
        draft.edge(
            names[u], names[v], directed=graph.is_directed(), label=label(attributes, edge_labels)
        )
    _note_ignored("vertex", (each for _, each in graph.nodes(data=True)), labels, "labels")
    _note_ignored("edge", (each for *_, each in graph.edges(data=True)), edge_labels, "edge_labels")
    return draft.finish()


def _note_ignored(
    owner: str, attributes: Iterable[Mapping[Any, Any]], used: str | None, keyword: str
) -> None:
    """Tells of the attributes that are not matched, unless the user has turned labels off."""
    ignored = list({name: None for each in attributes for name in each if name != used})
    if ignored and used is not None:
        note(
            f"the pattern's {owner} attributes {', '.join(map(brief, ignored[:5]))} are ignored; "
            f"to match one, make the pattern with Pattern.from_networkx({keyword}={ignored[0]!r}) "
            "and the graph likewise"
        )


def usable_names(ids: Iterable[Hashable]) -> dict[Hashable, str]:
    """A graph's ids as vertex names: themselves when all are distinct words, else 0, 1, 2 ..."""
    names = {each: str(each) for each in ids}
    if len(set(names.values())) == len(names) and all(map(WORD.fullmatch, names.values())):
        return names
    return {each: str(position) for position, each in enumerate(names)}


def _items(value: Any, what: str) -> Iterable[Any]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise InputError(f"{what} must be a list, not {brief(value)}")
    return value


def _ends_and_label(edge: Any, kind: str) -> tuple[str, str, str | None]:
    fields = list(_items(edge, f"each of the {kind}"))
    if len(fields) not in (2, 3):
        raise InputError(f"each of the {kind} must be (u, v) or (u, v, label), not {brief(edge)}")
    label = _label(fields[2]) if len(fields) == 3 else None
    return _text(fields[0], "a vertex"), _text(fields[1], "a vertex"), label


def _label(value: Any) -> str | None:
    return None if value is None else _text(value, "a label")


def _text(value: Any, what: str) -> str:
    if not isinstance(value, str | Integral):
        raise InputError(f"{what} of a pattern must be text or a whole number, not {brief(value)}")
    return str(value)

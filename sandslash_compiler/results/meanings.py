"""The line above each answer that says which meanings it used."""

from collections.abc import Iterable

from sandslash_compiler.frontend.pattern import Pattern

_LONGEST_CONDITIONS = 200  # characters
_INDUCED = {
    frozenset([True]): "induced (no further edges)",
    frozenset([False]): "non-induced (further edges allowed)",
}


def unit(mappings: bool) -> str:
    """The words for what was counted: matches or mappings."""
    return "mappings (once for each automorphism)" if mappings else "matches (each once)"


def meaning(what: str, induced: Iterable[bool], directed: bool) -> str:
    """The line that says what was counted, whether induced, and whether directed."""
    further = _INDUCED.get(frozenset(induced), "induced where marked")
    return f"{what[0].upper()}{what[1:]}; {further}; {'directed' if directed else 'undirected'}"


def meaning_for(what: str, patterns: Iterable[Pattern], directed: bool) -> str:
    """`meaning`, for an answer about these patterns.

    `directed` is the graph's; a pattern with arrows sees directions anyway.
    """
    patterns = tuple(patterns)
    arrows = any(pattern.directed for pattern in patterns)
    said = meaning(what, (pattern.induced for pattern in patterns), directed or arrows)
    if not any(pattern.is_conditional for pattern in patterns):
        return said
    # A pattern without a name is shown in full, with its conditions.
    first, *others = {conditions_said(p.conditions if p.name else (), p.events) for p in patterns}
    ending = "each under its own conditions" if others else first
    return f"{said}; {ending}" if ending else said


def conditions_said(conditions: Iterable[object], events: bool) -> str:
    """The end of that line, for an answer under conditions."""
    said = "; ".join(f"where {condition}" for condition in conditions)
    said = said if len(said) <= _LONGEST_CONDITIONS else f"{said[:_LONGEST_CONDITIONS]} ..."
    return "; ".join(filter(None, ["each row an edge of its own" if events else "", said]))

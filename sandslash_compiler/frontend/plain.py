"""Reads the commonest patterns without lark, whose start takes longer than most jobs do.

A plain body has only chains, such as `a:red - b -> c`. Any other text, and any text with a fault,
is left to the grammar, which defines the language and words the errors.
"""

import re
from functools import lru_cache

from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import Clause, Draft
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.statements import PatternFile

_LONGEST = 1 << 16  # characters
_COMMENT = re.compile(r"#[^\n]*")
_KEYWORD = re.compile(r"where|without", re.I)
_LINK = re.compile(r"(!?<?->?)")
_VERTEX = re.compile(r"\s*(\w+)\s*(?::\s*(\w+)\s*)?")
_WHERE = r"""[;\n][ ]*where[ ]+((?=[\w(])(?:"[^"\\\n\r]*"|[^;\n\r}#"'])++)"""
_CONDITIONAL = rf"([^#]*?)((?:{_WHERE})++)[;\s]*"
_DECLARED = re.compile(r"[\s;]*pattern +(\w+(?:-\w+)*)( +induced)?\s*\{([^{}]*)\}[\s;]*")


def read_plain(text: str, may_have_conditions: bool = False) -> PatternFile | None:
    """The meaning of a plain body, or of one declaration that holds such a body; else None.

    If it `may_have_conditions`, a body may end in some. In a file, they would need their lines.
    """
    if len(text) > _LONGEST:
        return None
    if may_have_conditions and "where" in text and (found := re.fullmatch(_CONDITIONAL, text)):
        try:
            body = None if _KEYWORD.search(found[1]) else _read_body(found[1])
            conditions = re.findall(_WHERE, found[2])
            return PatternFile.counting(body.replace(where=conditions)) if body else None
        except InputError:
            return None
    text = _COMMENT.sub("", text.replace("\r", "\n"))
    declared = _DECLARED.fullmatch(text)
    pattern = None if _KEYWORD.search(text) else _read_body(declared[3] if declared else text)
    if pattern and declared:
        pattern = pattern.replace(induced=bool(declared[2]), name=declared[1])
    return PatternFile.counting(pattern) if pattern else None


def add_link(
    draft: Draft,
    left: str,
    operator: str,
    right: str,
    label: str | None = None,
    clause: Clause | None = None,
) -> None:
    """Add the edge, arcs or anti-edge that an operator such as `<->` or `!-` stands for."""
    anti, backward, forward = "!" in operator, "<" in operator, ">" in operator
    if anti and backward and forward:
        raise InputError(
            f"'!<->' could mean two things; '{left} !- {right}' forbids both arcs, "
            f"and '{left} !-> {right}' one"
        )
    if forward or not backward:
        draft.edge(left, right, directed=forward, label=label, anti=anti, clause=clause)
    if backward:
        draft.edge(right, left, directed=True, label=label, anti=anti, clause=clause)


@lru_cache(256)
def _read_body(text: str) -> Pattern | None:
    draft = Draft()
    try:
        for chain in filter(str.strip, text.replace(";", "\n").split("\n")):
            parts, names = _LINK.split(chain), []
            for part in parts[::2]:
                if not (vertex := _VERTEX.fullmatch(part)):
                    return None
                draft.vertex(vertex[1], vertex[2])
                names.append(vertex[1])
            for left, operator, right in zip(names, parts[1::2], names[1:], strict=False):
                add_link(draft, left, operator, right)
        return Pattern.from_parts(**draft.finish())
    except InputError:
        return None

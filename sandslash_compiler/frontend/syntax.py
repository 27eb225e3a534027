"""From text to a syntax tree, or to a message that points at the fault."""

import re
from functools import cache
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from sandslash_compiler.checks import did_you_mean, located
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import MAX_CLAUSES, MAX_VERTICES, SIZE_LIMITS
from sandslash_compiler.resources import resource_folder

STATEMENTS = ("pattern", "count", "list", "exists", "mine", "option", "search")

_MEANINGS = {
    "VERTEX": "a vertex",
    "LINK": "an edge (-, ->, <-, <->, !-, !->)",
    "LABEL": "a label",
    "LINK_END": "']-' or ']->'",
    "NAME": "a pattern's name",
    "INDUCED": "'induced'",
    "WORD": "a setting",
    "VERB": f"a statement ({', '.join(STATEMENTS)})",
    "LBRACE": "'{'",
    "RBRACE": "'}'",
    "RPAR": "')'",
}
_HINTS = {
    "\u201c\u201d\u2018\u2019\u201e": 'use plain quotes (")',
    "\u2010\u2011\u2012\u2013\u2014\u2212": "use a plain hyphen (-)",
    "\"'": "only labels and patterns' names take quotes, which close on the same line",
    ",": "statements are separated by ';' or a newline",
}
_QUOTE = 'a label with blanks or marks in it needs quotes, as in a:"tv show" or -["+"]->'
# Each is matched against the line so far, a NUL, and the word that was not expected.
_SLIPS = {
    r"-\[[^\]]*\0[^\]\n]": _QUOTE,
    r":\s*\w+\s*\0[\w./+&]|:\s*\0[^\w;}\n]": _QUOTE,
    r"\bwhere\s*\0[\w(]": "a condition is a statement of its own, outside any 'without' clause",
    r"\w\s+\0where$": "put ';' before 'where'",
    r"^\s*where\s*\0\n": "'where' needs a condition after it",
    r"-\0-": "an edge is one hyphen, and an arc is ->",
    r"\0\(": "vertices are plain words, as in a - b:red",
    rf"^\s*({'|'.join(STATEMENTS)})\s+\0\w": "is a '}' missing above?",
}
_LONG_TEXT = 1 << 16  # characters
_SHOWN = 70  # characters of a faulty line


def parse_tree(text: str, start: str, path: str | None) -> Tree[Token]:
    """`start` is `program` or `body`. Without a path, the text came from an argument."""
    try:
        if len(text) > _LONG_TEXT:
            _refuse_a_huge_pattern(text + "\n", start, path)
        return _parser(start).parse(text + "\n")
    except (UnexpectedCharacters, UnexpectedToken) as error:
        line, message = _explained(error, text + "\n")
    with located(path, line):
        raise InputError(message)


def _refuse_a_huge_pattern(text: str, start: str, path: str | None) -> None:
    """Stop at the first vertex too many, as a whole graph in this language takes long to parse."""
    most = MAX_VERTICES + MAX_CLAUSES  # with the `without` clauses' own
    vertices: set[str] = set()
    for token in _parser(start).parse_interactive(text).iter_parse():
        if token.type in ("_PATTERN", "VERB", "COMMA"):  # another pattern follows
            vertices.clear()
        elif token.type == "VERTEX":
            vertices.add(token)
        if len(vertices) > most:
            with located(path, token.line):
                raise InputError(f"the pattern is too large: {SIZE_LIMITS}")


@cache
def _parser(start: str) -> Lark:
    """One parser for each start, because the tables for a body alone are quick to build."""
    grammar = (resource_folder("grammars") / "pattern.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=start, maybe_placeholders=False)


def _explained(error: UnexpectedInput, text: str) -> tuple[int, str]:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return text.rstrip().count("\n") + 1, "the text ends before a '{' is closed by '}'"
    position = error.pos_in_stream or 0
    found = re.compile(r"\w+|.", re.DOTALL).match(text, position)
    word = found[0] if found else "\n"
    parser: Any = error.interactive_parser
    accepted = parser.accepts()
    due = [meaning for terminal, meaning in _MEANINGS.items() if terminal in accepted]

    if word == "search" and "VERB" in accepted:
        message = "this search has no name or '{', or a '{' or '%{' in it is never closed"
    else:
        shown = "the end of the line" if word == "\n" else repr(word[:_SHOWN])
        message = f"expected {' or '.join(due) or 'the end of the statement'}, but found {shown}"
        message += _hint(word, text[text.rfind("\n", 0, position) + 1 : position])
        message += did_you_mean(word, STATEMENTS) if "VERB" in accepted else ""
    return error.line, f"{message}\n{_pointer(text, position)}"


def _hint(word: str, before: str) -> str:
    """`before` is the line up to the word that was not expected."""
    before = before[-_SHOWN:]
    hints = [hint for marks, hint in _HINTS.items() if word in marks]
    hints += [hint for slip, hint in _SLIPS.items() if re.search(slip, f"{before}\0{word}")]
    return f"; {hints[0]}" if hints else ""


def _pointer(text: str, position: int) -> str:
    start = max(text.rfind("\n", 0, position) + 1, position - _SHOWN // 2)
    line = text[start : text.index("\n", position)][:_SHOWN]
    printable = "".join(character if character.isprintable() else " " for character in line)
    return f"    {printable}\n    {' ' * (position - start)}^"

"""From the text of a `.pat` file, or of one pattern's body, to its patterns and jobs."""

from __future__ import annotations

import re
from typing import Any

from lark import Token

from sandslash_compiler.checks import located
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import builtin, statements
from sandslash_compiler.frontend.body import (
    SyntaxNode,
    condition_of,
    is_where,
    pattern_of,
    unquoted,
)
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.statements import PatternFile, SearchBlock, Statement
from sandslash_compiler.frontend.syntax import parse_tree

# A program opens with a keyword and a name, where a body has a vertex and then no second word.
_PROGRAM = re.compile(r"(?:[\s;]|#[^\n]*)*+(?:\Z|(?!without\b|where\b)\w++[^\S\n]*+[\w\"'{])", re.I)
_TWO_VERTICES = re.compile(r"\w\s+\w+\s*(-|$)")


def parse(text: str, path: str | None = None) -> PatternFile:
    """Errors start with `path:line:` when there is a path."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if _PROGRAM.match(text) and not _TWO_VERTICES.match(text):
        return _FileReader(path).read(parse_tree(text, "program", path).children)
    return PatternFile.counting(pattern_of(parse_tree(text, "body", path), path, line=1))


class _FileReader:
    def __init__(self, path: str | None) -> None:
        self._path = path
        self._declared: dict[str, Pattern] = {}

    def read(self, nodes: list[SyntaxNode]) -> PatternFile:
        """Declarations are read first, so that a job may come before the pattern that it names."""
        trees = [node for node in nodes if not isinstance(node, Token)]
        options: dict[str, Any] = {}
        for tree in trees:
            with located(self._path, tree.children[0].line):
                if tree.data == "declaration":
                    self._declare(*tree.children)
                elif tree.data == "option":
                    _merge(options, statements.option([str(word) for word in tree.children]))

        jobs: list[Statement | SearchBlock] = []
        for node in nodes:
            if isinstance(node, Token):
                jobs.append(self._search(node))
            elif node.data == "job":
                line = node.children[0].line
                with located(self._path, line):
                    asked = self._jobs(*node.children)
                jobs += (each._replace(path=self._path, line=line) for each in asked)

        patterns = tuple(self._declared.values())
        if not patterns and not jobs:
            with located(self._path, 1):
                raise InputError("there is no pattern; write one, such as a - b - c - a")
        return PatternFile(patterns, tuple(jobs) or (Statement("count", patterns),), options)

    def _declare(self, name_token: Token, *rest: SyntaxNode) -> None:
        name = unquoted(name_token)
        if name in self._declared:
            raise InputError(f"the pattern '{name}' is declared twice; give this one another name")
        pattern = pattern_of(rest[-1], self._path, name_token.line or 1)
        words = {word.type for word in rest[:-1]}
        self._declared[name] = pattern.replace(
            induced="INDUCED" in words, events="EVENTS" in words, name=name
        )

    def _narrowed(self, job: Statement, where: Token) -> Statement:
        """With the condition that ends it."""
        if not job.patterns:
            return job._replace(where=condition_of(where, None, self._path))
        narrowed = (p.replace(where=condition_of(where, p, self._path)) for p in job.patterns)
        return job._replace(patterns=tuple(narrowed))

    def _jobs(self, verb_token: Token, *rest: SyntaxNode) -> list[Statement]:
        if is_where(rest[-1]):
            return [self._narrowed(job, rest[-1]) for job in self._jobs(verb_token, *rest[:-1])]
        verb = verb_token.lower()
        words = tuple(str(node) for node in rest if isinstance(node, Token) and node.type == "WORD")
        subjects = rest[: len(rest) - len(words)]
        if verb == "mine":
            if [str(subject).lower() for subject in subjects] != ["frequent"]:
                raise InputError("'mine' is written as in 'mine frequent min_support 300'")
            return [Statement("fsm", words=words)]

        jobs: list[Statement] = []
        patterns: list[Pattern] = []
        place = 0  # the patterns are answered together, where the first of them stands
        for subject in subjects:
            place = place if patterns else len(jobs)
            if isinstance(subject, Token):
                patterns.append(self._named(unquoted(subject)))
            elif subject.data == "body":
                patterns.append(pattern_of(subject, self._path, verb_token.line or 1))
            elif verb == "count":
                family, size = [*map(str.lower, subject.children), None][:2]
                jobs.append(statements.about_family(str(family), size, words))
            else:
                raise InputError(f"'{verb}' takes patterns; only 'count' takes a family of them")
        if patterns:
            jobs.insert(place, statements.about_patterns(verb, patterns, words))
        return jobs

    def _named(self, name: str) -> Pattern:
        if pattern := self._declared.get(name) or builtin.lookup(name):
            return pattern
        meant = statements.FAMILIES.get(name) or builtin.nearest(name, also=self._declared)
        hint = f"did you mean '{meant}'?" if meant else f"declare it as 'pattern {name} {{ ... }}'"
        raise InputError(f"no pattern is called '{name}'; {hint}")

    def _search(self, block: Token) -> SearchBlock:
        return SearchBlock(str(block), self._path or "<text>", block.line or 1, self._named)


def _merge(options: dict[str, Any], setting: dict[str, Any]) -> None:
    for name, value in setting.items():
        if name == "disable" and name in options:
            options[name] += f",{value}"
        elif options.setdefault(name, value) != value:
            raise InputError(f"the option {name} is given twice, with different values")

"""What a `.pat` file holds: patterns, statements that ask for jobs, and options."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from typing import TYPE_CHECKING, Any, NamedTuple

from sandslash_compiler.checks import choice
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frozen import frozen
from sandslash_compiler.options import checked_options

if TYPE_CHECKING:
    from sandslash_compiler.frontend.conditions.tree import Condition

# The kinds of job that are written as `count NAME(...)`, each with an example.
FAMILIES = {"motifs": "motifs(4)", "orbits": "orbits(4)", "cliques": "cliques()"}

# The options of a file, and the type of each one's value. None is for a switch.
_OPTIONS: dict[str, Callable[[str], Any] | None] = {
    "directed": None,
    "threads": int,
    "timeout": float,
    "orientation": str,
    "disable": str,
}


class Statement(NamedTuple):
    """A request for a job. `kind` names the module of `jobs` that gives its `words` a meaning."""

    kind: str
    patterns: tuple[Pattern, ...] = ()
    size: int | None = None
    words: tuple[str, ...] = ()
    path: str | None = None
    line: int | None = None
    where: Condition | None = None  # of a job without patterns; a pattern holds its own


class SearchBlock(NamedTuple):
    """The text of a search with hooks, which `hooks.parser` reads."""

    text: str
    path: str
    line: int
    lookup: Callable[[str], Pattern]  # the file's pattern, or the built-in, that has this name
    patterns: tuple[()] = ()  # they are not known until the block is read


@frozen
class PatternFile:
    """A `.pat` file. One without statements has been given one that counts its patterns."""

    patterns: tuple[Pattern, ...] = ()
    statements: tuple[Statement | SearchBlock, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)
    is_query_set: bool = False  # a folder or a t/v/e file of many, which are counted one at a time

    @classmethod
    def counting(cls, pattern: Pattern) -> PatternFile:
        """The file that holds one pattern and nothing else."""
        return cls((pattern,), (Statement("count", (pattern,)),))

    @classmethod
    def of_queries(cls, patterns: Sequence[Pattern]) -> PatternFile:
        """What stands for a folder of patterns, or a t/v/e file of several."""
        counting = Statement("count", tuple(patterns), words=("each",))
        return cls(tuple(patterns), (counting,), is_query_set=True)

    @property
    def searches(self) -> list[SearchBlock]:
        """The statements that hold C hooks."""
        return [each for each in self.statements if not isinstance(each, Statement)]

    def overruled(
        self, directed: bool | None, keywords: Mapping[str, Any]
    ) -> tuple[bool | None, dict[str, Any]]:
        """The file's options, except where the caller gave others."""
        merged = self.options | {name: v for name, v in keywords.items() if v is not None}
        own = merged.pop("directed", None)
        return own if directed is None else directed, merged


def about_patterns(verb: str, patterns: Sequence[Pattern], words: tuple[str, ...]) -> Statement:
    """A statement on patterns. They are made induced here, for those who read only the patterns."""
    said = {word.lower().replace("-", "_") for word in words}
    induced = True if "induced" in said else False if "non_induced" in said else None
    meant = (each.replace(induced=induced, events="events" in said or None) for each in patterns)
    return Statement(verb, tuple(meant), None, words)


def about_family(family: str, size: str | None, words: tuple[str, ...]) -> Statement:
    """A statement such as `count motifs(4)`."""
    example = FAMILIES[choice("family of patterns", family, FAMILIES)]
    if (size is None) != example.endswith("()"):
        raise InputError(f"{family} is written as in 'count {example}'")
    return Statement(family, (), None if size is None else typed_value(family, size, int), words)


def option(words: Sequence[str]) -> dict[str, Any]:
    """The keyword and the value that an `option` line sets."""
    name, values = choice("option", words[0].lower(), _OPTIONS), words[1:]
    convert = _OPTIONS[name]
    if convert is None:
        if values:
            raise InputError(f"the option {name} takes no value")
        return {name: True}
    if not values or (len(values) > 1 and name != "disable"):
        raise InputError(f"the option {name} needs one value")
    setting = {name: typed_value(name, ",".join(values), convert)}
    checked_options(setting)
    return setting


def typed_value(name: str, word: str, convert: Callable[[str], Any]) -> Any:
    """The word that follows a setting's name, as an int, a float or lower-case text."""
    if not word:
        raise InputError(f"{name} needs a value after it")
    try:
        return convert(word.lower())
    except ValueError:
        due = "a whole number" if convert is int else "a number"
        raise InputError(f"{name} needs {due}, not '{word[:40]}'") from None

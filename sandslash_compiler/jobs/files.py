"""From the statements of a `.pat` file to jobs. Their words are the settings of each `job`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from inspect import signature
from typing import Any

from sandslash_compiler.checks import choice, located
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.statements import PatternFile, Statement, typed_value
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.kinds import maker, settings_of


def _number_or_share(word: str) -> int | str:
    return word if word.endswith("%") else int(word)


_AS_WRITTEN = ("where", "through", "show")  # their words keep their case, and may be repeated
# A setting of any other type is a switch.
_TYPES: dict[str, Callable[[str], Any]]
_TYPES = {"int": int, "float": float, "str": str, "int | str": _number_or_share}


def jobs_of(
    file: PatternFile, values: Mapping[str, Any] | None = None, **conditions: Any
) -> list[Job]:
    """The file's jobs, in order. `values` are for the hooks of its searches.

    `conditions` are `where`, `through` and `events`, for every job beside its own.
    """
    jobs: list[Job] = []
    for statement in file.statements:
        if isinstance(statement, Statement):
            with located(statement.path, statement.line):
                jobs += _jobs(statement, conditions)
        elif conditions:
            raise InputError("a search with hooks takes no --where, --through or --events")
        else:
            from sandslash_compiler.jobs.hooked import HookedJob, search_of

            jobs.append(HookedJob(search_of(statement), values or {}))
    return jobs


def completed(file: PatternFile) -> PatternFile:
    """The file, with the patterns of its jobs if it declares none. A faulty job is refused."""
    named = dict.fromkeys(pattern for job in jobs_of(file) for pattern in job.patterns)
    return file if file.patterns else replace(file, patterns=tuple(named))


def jobs_on(kind: str, patterns: Sequence[Pattern], **settings: Any) -> list[Job]:
    """One job for all the patterns if this kind takes several, and else one for each."""
    if takes_several(kind):
        return [maker(kind)(*patterns, **settings)]
    return [maker(kind)(pattern, **settings) for pattern in patterns]


def takes_several(kind: str) -> bool:
    """Whether one job of this kind can have several patterns."""
    return "patterns" in signature(maker(kind)).parameters


def _jobs(statement: Statement, conditions: Mapping[str, Any]) -> list[Job]:
    kind, settings = statement.kind, _settings(statement.kind, statement.words)
    if "through" in settings and "through" in conditions:
        raise InputError("this job has a 'through' of its own; leave out --through")
    settings |= conditions
    if statement.where:
        given = settings.get("where", [])
        settings["where"] = [statement.where, *([given] if isinstance(given, str) else given)]
    if statement.patterns:
        return jobs_on(kind, statement.patterns, **settings)
    sizes = [] if statement.size is None else [statement.size]
    return [maker(kind)(*sizes, **settings)]


def _settings(kind: str, words: Sequence[str]) -> dict[str, Any]:
    known = settings_of(kind)
    names = [*known, "non_induced"] if "induced" in known else list(known)
    settings: dict[str, Any] = {}
    remaining = iter(words)
    for word in remaining:
        spelling = choice(f"setting of {kind}", word.lower().replace("-", "_"), names)
        name, value = ("induced", False) if spelling == "non_induced" else (spelling, True)
        if name in _AS_WRITTEN:
            if not (written := next(remaining, "")):
                raise InputError(f"{name} needs a value after it")
            settings.setdefault(name, []).append(written)
            continue
        if convert := _TYPES.get(str(known[name].annotation).removesuffix(" | None")):
            value = typed_value(name, next(remaining, ""), convert)
        if settings.setdefault(name, value) != value:
            raise InputError(f"'{word}' contradicts an earlier setting of this job")
    return settings

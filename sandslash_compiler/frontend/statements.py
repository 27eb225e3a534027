"""From the words of a job or an option in a `.pat` file to what they ask for."""

from collections.abc import Callable, Sequence
from typing import Any

from sandslash_compiler.checks import choice
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import jobs
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.options import checked_options

FAMILIES = {"motifs": "motifs(4)", "orbits": "orbits(4)", "cliques": "cliques()"}

# The settings that take a value, and its type. Every other one is a switch.
_VALUES: dict[str, Callable[[str], Any]] = {
    "limit": int,
    "max_edges": int,
    "min_support": int,
    "per": str,
    "threads": int,
    "timeout": float,
    "orientation": str,
    "disable": str,
}
_OPTIONS = ("directed", "threads", "timeout", "orientation", "disable")
_SETTINGS = {
    "count": ("induced", "non_induced", "mappings", "per"),
    "list": ("induced", "non_induced", "mappings", "limit"),
    "exists": ("induced", "non_induced"),
    "motifs": ("induced", "non_induced", "labelled"),
    "orbits": ("per",),
    "cliques": (),
    "mine": ("min_support", "max_edges", "edge_labels", "maximal"),
}


def pattern_jobs(verb: str, patterns: Sequence[Pattern], words: Sequence[str]) -> list[jobs.Job]:
    """One job for a count, else one for each pattern."""
    settings = _settings(verb, words)
    induced = settings.pop("induced", None)
    patterns = tuple(pattern.replace(induced=induced) for pattern in patterns)
    if verb == "count":
        return [(jobs.LocalCount if "per" in settings else jobs.Count)(patterns, **settings)]
    kind = jobs.Listing if verb == "list" else jobs.Exists
    return [kind((pattern,), **settings) for pattern in patterns]


def family_job(family: str, size: str | None, words: Sequence[str]) -> jobs.Job:
    settings = _settings(choice("family of patterns", family, FAMILIES), words)
    if (size is None) != (family == "cliques"):
        raise InputError(f"{family} is written as in 'count {FAMILIES[family]}'")
    if size is None:
        return jobs.Cliques()
    kind = jobs.Motifs if family == "motifs" else jobs.Orbits
    return kind(_value(family, size, int), **settings)


def mining_job(words: Sequence[str]) -> jobs.Job:
    settings = _settings("mine", words)
    if "min_support" not in settings:
        raise InputError("'mine frequent' needs a threshold, such as 'min_support 300'")
    return jobs.Frequent(**settings)


def option(words: Sequence[str]) -> dict[str, Any]:
    name, values = choice("option", words[0].lower(), _OPTIONS), words[1:]
    if name not in _VALUES:
        if values:
            raise InputError(f"the option {name} takes no value")
        return {name: True}
    if not values or (len(values) > 1 and name != "disable"):
        raise InputError(f"the option {name} needs one value")
    setting = {name: _value(name, ",".join(values), _VALUES[name])}
    checked_options(setting)
    return setting


def _settings(job: str, words: Sequence[str]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    remaining = iter(words)
    for word in remaining:
        if not _SETTINGS[job]:
            raise InputError(f"{job} takes no settings, but '{word}' follows it")
        name = choice(f"setting of {job}", word.lower().replace("-", "_"), _SETTINGS[job])
        value = name != "non_induced"
        if name in _VALUES:
            value = _value(name, next(remaining, ""), _VALUES[name])
        if settings.setdefault(name.removeprefix("non_"), value) != value:
            raise InputError(f"'{word}' contradicts an earlier setting of this job")
    return settings


def _value(name: str, word: str, kind: Callable[[str], Any]) -> Any:
    if not word:
        raise InputError(f"{name} needs a value after it")
    try:
        return kind(word.lower())
    except ValueError:
        due = "a whole number" if kind is int else "a number"
        raise InputError(f"{name} needs {due}, not '{word[:40]}'") from None

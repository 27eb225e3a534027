"""Finds a kind of job by its name, and the settings that it takes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, wraps
from importlib import import_module
from inspect import Parameter, signature
from typing import TYPE_CHECKING, Any

from sandslash_compiler.checks import flag
from sandslash_compiler.frontend.pattern import Pattern

if TYPE_CHECKING:
    from sandslash_compiler.jobs.base import Job

_CONDITIONS = ("where", "through", "events")


@cache
def maker(kind: str) -> Callable[..., Job]:
    """The function `job` of the module that has this name. The name is never a user's raw text.

    Besides its own settings, it then takes those of `_CONDITIONS`.
    """
    make: Callable[..., Job] = import_module(f"{__package__}.{kind}").job

    @wraps(make)
    def conditionally(*subjects: Any, **settings: Any) -> Job:
        where, through, events = (settings.pop(name, None) for name in _CONDITIONS)
        if where is None and through is None and (events is None or events is False):
            return make(*subjects, **settings)
        events = events is not None and flag("events", events)
        if subjects and isinstance(subjects[0], Pattern):  # a pattern holds them itself
            where, through = (list(x) if isinstance(x, Iterator) else x for x in (where, through))
            changes = {"where": where, "through": through, "events": events or None}
            return make(*(pattern.replace(**changes) for pattern in subjects), **settings)
        from sandslash_compiler.jobs.restricted import restricted

        return restricted(make(*subjects, **settings), where, through, events)

    return conditionally


def settings_of(kind: str) -> dict[str, Parameter]:
    """The settings that a kind of job takes, by name."""
    parameters = signature(maker(kind)).parameters.values()
    own = {each.name: each for each in parameters if each.kind == each.KEYWORD_ONLY}
    return own | {name: Parameter(name, Parameter.KEYWORD_ONLY) for name in _CONDITIONS}

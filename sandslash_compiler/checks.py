"""Checks of what users pass, with messages that say what was due."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from inspect import signature
from numbers import Integral
from typing import Any, ParamSpec, TypeVar

from sandslash_compiler.errors import InputError

LARGEST_NUMBER = 2**63 - 1  # what a kernel's parameters hold

P = ParamSpec("P")
T = TypeVar("T")


class CallError(InputError, TypeError):
    """The arguments of a call do not fit its parameters."""


def checked_call(
    callee: Callable[P, T], options: Iterable[str] = (), remedy: str = ""
) -> Callable[P, T]:
    """Wraps a public function so that a wrong call gets a clear error, with a suggestion.

    `options` are the keywords that its `**` takes.
    """
    name = callee.__qualname__.removesuffix(".__init__")
    parameters = [each for each in signature(callee).parameters.values() if each.name != "self"]
    known = [*(each.name for each in parameters if each.kind != each.VAR_KEYWORD), *options]
    placed = [each.name for each in parameters if each.kind == each.POSITIONAL_OR_KEYWORD]
    remedy = remedy or f"call it as {name}({', '.join([*placed, 'keyword=...'])})"

    @wraps(callee)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
        for word in keywords:
            if word not in known:
                hint = did_you_mean(word, known) or f"; it takes {', '.join(known)}"
                raise CallError(f"{name} has no keyword {brief(word)}{hint}")
        try:
            return callee(*arguments, **keywords)
        except TypeError as error:
            if error.__traceback__ and error.__traceback__.tb_next:  # from inside, or a callback
                raise
            raise CallError(f"{str(error).replace('.__init__', '')}; {remedy}") from None

    return checked


def checked_construction(remedy: str = "") -> Callable[[type[T]], type[T]]:
    """`checked_call` for the `__init__` that a dataclass is given."""

    def decorate(kind: Any) -> Any:
        kind.__init__ = checked_call(kind.__init__, remedy=remedy)
        return kind

    return decorate


def whole_number(what: str, value: Any, least: int, most: int = LARGEST_NUMBER) -> int:
    """The value as an int, if it is a whole number in the range. `what` names it in the error."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{what} must be a whole number, not {brief(value)}")
    if int(value) < least:
        raise InputError(f"{what} must be at least {least}, not {brief(int(value))}")
    if int(value) > most:
        raise InputError(f"{what} can be at most {most}, not {brief(int(value))}")
    return int(value)


def flag(what: str, value: Any) -> bool:
    """The value as a bool, if it is True or False."""
    if not (isinstance(value, bool) or type(value).__name__ in ("bool", "bool_")):  # numpy's too
        raise InputError(f"{what} must be True or False, not {brief(value)}")
    return bool(value)


def choice(what: str, value: Any, choices: Iterable[str]) -> str:
    """The value, if it is one of the choices. The error suggests the nearest."""
    choices = list(choices)
    if not isinstance(value, str) or value not in choices:
        hint = did_you_mean(str(value), choices) or f"; choose from {', '.join(choices)}"
        raise InputError(f"{brief(value)} is no {what}{hint}")
    return value


def function(what: str, value: Callable[..., Any] | None) -> None:
    """Refuses a value that is neither callable nor None."""
    if value is not None and not callable(value):
        raise InputError(f"{what} must be a function, not {brief(value)}")


def brief(value: Any) -> str:
    """A value as an error message shows it: its repr if that is short, and else its type."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number that large"
    text = repr(value)
    return text if len(text) <= 60 and "\n" not in text else f"a {type(value).__name__}"


def closest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known word that is most like this one, if any is alike enough."""
    from difflib import get_close_matches

    spellings = {each.lower(): each for each in known}
    found = get_close_matches(word[:100].lower(), spellings, n=1, cutoff=likeness)
    return spellings[found[0]] if found else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message about a mistyped word, or nothing when no known word is near."""
    meant = closest(word, known)
    return f"; did you mean '{meant}'?" if meant else ""


@contextmanager
def located(path: str | None, line: int | None = None) -> Iterator[None]:
    """Puts `file:line:` before the message of an input error that is raised inside."""
    try:
        yield
    except InputError as error:
        if path is None or str(error).startswith(f"{path}:"):
            raise
        raise InputError(f"{path}:{line}: {error}" if line else f"{path}: {error}") from None

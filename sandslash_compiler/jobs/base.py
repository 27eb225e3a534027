"""What every job and every answer can do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.attributes import Wanted

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.options import Options
    from sandslash_compiler.runtime import Executor
    from sandslash_compiler.runtime.stage import Array

Record = dict[str, Any]

ELEMENTS = ("vertex", "edge")  # what local counts are counted per
TRY_AN_ESTIMATE = (
    "at this rate the exact count takes minutes or more; "
    "--estimate 0.02 (in Python, ss.estimate) may give it to within 2% in seconds"
)


class Job:
    """A question about a graph. Each subclass is a frozen dataclass that checks its own fields."""

    # How the command gives the answer: as text for people, as CSV, or as files that the job writes.
    form: ClassVar[Literal["text", "table", "files"]] = "text"
    # Whether the answer's value is an iterator, which goes on searching as it is read.
    streams: ClassVar[bool] = False
    # Whether an answer that is text can also be drawn.
    plots: ClassVar[bool] = True

    if TYPE_CHECKING:

        @property
        def patterns(self) -> tuple[Pattern, ...]:
            """The patterns that the user gave: a field, or `()` if the job finds its own."""

    def run(self, graph: Graph, ex: Executor) -> Answer:
        """Mines the graph as `seen_by` gives it. `dispatch` does both."""
        raise NotImplementedError

    def explain(self, graph: Graph | None, ex: Executor) -> str:
        """How the job would be run on this graph, or on a typical one, and why."""
        raise InputError("this kind of job has no plan to show")

    def source(self, options: Options, main: bool = False, directed: bool = False) -> str:
        """The job's C. With `main` it is a whole program."""
        raise InputError("this kind of job has no C to show")

    def wanted(self) -> Wanted:
        """The attributes that it uses, so that they are read together with the graph."""
        conditional = [pattern for pattern in self.patterns if pattern.is_conditional]
        if not conditional:
            return Wanted()
        from sandslash_compiler.engines.conditions.checking import wanted_by

        conditions = (condition for pattern in conditional for condition in pattern.conditions)
        return wanted_by(conditions, any(pattern.events for pattern in conditional))

    def advice(self, graph: Graph) -> str | None:
        """What to tell the user, once, if the job is projected to take minutes."""
        return None

    def written_to(self, path: str) -> Job:
        """The job to run when its answer is to go to this path."""
        return self

    def identity(self) -> Iterator[str]:
        """Lines that tell this job from any other. Checkpoints store them, so they never change."""
        return identity_of(self)


class Rows(NamedTuple):
    """Rows under a header. A batch is some arrays that stand side by side."""

    header: Sequence[str]
    batches: Iterable[Sequence[Array]]


class EncodedList(NamedTuple):
    """A long list in a record. Its items are JSON text already, and come a batch at a time."""

    batches: Iterable[Sequence[str]]


class Answer:
    """A job's result: `value` for Python, and the forms in which the command shows it."""

    exit_status = 0  # the command's, once it has shown the answer

    def __init__(self, value: Any, meaning: str) -> None:
        self.value = value
        self.meaning = meaning
        self.details: Record = {}  # further keys for `--json`, beside those of a table

    def whole(self) -> Any:
        """The value, read to its end if it streams."""
        return self.value

    def text(self) -> str:
        """The answer for people, with its meaning."""
        return str(self.value)

    def paragraphs(self) -> Iterator[str]:
        """The same text in parts, each of which is printed as soon as it is ready."""
        yield self.text()

    def record(self) -> Record:
        """The answer's own keys in the object that `--json` prints."""
        raise NotImplementedError

    def table(self) -> Rows:
        """The answer as rows: for `-o`, and for a job whose form is a table."""
        raise NotImplementedError

    def save(self, path: str | None) -> int:
        """Writes the answer to a file, or to standard output, and gives the number of rows."""
        from sandslash_compiler.io.writers import write_table

        return write_table(path, *self.table())

    def plot(self, path: str) -> None:
        """Draws the answer in a file."""
        from sandslash_compiler.display.plots import plot

        plot(self.value, path)


def identity_of(question: Any, name: str | None = None) -> Iterator[str]:
    """A dataclass's name, patterns and plain fields.

    A field at its default is left out, so that a new field keeps old checkpoints valid.
    """
    yield name or type(question).__name__
    yield from (pattern.replace(name="p").to_text() for pattern in question.patterns)
    for each in sorted(fields(question), key=lambda each: each.name):
        value = getattr(question, each.name)
        plain = isinstance(value, Real | str) or (type(value) is tuple and each.name != "patterns")
        if plain and value != each.default:
            yield f"{each.name} {value}"
    if hooks := getattr(question, "hooks", None):
        yield from (f"{name} {body}" for name, body in sorted(hooks.bodies.items()))

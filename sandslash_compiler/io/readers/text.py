"""A text file whose first lines can be looked at before it is read."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, count

from sandslash_compiler.decoding import Decoder, without_returns
from sandslash_compiler.errors import InputError
from sandslash_compiler.io.readers import native
from sandslash_compiler.io.source import Source

_SAMPLE_ROWS = 100
_SAMPLE_LINES = 20_000  # with comments and blank lines
_SAMPLE_BYTES = 1 << 21
_DIMACS_COMMENTS = (b"c ", b"c\t", b"c\n", b"c\r", b"c-")


def is_comment(line: str) -> bool:
    """Whether the line starts with # or %."""
    return line.lstrip().startswith(("#", "%"))


def whole_numbers(fields: list[str]) -> list[int] | None:
    """The fields as numbers; None unless each is a whole number."""
    are_whole = all(field.isascii() and field.isdigit() and len(field) <= 40 for field in fields)
    return list(map(int, fields)) if are_whole else None


class Text:
    """A decoded file, with a `sample` of its first lines. Lines are numbered from 1."""

    def __init__(self, source: Source, encoding: str | None) -> None:
        self.source = source
        self.name = source.name
        self.decoder = Decoder(source.name, "utf-8" if source.is_text_stream else encoding)
        self.sample: list[str] = []
        self.sample_is_whole = False
        self.format_warnings = list(source.warnings)
        self._rest = self.decoder.chunks(source.blocks(), native.count_lines)
        self._seen: list[bytes] = []
        self.widen(_SAMPLE_ROWS)

    def widen(self, rows: int) -> None:
        """Makes the sample hold this many rows, if the file has them and they are not very long."""
        self.sample, size, most_lines = [], 0, rows + _SAMPLE_LINES
        for index in count():
            if index == len(self._seen):
                if (chunk := next(self._rest, None)) is None:
                    self.sample_is_whole = True
                    return
                self._seen.append(chunk)
            for line in io.BytesIO(self._seen[index]):
                if not rows or len(self.sample) == most_lines or size > _SAMPLE_BYTES:
                    return
                self.sample.append(line[:-1].removesuffix(b"\r").decode())
                start = line.lstrip()[:2]
                rows -= start[:1] not in b"#%" and start not in _DIMACS_COMMENTS
                size += len(line)

    @property
    def warnings(self) -> list[str]:
        """The format warnings about the file, among them an encoding that was guessed."""
        guess = "not UTF-8, so read as Windows-1252 (--encoding names another code page)"
        return [*self.format_warnings, guess] if self.decoder.guessed else self.format_warnings

    @cached_property
    def letters(self) -> set[str]:
        """The distinct characters of the sample outside its comments, in lower case."""
        return set("".join(line for line in self.sample if not is_comment(line)).lower())

    @property
    def is_plain_pairs(self) -> bool:
        """Whether each row of the sample is two whole numbers, as in most large files."""
        if not self.letters <= set("0123456789 \t"):
            return False
        return all(len(fields) == 2 for _, fields in self.content())

    def content(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line of the sample that is no comment and not blank."""
        for number, line in enumerate(self.sample, 1):
            if line.strip() and not is_comment(line):
                yield number, line.split()

    def chunks(self, first_line: int = 1, with_returns: bool = False) -> Iterator[bytes]:
        """The file, once, in runs of whole lines, from a line in or just after the sample.

        `with_returns` saves the time of taking out a carriage return before each line feed.
        """
        seen = b"".join(self._seen).split(b"\n", first_line - 1)[-1]
        chunks = chain([seen], self._rest)
        return chunks if with_returns else map(without_returns, chunks)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line of the file, once, with its number."""
        lines = (line for chunk in self.chunks() for line in chunk.decode().split("\n")[:-1])
        return enumerate(lines, 1)

    def error(self, line: int, problem: str) -> InputError:
        """An error that names this line of the file."""
        return InputError(f"{self.name}:{line}: {problem}")

    def check_count(self, line: int, what: str, declared: int, found: int) -> None:
        """Refuses a file that holds more or less of something than its header declares."""
        if declared != found:
            cause = "it may be cut short" if found < declared else "mend the header"
            raise self.error(
                line,
                f"the header declares {declared:,} {what}, but the file has {found:,}; {cause}",
            )

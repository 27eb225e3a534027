"""A text file whose first lines can be looked at before it is read."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from sandslash_compiler.decoding import Decoder
from sandslash_compiler.errors import InputError
from sandslash_compiler.io.source import Source

_SAMPLE_ROWS = 100
_SAMPLE_LINES = 20_000  # with comments and blank lines
_SAMPLE_BYTES = 1 << 21
_NO_ROW = re.compile(rb"\s*([#%]|c\s|$)")
_WHOLE = re.compile(r"[0-9]{1,40}")


def is_comment(line: str) -> bool:
    """Whether the line starts with # or %."""
    return line.lstrip().startswith(("#", "%"))


def whole_numbers(fields: list[str]) -> list[int] | None:
    """The fields as numbers; None unless each is a whole number."""
    return list(map(int, fields)) if all(map(_WHOLE.fullmatch, fields)) else None


class Text:
    """A decoded file, with a `sample` of its first lines. Lines are numbered from 1."""

    def __init__(self, source: Source, encoding: str | None) -> None:
        self.source = source
        self.name = source.name
        self.decoder = Decoder(source.name, "utf-8" if source.is_text_stream else encoding)
        self.sample: list[str] = []
        self.sample_is_whole = False
        self._rest = self.decoder.chunks(source.blocks())
        self._seen: list[bytes] = []
        rows = size = 0
        for chunk in self._rest:
            self._seen.append(chunk)
            for line in io.BytesIO(chunk):
                if (
                    rows == _SAMPLE_ROWS
                    or len(self.sample) == _SAMPLE_LINES
                    or size > _SAMPLE_BYTES
                ):
                    return
                self.sample.append(line[:-1].decode())
                rows += not _NO_ROW.match(line)
                size += len(line)
        self.sample_is_whole = True

    @property
    def warnings(self) -> list[str]:
        """The format warning about an encoding that was guessed, if it was."""
        guess = "not UTF-8, so read as Windows-1252 (--encoding names another code page)"
        return [guess] if self.decoder.guessed else []

    @cached_property
    def letters(self) -> set[str]:
        """The distinct characters of the sample outside its comments, in lower case."""
        return set("".join(line for line in self.sample if not is_comment(line)).lower())

    def content(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line of the sample that is no comment and not blank."""
        for number, line in enumerate(self.sample, 1):
            if line.strip() and not is_comment(line):
                yield number, line.split()

    def chunks(self, first_line: int = 1) -> Iterator[bytes]:
        """The file, once, in runs of whole lines, from a line in or just after the sample."""
        seen = b"".join(self._seen).split(b"\n", first_line - 1)[-1]
        return chain([seen], self._rest)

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

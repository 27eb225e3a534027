"""What a user means by a pattern: a built-in name, else a file, else the pattern's own text."""

import os
import re
from collections import Counter
from pathlib import Path

from sandslash_compiler.checks import choice, closest, did_you_mean
from sandslash_compiler.decoding import read_text
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import builtin
from sandslash_compiler.frontend.graph_file import GRAPH_FORMATS, graph_format, read_graph_patterns
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.statements import PatternFile
from sandslash_compiler.frontend.text import PATTERN_NAME
from sandslash_compiler.notes import note

FORMATS = ("pat", *GRAPH_FORMATS)
LARGEST_FILE = 16 << 20

_LONGEST_NAME = 200
_SHOWN_NAMES = 8
_DIGITS = re.compile(r"[0-9]+")
_FILE_NAME = re.compile(r"""[^:;"'{\n#]*(/[^:;"'{\n]*|\.[A-Za-z]\w*)""")
_NAME_WORDS = {
    *builtin.FAMILIES,
    *(word for name in builtin.NAMES for word in name.split("-") if word.isalpha()),
    "motif",
} - {"forward", "long", "almost", "bi", "fan", "parallel"}


def resolve(
    source: str | os.PathLike[str], format: str | None = None, directed: bool = False
) -> PatternFile:
    """The patterns and jobs that a built-in name, a path or pattern text stands for.

    `format` says how a file is written; `directed` makes arcs of a graph file's edges.
    """
    if format is not None:
        return _read(os.fspath(source), choice("pattern format", format, FORMATS), directed)
    if isinstance(source, str) and (pattern := builtin.lookup(source.strip())):
        return PatternFile.counting(pattern)
    text = os.fspath(source)
    if not isinstance(source, str) or os.path.exists(text) or _FILE_NAME.fullmatch(text):
        return _read(text, None, directed)
    _refuse_near_miss(text.strip())
    file = _parse(text, None)
    _note_hyphenated_word(text.strip())
    return file


def patterns_of(file: PatternFile) -> tuple[Pattern, ...]:
    """The patterns that a file declares, or else those that its statements name."""
    named = (pattern for each in file.statements for pattern in each.patterns)
    return file.patterns or tuple(dict.fromkeys(named))


def one_pattern(file: PatternFile, name: str | None, remedy: str) -> Pattern:
    """The pattern of this name, or the only one. `remedy` tells the user how to choose."""
    patterns = patterns_of(file)
    names = [pattern.name or str(pattern) for pattern in patterns]
    if name is not None:
        return patterns[names.index(choice("pattern of this file", name, names))]
    if not patterns:
        raise InputError(
            "the file names no pattern; its jobs need 'sandslash run', or run() in Python"
        )
    if len(patterns) > 1:
        some = ", ".join(names[:_SHOWN_NAMES]) + (" ..." if len(names) > _SHOWN_NAMES else "")
        raise InputError(f"the file has {len(names)} patterns ({some}); {remedy}")
    return patterns[0]


def sole_pattern(source: str | os.PathLike[str]) -> Pattern:
    """The one pattern that a name, a path or a text stands for. Several are refused."""
    file = resolve(source)
    if file.searches:
        raise InputError("only run applies a file's hooks; read_patterns gives its bare patterns")
    return one_pattern(file, None, remedy="read_patterns gives them all")


def _read(path: str, format: str | None, directed: bool) -> PatternFile:
    if os.path.isdir(path):
        return _read_folder(path, format, directed)
    if not os.path.exists(path):
        raise InputError(_missing(path))
    if os.path.getsize(path) > LARGEST_FILE:
        raise InputError(
            f"{path}: this is too large for a pattern; the pattern comes first, and then the graph"
        )
    text = read_text(path)
    if format is None and not path.lower().endswith(".pat"):
        format = graph_format(text)
    if format in GRAPH_FORMATS:
        patterns = read_graph_patterns(text, path, format, directed)
        name = Path(path).stem if os.path.isfile(path) else None  # a pipe has none
        if len(patterns) == 1:
            return PatternFile.counting(patterns[0].replace(name=name))
        named = [p.replace(name=f"{name or 'query'}_{n}") for n, p in enumerate(patterns, 1)]
        return PatternFile.of_queries(named)
    return _parse(text, path)


def _read_folder(folder: str, format: str | None, directed: bool) -> PatternFile:
    """The patterns of every file that is not hidden, with `q2` before `q10`."""
    try:
        paths = [p for p in Path(folder).iterdir() if p.is_file() and not p.name.startswith(".")]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    paths.sort(key=lambda path: (_DIGITS.sub(lambda n: n[0].zfill(30), path.name), path.name))
    found: list[tuple[Path, Pattern]] = []
    for path in paths:
        file = _read(str(path), format, directed)
        if file.searches:
            raise InputError(f"{path}: only run applies a file's hooks; move it out of the folder")
        found += ((path, each.replace(name=each.name or path.stem)) for each in patterns_of(file))
    if not found:
        raise InputError(f"{folder}: this folder holds no pattern file")
    uses = Counter(pattern.name for _, pattern in found)
    return PatternFile.of_queries(
        [p if uses[p.name] == 1 else p.replace(name=f"{path.name}:{p.name}") for path, p in found]
    )


def _parse(text: str, path: str | None) -> PatternFile:
    from sandslash_compiler.frontend.plain import read_plain

    if plain := read_plain(text, may_have_conditions=path is None):
        return plain
    from sandslash_compiler.frontend.parser import parse

    return parse(text, path)


def _missing(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        meant = closest(name, os.listdir(folder or "."))
    except (OSError, ValueError):
        meant = None
    hint = f"; did you mean '{os.path.join(folder, meant)}'?" if meant else ""
    hint = hint or did_you_mean(Path(name).stem, builtin.NAMES)
    return (
        f"{path}: no such pattern file{hint or '; check the path, or give a name such as triangle'}"
    )


def _refuse_near_miss(text: str) -> None:
    """`5-cliqe` would parse as one edge, between the vertices `5` and `cliqe`."""
    words = text.lower().split("-")
    sides = len(words) == 3 and words[0].isdigit() and words[0] == words[1]  # as in 5-5-biclique
    closes_a_cycle = len(set(words)) < len(words) and not sides
    if len(text) > _LONGEST_NAME or not PATTERN_NAME.fullmatch(text) or closes_a_cycle:
        return
    long_words = [word for word in words if len(word) > 2 and word.isalpha()]
    if len(words) > 1 and not (
        (long_words or words[0] == "bi")
        and (
            any(word.isdigit() for word in words)
            or any(closest(word, _NAME_WORDS, likeness=0.9) for word in long_words)
            or builtin.nearest(text, likeness=0.75)
        )
    ):
        return
    meant = builtin.nearest(text)
    hint = f"did you mean '{meant}'?" if meant else f"the names are {builtin.SUMMARY}"
    body = text.replace("-", " - ") if len(words) > 1 and not sides else "a - b - c - a"
    raise InputError(
        f"no built-in pattern or file is called '{text}'; {hint} "
        f"For a pattern of your own, write '{body}'"
    )


def _note_hyphenated_word(text: str) -> None:
    """`k-core` is a body too: one edge. Nobody takes `a-b-c` or `ann-bob-cy-ann` for a name."""
    words = text.split("-")
    has_word = any(len(word) > 1 and word.isalpha() for word in words)
    if has_word and len(set(words)) == len(words) > 1 and PATTERN_NAME.fullmatch(text):
        shape = "one edge" if len(words) == 2 else f"a path of {len(words)} vertices"
        note(
            f"no built-in pattern is called '{text}', so it was read as {shape}, "
            f"'{' - '.join(words)}'; the names are {builtin.SUMMARY}"
        )

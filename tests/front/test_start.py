"""What a command must not spend its start on."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest

from sandslash_compiler.frozen import frozen

FRIENDS = Path(__file__).parents[2] / "examples" / "graphs" / "friends.txt"
SLOW_IMPORTS = {"lark", "jinja2", "networkx", "tqdm", "logging", "html"}


@pytest.mark.parametrize("words", ["count 5-clique", "count a-b-c-a;c-d", "motifs 4"])
def test_a_plain_command_imports_nothing_slow(words, python):
    printed = python(
        "import sys\nfrom sandslash_compiler.cli import main\n"
        "assert main(sys.argv[1:]) == 0\nprint(*sys.modules)",
        *words.split(),
        FRIENDS,
        SANDSLASH_TIER="interpret",
    )
    assert not SLOW_IMPORTS.intersection(printed.splitlines()[-1].split())


def classes(decorate):
    class Empty:
        pass

    class One:
        first: int = 1

    class Three(decorate(One)):
        second: str = "b"
        aside: float = field(default=0, compare=False, repr=False)

    return decorate(Empty), One, decorate(Three)


def test_frozen_behaves_as_a_frozen_dataclass():
    def behaviour(empty, one, three):
        values = [empty(), empty(), one(), one(2), three(), three(aside=1), three(2), (1,)]
        values.append(replace(three(), first=2))
        return [(repr(a), hash(a), [a == b for b in values]) for a in values]

    assert behaviour(*classes(frozen)) == behaviour(*classes(dataclass(frozen=True)))

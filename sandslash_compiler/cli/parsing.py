"""From the words of a command line to its arguments, or to help, or to a useful complaint."""

import argparse
import os
from collections.abc import Sequence
from typing import NoReturn

from sandslash_compiler import __version__
from sandslash_compiler.checks import did_you_mean
from sandslash_compiler.cli.commands import COMMANDS
from sandslash_compiler.cli.flags import ARGUMENTS, GROUPS
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import builtin

_SPELLINGS = {spellings.split()[0]: spellings for spellings in ARGUMENTS}
_PATTERN_HELP = f"""patterns:
  {builtin.SUMMARY}
  a - b  edge    a -> b  arc    a !- b  no edge    a:red  label    a -[binds]- b  edge label
  without x {{ x - a; x - b }}  there is no such x outside the match

"""


class _CommandParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}\n{self.format_usage()}See '{self.prog} --help'.")


def parse(argv: Sequence[str]) -> argparse.Namespace | None:
    """The arguments of a command line, or None if it only asked for help or the version.

    A flag that the command does not take reads as None.
    """
    match list(argv):
        case []:
            raise InputError(_overview())
        case ["--version"]:
            print(f"sandslash {__version__}")
        case ["-h" | "--help" | "help"]:
            print(_overview())
        case ["-h" | "--help" | "help", name, *_]:
            _parser(name).print_help()
        case [name, *words] if {"-h", "--help"}.intersection(words):
            _parser(name).print_help()
        case [name, *words]:
            return _arguments(name, words)
    return None


def _arguments(name: str, words: list[str]) -> argparse.Namespace:
    parser = _parser(name)
    _refuse_unknown_flags(parser, name, words)
    arguments = parser.parse_intermixed_args(words)
    for spellings, how in ARGUMENTS.items():
        field = how.get("dest") or spellings.split()[0].lstrip("-").replace("-", "_")
        vars(arguments).setdefault(field, None)
    arguments.command, arguments.handler = name, COMMANDS[name].handler
    return arguments


def _refuse_unknown_flags(parser: _CommandParser, name: str, words: list[str]) -> None:
    own = [flag for key in COMMANDS[name].arguments.split() for flag in _SPELLINGS[key].split()]
    for word in words[: words.index("--")] if "--" in words else words:
        flag = word.partition("=")[0]
        if flag.startswith("--") and flag not in own:
            takers = [other for other, its in COMMANDS.items() if flag in its.arguments.split()]
            if takers:
                parser.error(f"{flag} is not for this command, but for {', '.join(takers)}")
            parser.error(f"there is no flag {flag}{did_you_mean(flag, own)}")


def _parser(name: str) -> _CommandParser:
    if name not in COMMANDS:
        problem = "the command comes first" if name.startswith("-") else f"no command '{name}'"
        hint = did_you_mean(name, COMMANDS) or f"; the commands are {', '.join(COMMANDS)}"
        raise InputError(f"sandslash: {problem}{hint}")
    command = COMMANDS[name]
    keys = command.arguments.split()
    examples = "".join(f"\n  sandslash {example}" for example in command.examples)
    parser = _CommandParser(
        prog=f"sandslash {name}",
        usage=f"%(prog)s {_synopsis(keys)} [flags]",
        description=f"{command.summary[0].upper()}{command.summary[1:]}.",
        epilog=f"{_PATTERN_HELP * ('pattern' in keys)}examples:{examples}",
        formatter_class=_formatter,
        allow_abbrev=False,
    )
    groups = {title: parser.add_argument_group(title) for title in GROUPS}
    for key in (key for key in _SPELLINGS if key in keys):
        group = next((groups[t] for t, members in GROUPS.items() if key in members.split()), parser)
        group.add_argument(*_SPELLINGS[key].split(), **ARGUMENTS[_SPELLINGS[key]])
    return parser


def _formatter(prog: str) -> argparse.HelpFormatter:
    """With the width given, as argparse would import shutil to find it, at every start."""
    try:
        columns = int(os.environ.get("COLUMNS") or os.get_terminal_size().columns)
    except (OSError, ValueError):
        columns = 0
    return argparse.RawDescriptionHelpFormatter(prog, width=(columns if columns > 0 else 80) - 2)


def _synopsis(keys: list[str]) -> str:
    positional = (ARGUMENTS[key] for key in keys if not key.startswith("-"))
    return " ".join(
        f"[{how['metavar']}]" if "nargs" in how else how["metavar"] for how in positional
    )


def _overview() -> str:
    calls = {f"{name} {_synopsis(its.arguments.split())}": its for name, its in COMMANDS.items()}
    width = max(map(len, calls))
    return "\n".join(
        [
            "usage: sandslash COMMAND ... [flags]\n",
            "Finds patterns in graphs, with a C kernel that it writes for each pattern.\n",
            "commands:",
            *(f"  {call:{width}}  {command.summary}" for call, command in calls.items()),
            f"\n{_PATTERN_HELP}examples:",
            *(f"  sandslash {COMMANDS[name].examples[0]}" for name in ("count", "list", "motifs")),
            "\n'sandslash COMMAND --help' lists a command's flags.",
        ]
    )

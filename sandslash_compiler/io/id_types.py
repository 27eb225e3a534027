"""Whether a file's ids are integers or text."""

import re
from typing import Any

# As Python would write it, so that nothing is lost by the change.
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,19}")


def typed_ids(names: list[str]) -> list[Any]:
    """The integers that the names spell, if they all do and all fit in 64 bits; else the names."""
    if all(map(PLAIN_INTEGER.fullmatch, names)):
        numbers = list(map(int, names))
        if -(2**63) <= min(numbers, default=0) <= max(numbers, default=0) < 2**63:
            return numbers
    return names

"""Text that a spreadsheet would run as a formula gets a leading apostrophe, which reading drops.

Text that already looks so protected gets one more, which makes the change reversible.
"""

import re

_FORMULA = re.compile(r"'*(?![+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\Z)(\s*[=+\-@]|[\t\r])")


def protected(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would run it."""
    return "'" + text if _FORMULA.match(text) else text


def restored(text: str) -> str:
    """The text that `protected` was given."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text

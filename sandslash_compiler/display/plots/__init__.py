"""Pictures of patterns and of results. They need matplotlib."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sandslash_compiler.checks import brief, checked_call
from sandslash_compiler.errors import InputError
from sandslash_compiler.extras import require
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.io.writers import atomic_file
from sandslash_compiler.notes import note
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.significance import Significance

_ENDINGS = (".png", ".svg", ".pdf")
# A label such as `$x_1$` is the user's text, not a formula.
_STYLE = {"text.parse_math": False, "text.usetex": False, "font.size": 9}


@checked_call
def plot(
    subject: Any, path: str | os.PathLike[str] | None = None, *, order: Sequence[str] | None = None
) -> Any:
    """A matplotlib figure of a result or of a pattern, which is saved in `path` if there is one.

    Counts are bars, supports a gallery and scores a profile. `order` numbers a pattern's vertices.
    """
    check_plottable(path)
    import matplotlib

    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        figure = _figure(subject, order)
        if path is not None:
            _save(figure, path)
    return figure


def check_plottable(path: object) -> None:
    """Refuses if matplotlib is missing, or if the path's ending is not a picture's."""
    require("matplotlib", "a picture")
    if path is not None and not (
        isinstance(path, str | os.PathLike) and Path(path).suffix.lower() in _ENDINGS
    ):
        raise InputError(
            f"a picture's name must end in {', '.join(_ENDINGS)}, unlike {brief(path)}"
        )


def _figure(subject: Any, order: Any) -> Any:
    from sandslash_compiler.display.plots import figures

    if isinstance(subject, Significance):
        from sandslash_compiler.display.plots.profile import profile

        return profile(subject)
    if isinstance(subject, Counts):
        return figures.gallery(subject) if subject.measure == "support" else figures.census(subject)
    pattern = Pattern(subject)
    if order is not None and not (
        isinstance(order, Sequence) and sorted(map(str, order)) == sorted(pattern.vertices)
    ):
        raise InputError(f"order must list each of the vertices {', '.join(pattern.vertices)} once")
    return figures.portrait(pattern, [str(name) for name in order or ()])


def _save(figure: Any, path: str | os.PathLike[str]) -> None:
    with warnings.catch_warnings(record=True) as caught, atomic_file(path) as file:
        warnings.simplefilter("always")
        figure.savefig(file, format=Path(path).suffix.lower()[1:], dpi=150)
    if any("missing from" in str(warning.message) for warning in caught):
        note(f"{path}: the font lacks some of the labels' letters; set matplotlib's font.family")

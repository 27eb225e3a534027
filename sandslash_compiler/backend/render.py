"""The one Jinja environment."""

from functools import cache
from typing import TYPE_CHECKING, Any

from sandslash_compiler.resources import resource_folder

if TYPE_CHECKING:
    import jinja2


@cache
def _environment() -> "jinja2.Environment":
    import jinja2

    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource_folder("templates")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )


def render(template_name: str, **context: Any) -> str:
    return _environment().get_template(template_name).render(**context)


def macros(template_name: str) -> Any:
    """A template's macros, as functions that give text."""
    return _environment().get_template(template_name).module

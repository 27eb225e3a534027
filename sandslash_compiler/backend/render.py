"""The one Jinja environment."""

import sys
from functools import cache
from typing import TYPE_CHECKING, Any

from sandslash_compiler import jit
from sandslash_compiler.resources import resource_folder

if TYPE_CHECKING:
    import jinja2


@cache
def _environment() -> "jinja2.Environment":
    import jinja2
    from jinja2.bccache import Bucket

    class KeptTemplates(jinja2.BytecodeCache):
        """Compiling a template takes several times as long as rendering it."""

        def load_bytecode(self, bucket: Bucket) -> None:
            bucket.bytecode_from_string(jit.stored_value(self._key(bucket)) or b"")

        def dump_bytecode(self, bucket: Bucket) -> None:
            jit.cached_value(self._key(bucket), bucket.bytecode_to_string)

        def _key(self, bucket: Bucket) -> object:
            return "template", bucket.key, jinja2.__version__, sys.version

    return jinja2.Environment(
        bytecode_cache=KeptTemplates(),
        loader=jinja2.FileSystemLoader(resource_folder("templates")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )


def render(template_name: str, **context: Any) -> str:
    """The text of a template in `templates/`."""
    return _environment().get_template(template_name).render(**context)


def macros(template_name: str) -> Any:
    """A template's macros, as functions that give text."""
    return _environment().get_template(template_name).module

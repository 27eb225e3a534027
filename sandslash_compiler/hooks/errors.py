"""From the C compiler's complaint about a hook to the user's own file and line."""

from __future__ import annotations

import ast
import linecache
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sandslash_compiler import jit
from sandslash_compiler.errors import InputError
from sandslash_compiler.hooks.declaration import FileLine, Hooks

_ERROR = re.compile(r"^[^\n]*?: (?:fatal )?error: ([^\n]*)", re.MULTILINE)
_IN_HOOK = re.compile(r"^<(\w+)>:(\d+):", re.MULTILINE)  # the names that hooks.j2 gives `#line`
_HINTS = {
    "only_in_init_local_graph": "add_vertex and add_edge are for building a local graph",
    "only_in_update_local_graph": "keep is for update_local_graph",
    "only_in_process": "emit is for process",
    "only_in_get_domains": "add_to_domain is for get_domains",
    "only_in_measure_domains": "domain and share are for measure_domains",
    "ss_total_": "declare each total that is added to",
    "ss_key": "a key is made by key(...)",
    "return-type": "the hook must return a value on every path",
    "'emb'": "a helper takes `const embedding *emb`, and reduce sees only a and b",
}


@contextmanager
def errors_located(hooks: Hooks) -> Iterator[None]:
    """Turns a compiler error in a hook into an input error at the user's own line."""
    try:
        yield
    except jit.CompileError as error:
        complaint = _ERROR.search(error.diagnostics)
        if not hooks.bodies or not complaint:
            raise
        # An error inside a macro is followed by a note of where the macro was used.
        mention = _IN_HOOK.search(error.diagnostics, complaint.start())
        name, line = (mention[1], int(mention[2])) if mention else ("", 1)
        raise InputError(_message(hooks, name, line, complaint[1])) from None


def _message(hooks: Hooks, name: str, line: int, complaint: str) -> str:
    whole = hooks.place_of()
    assert whole
    said = complaint.partition("did you mean")[0]
    hint = next((f"; {hint}" for sign, hint in _HINTS.items() if sign in said), "")
    if name not in hooks.bodies:
        return f"{whole.path}:{whole.line}: the hooks do not compile: {complaint}{hint}"
    body = hooks.bodies[name]
    # A brace that is never closed is only missed after the body has ended.
    lines = body.rstrip().split("\n")
    line = min(line, len(lines))
    start = hooks.place_of(name) or _python_literal(body, whole)
    place = FileLine(start.path, start.line + line - 1) if start else whole
    shown = "".join(each if each.isprintable() else " " for each in lines[line - 1].strip())
    return f"{place.path}:{place.line}: in {name}: {complaint}{hint}\n    {shown[:200]}"


def _python_literal(body: str, call: FileLine) -> FileLine | None:
    """Where the body starts, if it is written out over its own lines in the caller's file."""
    with suppress(SyntaxError, ValueError):
        tree = ast.parse("".join(linecache.getlines(call.path)))
        starts = [
            start
            for node in ast.walk(tree)
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value == body
            if (start := (node.end_lineno or 0) - body.count("\n")) >= node.lineno
        ]
        if starts:
            return FileLine(call.path, min(starts, key=lambda start: abs(start - call.line)))
    return None

"""A graph pattern mining compiler: from a pattern to a tuned OpenMP C kernel to the answer.

The names in `__all__` are the public surface. Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sandslash_compiler.api.functions import (
        cliques,
        count,
        estimate,
        exists,
        explain,
        frequent,
        graphlets,
        matches,
        motifs,
        orbits,
        run,
        significance,
        write_matches,
    )
    from sandslash_compiler.api.kernel import Kernel, compile
    from sandslash_compiler.api.reading import read_graph, read_patterns
    from sandslash_compiler.display.plots import plot
    from sandslash_compiler.errors import (
        BuildError,
        InputError,
        LimitError,
        SandslashError,
        TimeLimitError,
    )
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.frontend.spec import Spec
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.hooks.declaration import Hooks
    from sandslash_compiler.results.counts import Counts
    from sandslash_compiler.results.estimates import Estimate, Estimates
    from sandslash_compiler.results.local import LocalCounts
    from sandslash_compiler.results.significance import Significance

__version__ = "0.1.0"

_MODULES = {
    "api.functions": "cliques count estimate exists explain frequent graphlets matches motifs "
    "orbits run significance write_matches",
    "api.kernel": "Kernel compile",
    "api.reading": "read_graph read_patterns",
    "errors": "BuildError InputError LimitError SandslashError TimeLimitError",
    "graph": "Graph",
    "display.plots": "plot",
    "results.counts": "Counts",
    "results.estimates": "Estimate Estimates",
    "results.local": "LocalCounts",
    "results.significance": "Significance",
    "hooks.declaration": "Hooks",
    "frontend.pattern": "Pattern",
    "frontend.spec": "Spec",
}

__all__ = [
    "BuildError",
    "Counts",
    "Estimate",
    "Estimates",
    "Graph",
    "Hooks",
    "InputError",
    "Kernel",
    "LimitError",
    "LocalCounts",
    "Pattern",
    "SandslashError",
    "Significance",
    "Spec",
    "TimeLimitError",
    "cliques",
    "compile",
    "count",
    "estimate",
    "exists",
    "explain",
    "frequent",
    "graphlets",
    "matches",
    "motifs",
    "orbits",
    "plot",
    "read_graph",
    "read_patterns",
    "run",
    "significance",
    "write_matches",
]

if not TYPE_CHECKING:  # else a type checker would accept every name

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names.split():
                if module != "errors":
                    import_module(f"{__name__}.system").require_supported_system()
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

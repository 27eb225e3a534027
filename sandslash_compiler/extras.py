"""Libraries that only some features need."""

from importlib import import_module
from typing import Any

from sandslash_compiler.errors import InputError


def require(module: str, purpose: str) -> Any:
    """Imports an optional package, or says how to install it and what it is needed for."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(f"{purpose} needs {package}; run: pip install {package}") from None

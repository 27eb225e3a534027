import pytest

from sandslash_compiler.options import TIERS
from sandslash_compiler.planner import context


@pytest.fixture
def full_planning(monkeypatch):
    """Has small graphs planned for as large ones are."""
    monkeypatch.setattr(context, "TINY_EDGES", 0)
    monkeypatch.setattr(context, "THOROUGH_TIERS", TIERS)


@pytest.fixture
def quick_builds(monkeypatch):
    """For tests of plans, not of speed: unoptimised scalar C builds several times sooner."""
    monkeypatch.setenv("SANDSLASH_CFLAGS", "-O0 -Wall -Wextra -Werror -DSS_PORTABLE=")

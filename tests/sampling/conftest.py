import pytest

from sandslash_compiler.engines.sampling import estimation


@pytest.fixture(autouse=True)
def little_caution(monkeypatch):
    """These tests make hundreds of estimates, and each would look for heavy draws for 40 ms."""
    monkeypatch.setattr(estimation, "_WORK_FOR_CAUTION", 1e6)

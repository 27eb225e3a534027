"""Loading heeds a time-out, and reads pipes."""

import gzip
import itertools
import os

import pytest
from graph_files import EDGES, SAMPLES, edges_of

from sandslash_compiler import activity
from sandslash_compiler.errors import TimeLimitError
from sandslash_compiler.io.reading import read_graph


@pytest.fixture
def soon_overdue(monkeypatch):
    """A job whose time runs out after a few looks at the clock."""
    looks = itertools.count()
    monkeypatch.setattr(activity.Activity, "overdue", property(lambda _: next(looks) > 4))
    token = activity.CURRENT.set(activity.Activity(timeout=1))
    yield
    activity.CURRENT.reset(token)


def test_a_time_out_stops_a_long_file(tmp_path, soon_overdue):
    (tmp_path / "g.txt").write_text("1 2\n" * 1_000_000)
    with pytest.raises(TimeLimitError):
        read_graph(tmp_path / "g.txt")


def test_a_time_out_stops_the_wait_for_a_silent_pipe(soon_overdue):
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe, open(writing, "wb"), pytest.raises(TimeLimitError):
        read_graph(pipe)


def test_a_compressed_pipe():
    reading, writing = os.pipe()
    with open(writing, "wb") as pipe:
        pipe.write(gzip.compress(SAMPLES["g.mtx"].encode()))
    with open(reading, "rb") as pipe:
        assert edges_of(read_graph(pipe)) == EDGES

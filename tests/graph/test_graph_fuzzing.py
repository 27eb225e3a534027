"""The readers on mutated files, and all the C of loading and writing under sanitizers."""

from pathlib import Path

SNIPPET = """
import sys
import numpy as np
sys.path.insert(0, sys.argv[1])
from graph_fuzzing import fuzz
from sandslash_compiler.graph import cleaning
from sandslash_compiler.io.reading import read_graph
from sandslash_compiler.io.writers import write_table

assert 100 < fuzz(0, 600) < 500
for scale in 1, -(2**45):
    cleaning._MAX_SCATTERED = scale << 20  # once by scattering, and once by sorting
    edges = (np.random.default_rng(0).random((150_000, 2)) ** 4 * 9000).astype(int) * scale
    write_table(sys.argv[2], ["from", "to"], [edges])
    graph = read_graph(sys.argv[2], directed=True, threads=3).by_core()
    assert graph.edge_count == len({(u, v) for u, v in edges.tolist() if u != v})
print("sound")
"""


def test_mutated_files_and_large_ones_under_sanitizers(sanitized, tmp_path):
    # Python's own allocator would hide a read past the end of a short text.
    said = sanitized(SNIPPET, Path(__file__).parent, tmp_path / "g.csv", PYTHONMALLOC="malloc")
    assert said == "sound\n"

"""Which 4-vertex motifs are more common than in random graphs with the same degrees?"""

from pathlib import Path

import sandslash_compiler as ss

graph = ss.read_graph(Path(__file__).parent.parent / "graphs" / "friends.txt")

for motif, score in ss.significance(4, graph, random=50, seed=1).items():
    print(f"{motif.name:16} {score.count:9,}   z = {score.z:6.1f}")

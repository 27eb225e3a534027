"""Uses each dependency once, on the complete graph of ten vertices."""

import sys

import networkx
import numpy as np
import pandas
from distributed import Client, LocalCluster

import sandslash_compiler as ss

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

K10 = networkx.complete_graph(10)

if __name__ == "__main__":
    assert ss.count("a - b - c - a; without x { x - a; x !- b }", K10) == 720

    edges = pandas.DataFrame(list(K10.edges), columns=["source", "target"])
    assert ss.count("triangle", edges) == 120
    edges.to_parquet("k10.parquet")
    assert ss.count("triangle", "k10.parquet", progress=True) == 120
    ss.write_matches("triangle", K10, "triangles.parquet")
    assert len(pandas.read_parquet("triangles.parquet")) == 120

    edges.to_excel("k10.xlsx", index=False)
    edges.to_csv("k10.csv.gz", index=False)
    with zstd.open("k10.csv.zst", "wt") as file:
        edges.to_csv(file, index=False)
    for name in ("k10.xlsx", "k10.csv.gz", "k10.csv.zst"):
        assert ss.count("triangle", name) == 120

    ss.plot(ss.motifs(4, K10)).savefig("motifs.png")

    larger = ss.Graph.from_edges(np.transpose(np.triu_indices(60, 1)))  # so that arrays are sent
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as workers,
        Client(workers) as client,
    ):
        assert ss.count("4-clique", larger, client=client) == 487_635
        assert sum(map(len, ss.matches("triangle", larger, client=client))) == 34_220
    print("Every dependency works.")

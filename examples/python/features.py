"""Tells active molecules from the others by their substructures.

The features are the counts of rings, and whether each closed frequent pattern occurs. They do not
depend on the classes. Any classifier takes the matrix; this one is ridge regression.
"""

import csv
from pathlib import Path

import numpy as np

import sandslash_compiler as ss

GRAPHS = Path(__file__).parent.parent / "graphs"

molecules = ss.read_graph(GRAPHS / "molecules.lg")
rings = ss.count(["5-cycle", "6-cycle"], molecules, per="graph")
found = ss.frequent(molecules, "25%", edge_labels=True, closed=True, with_graphs=True)
features = np.column_stack([rings.counts, found.to_matrix()]).astype(float)

with open(GRAPHS / "activity.csv", newline="") as file:
    active = {row["graph"]: row["active"] == "1" for row in csv.DictReader(file)}
classes = np.array([1 if active[name] else -1 for name in rings.ids])

learning = np.arange(len(classes)) % 3 > 0
centred = features - features[learning].mean(axis=0)
x, y = centred[learning], classes[learning]
weights = np.linalg.solve(x.T @ x + 10 * np.eye(x.shape[1]), x.T @ y)
right = np.sign(centred @ weights + y.mean()) == classes

print(f"{features.shape[1]} features of {len(features)} molecules")
print(f"right on {right[~learning].sum()} of the {np.sum(~learning)} that were held out")
print("strongest sign of activity:", found.pattern(int(weights[len(rings.columns) :].argmax())))

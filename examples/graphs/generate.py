"""Writes the example graphs beside this file. They are synthetic, and the same on every run."""

import random
from pathlib import Path

HERE = Path(__file__).resolve().parent
TEAMS = ("design", "sales", "research", "support")


def below(rng: random.Random, bound: int) -> int:
    """Only `random()` is promised to give the same numbers in every version of Python."""
    return int(rng.random() * bound)


def clustered(rng: random.Random, size: int, links: int, closing: float) -> list[tuple[int, int]]:
    """Each new vertex joins popular vertices, or with chance `closing` a friend's friend."""
    neighbours: list[list[int]] = [[] for _ in range(size)]
    edges, ends = [], [0]
    for new in range(1, size):
        for _ in range(1 + below(rng, links)):
            known = neighbours[new]
            close = known and rng.random() < closing
            pool = neighbours[known[below(rng, len(known))]] if close else ends
            old = pool[below(rng, len(pool))]
            if old != new and old not in known:
                edges.append((old, new))
                neighbours[old].append(new)
                known.append(old)
        ends += [new, *neighbours[new]]
    return edges


def friends() -> dict[str, list[str]]:
    rng = random.Random(1)
    edges = clustered(rng, size=300, links=14, closing=0.85)
    return {
        "friends.txt": ["# A synthetic friendship network", *(f"{u} {v}" for u, v in edges)],
        "teams.csv": ["id,team", *(f"{v},{TEAMS[below(rng, 4)]}" for v in range(300))],
    }


def proteins() -> dict[str, list[str]]:
    rng = random.Random(2)
    kinds = ("kinase", "kinase", "receptor", "enzyme", "enzyme", "scaffold")
    vertices = [f"v {v} {kinds[below(rng, 6)]}" for v in range(200)]
    edges = [
        f"e {u} {v} {'binds' if rng.random() < 0.7 else 'modifies'}"
        for u, v in clustered(rng, size=200, links=4, closing=0.5)
    ]
    return {"proteins.lg": ["t # 1", *vertices, *edges]}


def genes() -> dict[str, list[str]]:
    rng = random.Random(3)
    arcs = []
    for old, new in clustered(rng, size=120, links=5, closing=0.6):
        draw = rng.random()
        arcs += [(old, new)] * (draw < 0.9) + [(new, old)] * (draw > 0.8)
    effects = ("activates", "activates", "represses")
    rows = [f"G{u + 1},G{v + 1},{effects[below(rng, 3)]}" for u, v in arcs]
    return {"genes.csv": ["source,target,effect", *rows]}


def molecules() -> dict[str, list[str]]:
    """Rings with side chains. Most of the active ones have a nitrogen with two oxygens."""
    rng = random.Random(4)
    lines, classes = [], ["graph,active"]
    for number in range(1, 61):
        size = 5 + below(rng, 2)
        atoms = ["C"] * size
        bonds = [(v, (v + 1) % size, "aromatic" if size == 6 else "single") for v in range(size)]
        for _ in range(1 + below(rng, 5)):
            carbons = [v for v, atom in enumerate(atoms) if atom == "C"]
            bonds.append((carbons[below(rng, len(carbons))], len(atoms), "single"))
            atoms.append("CCCON"[below(rng, 5)])
        active = rng.random() < 0.5
        if rng.random() < (0.9 if active else 0.1):
            n = len(atoms)
            bonds += [(below(rng, size), n, "single"), (n, n + 1, "double"), (n, n + 2, "single")]
            atoms += "NOO"
        lines += [f"t # m{number}", *(f"v {v} {atom}" for v, atom in enumerate(atoms))]
        lines += (f"e {u} {v} {bond}" for u, v, bond in bonds)
        classes.append(f"m{number},{int(active)}")
    return {"molecules.lg": lines, "activity.csv": classes}


def texts() -> dict[str, str]:
    files = friends() | proteins() | genes() | molecules()
    return {name: "\n".join(lines) + "\n" for name, lines in files.items()}


if __name__ == "__main__":
    for name, text in texts().items():
        (HERE / name).write_text(text, encoding="utf-8")

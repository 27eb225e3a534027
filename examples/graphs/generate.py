"""Writes the example graphs beside this file. They are synthetic, and the same on every run."""

import random
from datetime import datetime, timedelta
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


def connectome() -> dict[str, list[str]]:
    """Synapse counts between neurons, without a header; and the neurons, some of unknown side."""
    rng = random.Random(5)
    types = ("PN", "PN", "LHN", "KC", "KC", "MBON")
    names = [f"{types[below(rng, 6)]}-{v + 1}" for v in range(150)]
    synapses = []
    for old, new in clustered(rng, size=150, links=12, closing=0.8):
        ends = (old, new) if rng.random() < 0.8 else (new, old)
        synapses.append(f"{names[ends[0]]},{names[ends[1]]},{1 + below(rng, 4) * below(rng, 7)}")
    sides = ["" if rng.random() < 0.05 else "LR"[below(rng, 2)] for _ in names]
    rows = [f"{name},{name.split('-')[0]},{side}" for name, side in zip(names, sides, strict=True)]
    return {"synapses.csv": synapses, "neurons.csv": ["id,type,side", *rows]}


def payments() -> dict[str, list[str]]:
    """A week of payments between regular partners, and four rings that pass money on quickly."""
    rng = random.Random(6)
    partners = clustered(rng, size=80, links=6, closing=0.7)
    rows = []
    for _ in range(900):
        payer, payee = partners[below(rng, len(partners))][:: 1 if rng.random() < 0.5 else -1]
        rows.append((below(rng, 7 * 24 * 60), payer, payee, 5 + below(rng, 400)))
    for ring in (17, 42, 63), (17, 42, 63), (8, 17, 55), (21, 30, 74):
        minute, amount = below(rng, 6 * 24 * 60), 2000 + below(rng, 7000)
        for payer, payee in zip(ring, (*ring[1:], ring[0]), strict=True):
            minute, amount = minute + 1 + below(rng, 20), amount - below(rng, 90)
            rows.append((minute, payer, payee, amount))
    lines = [
        f"A{payer},A{payee},{amount},{datetime(2024, 3, 1) + timedelta(minutes=minute):%FT%R}"
        for minute, payer, payee, amount in sorted(rows)
    ]
    return {"payments.csv": ["from,to,amount,time", *lines]}


def texts() -> dict[str, str]:
    files = friends() | proteins() | genes() | molecules() | connectome() | payments()
    return {name: "\n".join(lines) + "\n" for name, lines in files.items()}


if __name__ == "__main__":
    for name, text in texts().items():
        (HERE / name).write_text(text, encoding="utf-8")

"""What is mined: tasks, named as the tables name them."""

import re
from dataclasses import dataclass
from itertools import combinations

Edges = tuple[tuple[int, int], ...]

SHAPES = {
    "diamond": "01 02 03 12 13",
    "cycle4": "01 12 23 03",
    "book5": "01 02 12 03 13 04 14",
    "house": "01 12 23 03 04 14",
    "cycle5": "01 12 23 34 04",
    "wheel5": "01 02 03 04 12 23 34 14",
    "prism": "01 12 02 34 45 35 03 14 25",
    "fan6": "01 02 03 04 05 12 23 34 45",
    "octahedron": "01 12 23 03 04 14 24 34 05 15 25 35",
    "near-clique6": "01 02 03 04 05 12 13 14 15 23 24 25 34 35",
}
GROUPS = {
    "triangles": ("clique3",),
    "cliques": ("clique4", "clique5", "clique10"),
    "subgraphs": ("diamond", "cycle4", "house", "cycle5", "wheel5", "induced-house"),
    "motifs": ("motifs3", "motifs4", "motifs5"),
    "orbits": ("orbits4", "orbits5"),
    "fsm": ("fsm3-300",),
}


@dataclass(frozen=True)
class Task:
    name: str
    group: str
    size: int  # vertices, but for fsm the most edges
    edges: Edges = ()  # only where one pattern is counted
    induced: bool = False
    support: int = 0

    @property
    def is_clique(self) -> bool:
        return self.group in ("triangles", "cliques")


def parse_task(name: str) -> Task:
    if found := re.fullmatch(r"clique([3-9]|[1-9]\d)", name):
        size = int(found[1])
        group = "triangles" if size == 3 else "cliques"
        return Task(name, group, size, tuple(combinations(range(size), 2)))
    if found := re.fullmatch(r"(motifs|orbits)([3-9])", name):
        return Task(name, found[1], int(found[2]), induced=True)
    if found := re.fullmatch(r"fsm([1-9])-([1-9]\d*)", name):
        return Task(name, "fsm", int(found[1]), support=int(found[2]))
    if shape := SHAPES.get(name.removeprefix("induced-")):
        edges = tuple((int(a), int(b)) for a, b in map(tuple, shape.split()))
        size = max(map(max, edges)) + 1
        return Task(name, "subgraphs", size, edges, induced=name.startswith("induced-"))
    raise ValueError(
        f"no task is named {name!r}: use a group ({', '.join(GROUPS)}), cliqueK, motifsK, orbitsK,"
        f" fsmEDGES-SUPPORT, or one of {', '.join(SHAPES)}, with or without 'induced-' before it"
    )


def select_tasks(names: list[str]) -> list[Task]:
    """Names of tasks or of groups; none means every group."""
    return [parse_task(task) for name in names or GROUPS for task in GROUPS.get(name, (name,))]

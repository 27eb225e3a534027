"""The size of the search space, as `--stats` reports it."""

from collections.abc import Mapping, Sequence
from typing import Any

from sandslash_compiler.display.tables import text_table


def stats_text(searches: Sequence[Mapping[str, Any]], tiers: Sequence[str]) -> str:
    """A table of the embeddings that each search visited at each level, and the tiers that ran."""
    return "\n".join([_visits(searches), *(f"Tier: {tier}" for tier in dict.fromkeys(tiers))])


def _visits(searches: Sequence[Mapping[str, Any]]) -> str:
    if not searches:
        return "Embeddings visited: this job ran no search that counts them"
    depth = max(len(search["visited"]) for search in searches)
    header = [*(f"level {level + 1}" for level in range(depth)), "search"]
    rows = [
        [*search["visited"], *[""] * (depth - len(search["visited"])), search["search"]]
        for search in searches
    ]
    return f"Embeddings visited\n{text_table(header, rows)}"

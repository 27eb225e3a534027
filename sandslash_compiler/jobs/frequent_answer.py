"""The answer of `fsm`, which is written a block at a time, with no object for each pattern."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler.display.tables import printable
from sandslash_compiler.engines.fsm.mining import SIZE_LIMIT
from sandslash_compiler.frontend.text import label_text
from sandslash_compiler.jobs.base import Answer, EncodedList, Record, Rows
from sandslash_compiler.results import pattern_texts
from sandslash_compiler.results.frequent import FrequentPatterns

if TYPE_CHECKING:
    from sandslash_compiler.engines.fsm import Miner
    from sandslash_compiler.engines.fsm.blocks import DecodedPatterns, PatternBlock
    from sandslash_compiler.runtime.stage import Array

_CUT = f"cut at {SIZE_LIMIT}: larger patterns are frequent too"


class FrequentAnswer(Answer):
    """The search runs when the answer is read. It streams, unless `value` was asked for first."""

    def __init__(self, miner: Miner, meaning: str, graph_names: Array | None) -> None:
        self.meaning = meaning
        self._miner, self._graph_names = miner, graph_names
        self._whole: PatternBlock | None = None

    @property
    def value(self) -> FrequentPatterns:
        if self._whole is None:
            self._whole = self._miner.whole()
        cut = self._miner.cut
        about = f"{self.meaning}; {_CUT}" if cut else self.meaning
        return FrequentPatterns(self._whole, about, cut, self._graph_names)

    def paragraphs(self) -> Iterator[str]:
        width = 0
        for block in self._blocks():
            if len(block) and not width:
                width = max(len("support"), len(f"{block.supports.max():,}"))
                column = "pattern" if block.alphabet.labels[0] is None else "pattern (vertex:label)"
                yield f"{self.meaning}\nedges  {'support':>{width}}  {column}"
            for some in block.decoded():
                columns = some.block.edge_counts.tolist(), some.block.supports.tolist()
                rows = zip(*columns, pattern_texts.bodies(some), self._graphs(some), strict=True)
                yield "\n".join(
                    printable(
                        f"{edges:>5}  {support:>{width},}  {text}{graphs and '  # in '}{graphs}"
                    )
                    for edges, support, text, graphs in rows
                )
        if not width:
            yield f"{self.meaning}\nNo patterns."
        if self._miner.cut:
            yield f"The search is {_CUT}."

    def record(self) -> Record:
        found = self.value
        parts = (pattern_texts.records(some, self._graph_names) for some in self._decoded())
        return {"meaning": found.meaning, "cut": found.cut, "results": EncodedList(parts)}

    def table(self) -> Rows:
        def batch(some: DecodedPatterns) -> list[Array]:
            texts = np.array(pattern_texts.bodies(some), object)
            graphs = [] if self._graph_names is None else [np.array(self._graphs(some), object)]
            return [np.full(len(texts), "", object), texts, some.block.supports, *graphs]

        graphs = [] if self._graph_names is None else ["graphs"]
        return Rows(["name", "pattern", "support", *graphs], map(batch, self._decoded()))

    def save(self, path: str | None) -> int:
        if path is None or not path.lower().endswith(".pat"):
            return super().save(path)
        from sandslash_compiler.io.writers import atomic_file

        numbers = count(1)
        with atomic_file(path) as file:
            for some in self._decoded():
                columns = (
                    pattern_texts.bodies(some),
                    some.block.supports.tolist(),
                    self._graphs(some),
                )
                lines = (
                    f"pattern p{next(numbers)} {{ {text} }}  # support {support}"
                    f"{graphs and ', in '}{graphs}\n"
                    for text, support, graphs in zip(*columns, strict=True)
                )
                file.write("".join(lines).encode())
        return next(numbers) - 1

    def _blocks(self) -> Iterator[PatternBlock]:
        return self._miner.stream() if self._whole is None else iter([self._whole])

    def _decoded(self) -> Iterator[DecodedPatterns]:
        return (some for block in self._blocks() for some in block.decoded())

    def _graphs(self, some: DecodedPatterns) -> list[str]:
        """For each pattern, the names of its graphs, quoted unless they are plain words."""
        if self._graph_names is None:
            return [""] * len(some.block)
        holders = pattern_texts.holders(some, self._graph_names)
        spell = str if self._graph_names.dtype != object else lambda name: label_text(str(name))
        return [" ".join(map(spell, names)) for names in holders]

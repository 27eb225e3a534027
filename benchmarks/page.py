"""Writes the tables and the chart of docs/benchmarks.md from recorded.csv.

usage: python -m benchmarks.page

A table stands between `<!-- KIND NAME: HEADING, ... -->` and `<!-- end -->`. NAME picks records.
The headings are for their group, workload, seconds and rival; an empty one drops its column.
KIND is `rows` for every record, or `means` for each group's geometric mean, losses included.
"""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

from benchmarks.report import mean_ratio, ratio_cell, table
from benchmarks.results import Ratio, Row
from benchmarks.timing import Timing

RECORDS = Path(__file__).with_name("recorded.csv")
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
_BLOCK = re.compile(r"(<!-- (rows|means) (\S+): (.*?) -->\n).*?(<!-- end -->)", re.S)


@dataclass(frozen=True)
class Record:
    """Our time on one workload, and a rival's if there is one. A stopped one's starts with `>`."""

    table: str
    group: str
    workload: str
    seconds: str
    rival: str
    rival_seconds: str

    @property
    def ratio(self) -> Ratio:
        theirs = float(self.rival_seconds.removeprefix(">"))
        return Ratio(self.rival, theirs / float(self.seconds), self.rival_seconds.startswith(">"))


def load_records() -> list[Record]:
    with RECORDS.open(newline="") as file:
        return [Record(**fields) for fields in csv.DictReader(file)]


def rows_table(records: list[Record], headings: list[str]) -> str:
    def cells(record: Record) -> dict[str, str]:
        facts = record.group, record.workload, f"{float(record.seconds):.3g}", record.rival
        named = {heading: fact for heading, fact in zip(headings, facts, strict=True) if heading}
        return named | {"ratio": ratio_cell(record.ratio if record.rival_seconds else None)}

    return table([cells(record) for record in records])


def means_table(records: list[Record], heading: str) -> str:
    groups: dict[str, list[Ratio]] = {}
    for record in records:
        groups.setdefault(record.group, []).append(record.ratio)

    def cells(group: str, ratios: list[Ratio]) -> dict[str, str]:
        return {
            heading: group,
            "workloads": str(len(ratios)),
            "geometric mean": ratio_cell(mean_ratio(ratios)),
            "least": ratio_cell(min(ratios, key=lambda ratio: ratio.value)),
            "losses": str(sum(ratio.value < 1 for ratio in ratios)),
        }

    return table([cells(group, ratios) for group, ratios in groups.items()])


def filled(page: str, records: list[Record]) -> str:
    """The page with each of its tables written afresh."""

    def block(found: re.Match[str]) -> str:
        opening, kind, name, headings, closing = found.groups()
        chosen = [record for record in records if record.table == name]
        if not chosen:
            raise ValueError(f"{RECORDS.name} has no records for the table {name!r}")
        named = [heading.strip() for heading in headings.split(",")]
        body = rows_table(chosen, named) if kind == "rows" else means_table(chosen, named[0])
        return f"{opening}{body}\n{closing}"

    return _BLOCK.sub(block, page)


def main() -> None:
    from benchmarks.chart import draw_chart

    records = load_records()
    PAGE.write_text(filled(PAGE.read_text(), records))
    mining = []
    for record in (record for record in records if record.table == "mining"):
        task, _, graph = record.workload.partition(" on ")
        theirs = {record.rival: Timing(float(record.rival_seconds))}
        mining.append(Row(task, graph, Timing(float(record.seconds)), theirs))
    draw_chart(mining, PAGE.with_name("speed-ups.svg"))


if __name__ == "__main__":
    main()

"""Rows as Markdown tables."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import geometric_mean

from benchmarks.libraries import LIBRARIES
from benchmarks.results import Ratio, Row
from benchmarks.tasks import GROUPS, parse_task
from benchmarks.timing import Timing


def is_peer(rival: str) -> bool:
    return rival not in LIBRARIES


def is_library(rival: str) -> bool:
    return rival in LIBRARIES


def group_ratios(rows: list[Row], among: Callable[[str], bool]) -> dict[str, list[Ratio]]:
    groups: dict[str, list[Ratio]] = {group: [] for group in GROUPS}
    for row in rows:
        if not row.ablation and (ratio := row.ratio(among)):
            groups[parse_task(row.task).group].append(ratio)
    return {group: ratios for group, ratios in groups.items() if ratios}


def mean_ratio(ratios: list[Ratio]) -> Ratio:
    mean = geometric_mean(ratio.value for ratio in ratios)
    return Ratio("", mean, any(ratio.at_least for ratio in ratios))


def ratio_text(ratio: Ratio) -> str:
    digits = 0 if ratio.value >= 20 else 1 if ratio.value >= 2 else 2
    return f"{'> ' * ratio.at_least}{ratio.value:,.{digits}f}x"


def markdown(rows: list[Row]) -> str:
    comparisons = [row for row in rows if not row.ablation]
    sections = [
        _comparison_table(comparisons),
        _summary_table(comparisons),
        _ablation_table([row for row in rows if row.ablation]),
        "\n".join(f"- {_escaped(problem)}" for row in rows for problem in _problems(row)),
    ]
    return "\n\n".join(filter(None, sections))


def _comparison_table(rows: list[Row]) -> str:
    def cells(row: Row) -> dict[str, str]:
        peer = row.ratio(is_peer)
        return {
            "task": row.task,
            "graph": _escaped(row.graph),
            "seconds": _seconds_text(row.ours),
            "fastest peer": peer.rival if peer else "",
            "speed-up": ratio_cell(peer),
            **{f"over {name}": ratio_cell(row.ratio(name.__eq__)) for name in LIBRARIES},
            "confirmed by": str(row.agreeing) if row.ours.answer is not None else "",
        }

    return table([cells(row) for row in rows])


def _summary_table(rows: list[Row]) -> str:
    return table(
        [
            {
                "group": group,
                "against the fastest": rivals,
                "workloads": str(len(ratios)),
                "geometric mean": ratio_cell(mean_ratio(ratios)),
                "worst": ratio_cell(min(ratios, key=lambda ratio: ratio.value)),
            }
            for rivals, among in (("peer", is_peer), ("library", is_library))
            for group, ratios in group_ratios(rows, among).items()
        ]
    )


def _ablation_table(rows: list[Row]) -> str:
    return table(
        [
            {
                "optimisation": f"`{name}`",
                "task": row.task,
                "graph": _escaped(row.graph),
                "seconds with": _seconds_text(row.ours),
                "seconds without": _seconds_text(timing),
                "gain": ratio_cell(row.ratio(name.__eq__)),
            }
            for row in rows
            for name, timing in row.rivals.items()
        ]
    )


def _problems(row: Row) -> Iterator[str]:
    for name, timing in {"sandslash": row.ours, **row.rivals}.items():
        where = f"{row.task} on {row.graph}: {name}"
        if timing.status == "failed":
            yield f"{where} failed ({timing.note})"
        elif timing.status == "differs":
            theirs, ours = (sum(t.answer or ()) for t in (timing, row.ours))
            yield f"{where} gives another answer ({theirs:,} in all, against {ours:,})"


def _seconds_text(timing: Timing) -> str:
    texts = {"ok": f"{timing.seconds:.3g}", "over": f"> {timing.seconds:g}"}
    return texts.get(timing.status, timing.status)


def ratio_cell(ratio: Ratio | None) -> str:
    """A loss is in bold."""
    if ratio is None:
        return ""
    return f"**{ratio_text(ratio)}**" if ratio.value < 1 else ratio_text(ratio)


def _escaped(text: str) -> str:
    return re.sub(r"[\\|*`<\[]|(?<![^\W_])_", r"\\\g<0>", text)


def table(rows: Sequence[dict[str, str]]) -> str:
    """Columns that are empty all the way down are left out."""

    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    if not rows:
        return ""
    headings = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    body = (line(row[heading] for heading in headings) for row in rows)
    return "\n".join([line(headings), line("---" for _ in headings), *body])

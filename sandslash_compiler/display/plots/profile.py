"""The significance profile: each motif's z-score, as a share of the length of them all."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sandslash_compiler.display.drawing import INK, PALETTE
from sandslash_compiler.display.plots.figures import bar_chart, captions
from sandslash_compiler.results.census import MotifCounts
from sandslash_compiler.results.significance import Score, Significance

_MAX_BARS = 48
_IN_ORDER = 21  # up to so many bars keep the order of their rows, so that profiles can be compared
_NOTABLE = 0.01  # a p-value below this colours its bar


def profile(significance: Significance) -> Figure:
    """A bar for each pattern that occurs or is expected to; of very many, for the greatest |z|."""
    counts, scores, random = significance.counts, significance.scores, significance.random
    places = list(range(len(scores)))
    if isinstance(counts, MotifCounts):
        places = [place for place in places if scores[place].count or scores[place].mean]
        if len(places) > _IN_ORDER:
            places = [place for place in places if scores[place].count or scores[place].mean >= 1]
    title = f"Significance profile. {counts.meaning}"
    if len(places) > _MAX_BARS:
        title += f"; the {_MAX_BARS} most extreme of {len(places):,}"
        places.sort(key=lambda place: (not scores[place].count, -abs(scores[place].z or 0)))
    if len(places) > _IN_ORDER:
        places = sorted(places[:_MAX_BARS], key=lambda place: -(scores[place].z or 0))
    title += (
        f"\nAgainst {random.networks:,} random networks, seed {random.seed}: {random.model}. "
        f"Each bar shows its z, and is coloured if p < {_NOTABLE}"
    )
    length = math.hypot(*(score.z or 0 for score in scores)) or 1
    extremes = [0, *((scores[place].z or 0) / length for place in places)]
    margin = 0.15 * (max(extremes) - min(extremes) or 1)

    def draw(axes: Axes, band: Sequence[int]) -> None:
        shown = [scores[places[number]] for number in band]
        heights = [(score.z or 0) / length for score in shown]
        width = min(0.7, 0.12 * len(places))
        bars = axes.bar(range(len(shown)), heights, width, color=list(map(_colour, shown)))
        axes.bar_label(bars, list(map(_label, shown)), padding=2, size=7)
        axes.axhline(0, color=INK, lw=0.8)
        axes.set(ylim=(min(extremes) - margin, max(extremes) + margin), ylabel="normalised z")

    names = captions(counts)
    return bar_chart(title, [counts.rows[p][0] for p in places], [names[p] for p in places], draw)


def _colour(score: Score) -> str:
    return PALETTE[5 if score.p_over < _NOTABLE else 6 if score.p_under < _NOTABLE else 7]


def _label(score: Score) -> str:
    if score.z is None:
        return (
            f"no z\n{score.count:.3g} vs {score.mean:.3g}" if score.count != score.mean else "no z"
        )
    return f"{score.z:,.1f}" if abs(score.z) < 1000 else f"{score.z:,.0f}"

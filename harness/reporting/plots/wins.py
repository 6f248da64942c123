"""The plot of where each method wins: by the period, the size of the rhythm and the number of its classes."""

from collections import Counter
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from harness.analysis.checked_runs import CheckedRuns, Timing
from harness.analysis.faster import CLEAR, STANDINGS, Standing, outcome
from harness.reporting.plots.style import colours, literal, new_figure
from harness.spec.schema import Instance, PlotSpec

_MOST_PANELS = 5
_UNDECIDED = "#777777"
_MARKERS = {(True, True): "o", (True, False): "^", (False, True): "v", (False, False): "x"}  # by who finishes
_MEANINGS = {
    "o": "both finish",
    "^": "a timeout: the true ratio is higher",
    "v": "a timeout: the true ratio is lower",
    "x": "both time out",
}


def wins_plot(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """A column for each pair of methods, one from `x` and one from `y`. By default the first meets each other one."""
    pairs = list(zip(spec.x, spec.y, strict=False)) or [(results.methods[0], other) for other in results.methods[1:]]
    pairs = [pair for pair in pairs if set(pair) <= set(results.methods)][:_MOST_PANELS]
    instances = [instance for instance in results.instances if results.classes(instance.id)]
    if not (pairs and instances):
        return None
    drawing, (maps, ratios) = new_figure(2, len(pairs), width=4.2, height=4.1)
    palette = colours(results.methods)
    for (one, other), by_size, by_period in zip(pairs, maps, ratios, strict=True):
        paint = {"faster": palette[one], "slower": palette[other], "level": _UNDECIDED, "open": _UNDECIDED}
        found: Counter[Standing] = Counter()
        for instance in instances:
            timings = results.timing(instance.id, one), results.timing(instance.id, other)
            found[result := outcome(*timings)] += 1
            _draw(by_size, by_period, instance, results.classes(instance.id), timings, paint[result])
        labels = [f"{literal(one)} wins", "level", f"{literal(other)} wins", "open"]
        keys = [_key("x" if kind == "open" else "o", paint[kind]) for kind in STANDINGS]
        labels = [f"{label}: {found[kind]}" for label, kind in zip(labels, STANDINGS, strict=True)]
        by_size.legend(keys, labels, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, fontsize="small")
        by_size.set(xlabel="translation classes", ylabel="onsets |A|", xscale="log", yscale="log")
        by_size.yaxis.set_major_formatter("{x:g}")
        by_size.yaxis.set_minor_formatter(lambda size, _: f"{size:g}" if str(size)[0] in "236" else "")
        by_period.axhspan(1 / CLEAR, CLEAR, color=_UNDECIDED, alpha=0.2, linewidth=0)
        ratio = f"{literal(results.measure.noun)}: {literal(other)} / {literal(one)}"
        by_period.set(xlabel="period n", ylabel=ratio, yscale="log")
    drawn = {line.get_marker() for axes in maps for line in axes.lines}
    marks = [marker for marker in _MEANINGS if marker in drawn]
    keys = [_key(marker, "black", hollow=marker != "o") for marker in marks]
    drawing.legend(keys, [_MEANINGS[marker] for marker in marks], loc="outside lower center", ncols=4, frameon=False)
    return drawing


def _draw(
    by_size: Axes, by_period: Axes, instance: Instance, classes: int, timings: tuple[Timing, Timing], colour: str
) -> None:
    one, other = timings
    if not (one.competes and other.competes and one.at_least and other.at_least):
        return
    marker = _MARKERS[bool(one.cost), bool(other.cost)]
    style: dict[str, Any] = {"color": colour, "mfc": colour if marker == "o" else "none", "ms": 5, "alpha": 0.85}
    mark = {"o": None, "x": "two timeouts"}.get(marker, "timeout")
    by_size.plot(classes, len(instance.rhythm), marker, gid=mark, **style)
    if marker != "x":
        by_period.plot(instance.n, other.at_least / one.at_least, marker, **style)


def _key(marker: str, colour: str, hollow: bool = False) -> Line2D:
    return Line2D([], [], linestyle="none", marker=marker, color=colour, markerfacecolor="none" if hollow else colour)

"""The plot `seeds`: how much of a method's time on an instance is the luck of its seed, and how much is noise."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from harness.analysis.checked_runs import CheckedRuns, Timing
from harness.reporting.plots.style import colours, literal, new_figure
from harness.spec.schema import PlotSpec

_MOST_INSTANCES = 40
_WIDTH_OF_AN_INSTANCE = 0.8


def seeds_plot(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """A dot for each seed, and a line through it over its repeats. The slowest instances are shown, in order."""
    methods = [method for method in spec.y or results.methods if method in results.methods]
    if not methods:
        return None
    names = [instance.id for instance in results.instances if instance.id in (spec.instances or [instance.id])]
    names = sorted(names, key=lambda name: results.timing(name, methods[0]).at_least)[-_MOST_INSTANCES:]
    figure, ((axes,),) = new_figure(width=max(7.5, 0.09 * len(names) * len(methods)), height=5.5)
    palette, share = colours(results.methods), _WIDTH_OF_AN_INSTANCE / len(methods)
    for number, method in enumerate(methods):
        for place, name in enumerate(names):
            left = place - _WIDTH_OF_AN_INSTANCE / 2 + number * share
            _draw(axes, results.timing(name, method), left, share, palette[method])
    if not axes.lines:
        return None
    for place in range(0, len(names), 2):
        axes.axvspan(place - 0.5, place + 0.5, color="black", alpha=0.04, linewidth=0)
    for method in methods:
        axes.plot([], [], "o", color=palette[method], label=literal(method))
    axes.set(yscale="log", ylabel=literal(results.measure.axis), xlim=(-0.5, len(names) - 0.5))
    axes.set_title("A dot is one seed", size="medium")
    axes.set_xticks(range(len(names)), map(literal, names), rotation=60, ha="right", rotation_mode="anchor")
    axes.grid(visible=False, axis="x")
    axes.legend(loc="upper left", fontsize="small")
    return figure


def _draw(axes: Axes, timing: Timing, left: float, width: float, colour: str) -> None:
    """All the seeds are drawn in three calls, as Matplotlib pays for each call far more than for each point."""
    seeds = list(timing.by_seed.values()) if timing.competes else []
    placed = [(left + width * (number + 1) / (len(seeds) + 1), own) for number, own in enumerate(seeds)]
    times = [(x, [own.reached(run) or 0 for run in own.finished]) for x, own in placed if len(own.finished) > 1]
    if times:
        xs, least, greatest = zip(*((x, min(own), max(own)) for x, own in times), strict=True)
        axes.vlines(xs, least, greatest, color=colour, linewidth=0.7, gid="repeats")
    for has_finished, marker, size, mark in (True, "o", 2.8, None), (False, "^", 5, "timeout of a seed"):
        if points := [(x, own.at_least) for x, own in placed if own.at_least and bool(own.cost) == has_finished]:
            axes.plot(*zip(*points, strict=True), marker, color=colour, markersize=size, gid=mark)

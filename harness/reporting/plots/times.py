"""Plots that compare whole runs: scatter, cactus, and time against the number of classes or of beats."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from harness.analysis.checked_runs import CheckedRuns, Timing
from harness.analysis.measures import TIME
from harness.analysis.printed import printed_time
from harness.reporting.plots.style import PUBLISHED, colours, literal, new_figure
from harness.spec.schema import PlotSpec

_MOST_PANELS, _MOST_PERIODS_NAMED = 4, 8
_TIMEOUT_MARKERS = {(False, False): "o", (True, False): ">", (False, True): "^", (True, True): "X"}


@dataclass(frozen=True)
class _Value:
    size: float
    exceeded: bool = False
    """The true value is greater: this is a time limit."""


def scatter(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """Time against time: a panel for each method of `x`, and one for the printed times of a `pairs` table."""
    across = [method for method in spec.x or results.methods[:1] if method in results.methods][:_MOST_PANELS]
    up = [method for method in spec.y or results.methods if method in results.methods and method not in across]
    if not (across and up):
        return None
    sides = [side for table in results.spec.tables or [] for row in table.rows for side in (row.As, row.Bs)]
    printed = [(_printed(side.fill_out), _printed(side.csa)) for side in sides if side.csa and results.measure is TIME]
    figure, (panels,) = new_figure(columns=len(across) + bool(printed), width=4.9, height=4.9)
    palette = colours(results.methods)
    for axes, base in zip(panels, across, strict=False):
        for method in up:
            times = [
                (_time(results.timing(i.id, base)), _time(results.timing(i.id, method))) for i in results.instances
            ]
            shown = sum(bool(x and y) for x, y in times)
            part = f" ({shown} of {len(times)})" if shown < len(times) else ""
            _points(axes, times, palette[method], literal(method) + part)
        axes.set(
            xlabel=f"{literal(base)}: {literal(results.measure.axis)}",
            ylabel=f"the other method: {literal(results.measure.axis)}",
            title=f"Measured against {literal(base)}",
        )
    if printed:
        _points(panels[-1], printed, PUBLISHED, "as printed")
        panels[-1].set(xlabel="time of Fill-Out (s)", ylabel="time of the CSA (s)", title="Printed in the paper")
    drawn = [axes for axes in panels if axes.collections]
    if not drawn:
        return None
    low = min(min(axes.dataLim.x0, axes.dataLim.y0) for axes in drawn) / 2
    high = max(max(axes.dataLim.x1, axes.dataLim.y1) for axes in drawn) * 2
    margin = max(1, 120 * low / high) ** 0.5  # within two decades, the labels of minor ticks collide
    low, high = low / margin, high * margin
    for axes in panels:
        axes.plot(
            [low, high], [low, high], color="black", linewidth=0.8, label=f"equal {literal(results.measure.noun)}"
        )
        axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high))
        axes.legend(fontsize="small")
    return figure


def cactus(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """How many instances each method solves within a given time each."""
    figure, ((axes,),) = new_figure()
    total, solved = len(results.instances), 0
    for method, colour in colours(results.methods).items():
        timings = [results.timing(instance.id, method) for instance in results.instances]
        times = sorted(timing.cost for timing in timings if timing.cost and timing.competes)
        timeouts = sum(timing.limit is not None for timing in timings)
        label = f"{literal(method)}: {len(times)} of {total}" + (f", {timeouts} > limit" if timeouts else "")
        if method in results.disqualified:
            label = f"{literal(method)}: WRONG, left out"
        elif doubted := sum(timing.is_unconfirmed for timing in timings):
            label += f", {doubted} unconfirmed"
        axes.plot(range(1, len(times) + 1), times, marker="o", markersize=4, color=colour, label=label)
        solved += len(times)
    if not solved:
        return None
    _limit_line(results, axes)
    axes.set(xlabel="instances solved", ylabel=f"{literal(results.measure.axis)} per instance", yscale="log")
    axes.set_xlim(0, total + 1)
    axes.locator_params(axis="x", integer=True)
    figure.legend(loc="outside right center", fontsize="small")
    return figure


def scaling(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """Time against the number of translation classes, for the instances that were listed."""
    figure, ((axes,),) = new_figure()
    sized = [
        (instance, _Value(run.translation_classes))
        for instance in results.instances
        if (run := results.best_run(instance.id)) and run.status == "ok" and run.task == "enumerate"
        if run.translation_classes
    ]
    if not sized:
        return None
    for method, colour in colours(results.methods).items():
        _points(axes, [(size, _time(results.timing(i.id, method))) for i, size in sized], colour, literal(method))
    for name in dict.fromkeys(name for one, _ in sized for name in one.published if results.measure is TIME):
        times = [(size, _printed(instance.published.get(name))) for instance, size in sized]
        _points(axes, times, PUBLISHED, f"published {literal(name)}\n(another machine)")
    _limit_line(results, axes)
    axes.set(xlabel="translation classes", ylabel=literal(results.measure.axis), xscale="log", yscale="log")
    figure.legend(loc="outside right center", fontsize="small")
    return figure


def by_period(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """Time against n."""
    figure, ((axes,),) = new_figure()
    for method, colour in colours(results.methods).items():
        times = [(_Value(instance.n), _time(results.timing(instance.id, method))) for instance in results.instances]
        _points(axes, times, colour, literal(method))
    if not axes.collections:
        return None
    _limit_line(results, axes)
    axes.set(xlabel="n, the number of beats", ylabel=literal(results.measure.axis), xscale="log", yscale="log")
    if len(periods := sorted({instance.n for instance in results.instances})) <= _MOST_PERIODS_NAMED:
        axes.set_xticks(periods, list(map(str, periods)))
        axes.set_xticks([], minor=True)
    figure.legend(loc="outside right center", fontsize="small")
    return figure


def _points(axes: Axes, pairs: Sequence[tuple[_Value | None, _Value | None]], colour: str, label: str) -> None:
    """Draw the points of a scatter plot.

    A timeout is a hollow mark at its limit, pointing the way that the true value lies.
    """
    for exceeded, marker in _TIMEOUT_MARKERS.items():
        chosen = [(x.size, y.size) for x, y in pairs if x and y and (x.exceeded, y.exceeded) == exceeded]
        if chosen:
            face, name = ("none", f"{label}, > limit") if any(exceeded) else (colour, label)
            xs, ys = zip(*chosen, strict=True)
            mark = ["printed" if colour == PUBLISHED else None, "timeout", "two timeouts"][sum(exceeded)]
            axes.scatter(
                xs, ys, s=28, marker=marker, facecolors=face, edgecolors=colour, alpha=0.85, label=name, gid=mark
            )


def _limit_line(results: CheckedRuns, axes: Axes) -> None:
    if results.measure is TIME and any(run.status == "timeout" for run in results.runs):
        limit = results.spec.timeout
        axes.axhline(limit, color="black", linestyle=":", linewidth=1, label=f"limit: {limit:g} s", gid="limit")


def _time(timing: Timing) -> _Value | None:
    if not timing.competes:
        return None
    return _Value(timing.cost) if timing.cost else _Value(timing.limit, True) if timing.limit else None


def _printed(text: str | None) -> _Value | None:
    cell = printed_time(text)
    return _Value(cell.value, bool(cell.bound)) if cell.value else None

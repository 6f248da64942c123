"""The ladders of a spec's table `ladders`, and how the printed times relate to our runs."""

from itertools import pairwise
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.ladders import PRINTED, Rung, finished_by_all, rungs_of
from harness.formats.cells import figure
from harness.reporting.plots.style import PUBLISHED, colours, literal, new_figure
from harness.spec.schema import PlotSpec

_OUTLIER = 5
"""A point is named if it is off the typical ratio by this factor."""


def ladders_plot(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    named = next((table.ladders for table in results.spec.tables or [] if table.ladders), {})
    rungs = rungs_of(results, named)
    if not (shared := finished_by_all(rungs)):
        return None
    drawing, ((steps, against_ours, against_nodes),) = new_figure(columns=3, width=5.2, height=4.8)
    palette = colours(results.methods) | {PRINTED: PUBLISHED}
    _steps(steps, rungs, shared, palette)
    for printed, lowest in pairwise(rungs):
        if printed.name == PRINTED != lowest.name:
            points = {name: (time, printed.times[name]) for name, time in lowest.times.items() if name in printed.times}
            _proportional(against_ours, points, palette[lowest.name], f"{printed.ladder}, against {lowest.name}", "×")
    against_ours.set(title="Printed against our lowest rung", xlabel="our time (s)", ylabel="printed time (s)")
    if rungs[0].name == PRINTED and (work := _work(results, named[rungs[0].ladder])):
        points = {name: (work[name] / 1e9, time) for name, time in rungs[0].times.items() if name in work}
        _proportional(against_nodes, points, PUBLISHED, rungs[0].ladder, " ns a step")
    against_nodes.set(
        title="Printed against our nodes", xlabel="nodes × n² × |A|, in billions", ylabel="printed time (s)"
    )
    return drawing


def _steps(axes: Axes, rungs: list[Rung], shared: list[str], palette: dict[str, str]) -> None:
    for place, rung in enumerate(rungs):
        axes.plot(
            [rung.times[name] for name in shared], [place] * len(shared), "|", color=palette[rung.name], alpha=0.6
        )
        axes.plot(rung.mean(shared), place, "D", color=palette[rung.name], mec="black")
        axes.annotate(f"{figure(rung.mean(shared))} s", (rung.mean(shared), place - 0.22), ha="center", size="small")
    axes.set_yticks(range(len(rungs)), [literal(f"{rung.ladder}: {rung.name}") for rung in rungs])
    axes.set(title=f"The {len(shared)} searches that all finish", xlabel="time (s)", xscale="log")
    axes.margins(x=0.12)
    axes.set_ylim(len(rungs) - 0.5, -0.7)


def _proportional(axes: Axes, points: dict[str, tuple[float, float]], colour: str, label: str, unit: str) -> None:
    """The points, the line of their median ratio, and the names of those far from it."""
    if not points:
        return
    ratio, xs = median(y / x for x, y in points.values()), sorted(x for x, _ in points.values())
    axes.plot(*zip(*points.values(), strict=True), "o", color=colour, markersize=4.5)
    line = [xs[0], xs[-1]], [ratio * xs[0], ratio * xs[-1]]
    axes.plot(*line, color=colour, linewidth=0.9, label=f"{literal(label)}: {figure(ratio)}{unit}")
    for name, (x, y) in points.items():
        if not 1 / _OUTLIER < y / x / ratio < _OUTLIER:
            axes.annotate(
                literal(name), (x, y), (4, 2), textcoords="offset points", size="small", color=colour, gid="outlier"
            )
    axes.set(xscale="log", yscale="log")
    axes.legend(fontsize="small", loc="lower right")


def _work(results: CheckedRuns, methods: list[str]) -> dict[str, float]:
    """For each instance, the steps of a search that scans n beats for each of n |A| entries at each node."""
    runs = [run for run in results.runs if run.method in methods and run.status == "ok"]
    return {run.instance: run.nodes * run.n**2 * len(run.rhythm.split()) for run in runs if run.nodes}

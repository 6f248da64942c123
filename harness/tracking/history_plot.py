"""The plot of a history: the time of each search against the commit, with its steps marked."""

from math import ceil

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from harness.analysis.checked_runs import figure
from harness.analysis.searches import Measured, Search
from harness.reporting.plots.style import colours, literal, new_figure
from harness.tracking.repository import Commit
from harness.tracking.steps import Series, Step
from harness.tracking.timeline import Timeline

_MOST_PANELS = 12
_MOST_LABELS = 24
_BAD, _GOOD, _GREY = "#b2182b", "#00704f", "#888888"
_MARKS = {"wrong": ("X", _BAD), "failed": ("X", _BAD), "unfinished": ("^", _GREY)}


def history_plot(timeline: Timeline, steps: list[Step]) -> Figure:
    """A panel for each instance. If there are too many, those with steps come first."""
    by_instance: dict[str, dict[Search, dict[Commit, Measured]]] = {}
    for search, series in timeline.series.items():
        by_instance.setdefault(list(series.values())[-1].instance, {})[search] = series
    stepped = {step.instance for step in steps}
    shown = sorted(by_instance, key=lambda name: name not in stepped)[:_MOST_PANELS]
    columns = 1 if len(shown) < 3 else 2
    drawing, grid = new_figure(ceil(len(shown) / columns), columns, width=9 if columns == 1 else 6.5, height=3.7)
    panels, palette = [axes for row in grid for axes in row], colours(sorted({s.method for s in timeline.series}))
    places = {commit.hash: place for place, commit in enumerate(timeline.commits)}
    for axes, name in zip(panels, [name for name in by_instance if name in shown], strict=False):
        for search, series in by_instance[name].items():
            own = [s for s in steps if (s.instance, s.method, s.seed) == (name, search.method, search.seed)]
            _draw_series(axes, series, places, palette[search.method])
            _mark_steps(axes, series, own, places)
        _frame(axes, name, timeline)
    for axes in panels[len(shown) :]:
        axes.remove()
    if len(shown) < len(by_instance):
        drawing.suptitle(f"{len(shown)} of the {len(by_instance)} instances; history.csv has all")
    _legend(drawing, palette, timeline, steps)
    return drawing


def _draw_series(axes: Axes, series: Series, places: dict[str, int], colour: str) -> None:
    """The median of each commit, and a bar from its fastest to its slowest repeat."""
    timed = {places[commit.hash]: one.timing for commit, one in series.items() if one.state == "finished"}
    axes.plot(list(timed), [timing.at_least for timing in timed.values()], "o-", color=colour, markersize=3.5, lw=1)
    for place, timing in timed.items():
        times = [run.wall_s or 0 for run in timing.finished]
        axes.vlines(place, min(times), max(times), color=colour, alpha=0.4, linewidth=1)
    for commit, one in series.items():
        if one.state in _MARKS and (one.state != "unfinished" or one.timing.limit):
            marker, paint = _MARKS[one.state]
            if one.timing.at_least:
                axes.plot(places[commit.hash], one.timing.at_least, marker, color=paint, markersize=8)
            else:  # it has no time, so it sits at the top
                axes.plot(places[commit.hash], 0.95, marker, color=paint, ms=8, transform=axes.get_xaxis_transform())


def _mark_steps(axes: Axes, series: Series, steps: list[Step], places: dict[str, int]) -> None:
    seconds = {commit.hash: one.timing.at_least for commit, one in series.items()}
    for step in steps:
        place = places[step.commit]
        if step.ratio:
            paint, ends = _BAD if step.ratio > 1 else _GOOD, (step.after, step.commit)
            axes.plot([places[end] for end in ends], [seconds[end] for end in ends], color=paint, lw=4, alpha=0.6)
            text = f"×{figure(step.ratio)}" if step.ratio > 1 else f"÷{figure(1 / step.ratio)}"
            axes.annotate(text, (place, seconds[step.commit]), (4, 5), textcoords="offset points", color=paint, size=9)
        elif step.kind == "counter" and seconds[step.commit]:
            axes.plot(place, seconds[step.commit], "s", color="black", markerfacecolor="none", markersize=9)
        elif step.kind != "counter":
            axes.axvline(place - 0.5, color=_BAD, linestyle="--", linewidth=1)


def _frame(axes: Axes, instance: str, timeline: Timeline) -> None:
    commits: list[Commit] = timeline.commits
    for commit in timeline.cannot_run:
        axes.axvspan(commits.index(commit) - 0.4, commits.index(commit) + 0.4, color=_GREY, alpha=0.25, linewidth=0)
    low, high = axes.dataLim.intervaly if axes.dataLim.y1 > 0 else (1, 1)
    axes.set(title=literal(instance), xlabel="commit", ylabel="time (s)", xlim=(-0.6, len(commits) - 0.2))
    axes.set(yscale="log", ylim=(low / 2, high * 2))  # any closer, and noise would look like a step
    labelled = range(0, len(commits), ceil(len(commits) / _MOST_LABELS))
    axes.set_xticks(labelled, [commits[place].short for place in labelled], rotation=60, ha="right", size="small")


def _legend(drawing: Figure, palette: dict[str, str], timeline: Timeline, steps: list[Step]) -> None:
    kinds = {step.kind for step in steps}
    measured = [one for series in timeline.series.values() for one in series.values()]
    keys = {literal(method): Line2D([], [], color=colour, marker="o", ms=4) for method, colour in palette.items()}
    for label, is_shown, style in [
        ("slower", "slower" in kinds, {"color": _BAD, "lw": 4, "alpha": 0.6}),
        ("faster", "faster" in kinds, {"color": _GOOD, "lw": 4, "alpha": 0.6}),
        ("answer or status changes", kinds & {"answer", "status"}, {"color": _BAD, "ls": "--", "lw": 1}),
        ("a counter changes", "counter" in kinds, {"color": "black", "marker": "s", "mfc": "none", "ls": ""}),
        ("wrong or failed", any(one.fault for one in measured), {"color": _BAD, "marker": "X", "ls": ""}),
        ("timeout", any(one.timing.limit for one in measured), {"color": _GREY, "marker": "^", "ls": ""}),
        ("cannot run", timeline.cannot_run, {"color": _GREY, "lw": 9, "alpha": 0.25}),
    ]:
        if is_shown:
            keys[label] = Line2D([], [], **style)  # type: ignore[arg-type]
    drawing.legend(keys.values(), keys, loc="outside lower center", ncols=min(len(keys), 5), frameon=False)

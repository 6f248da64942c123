"""The plot of a history: the cost of each search against the commit, with its steps marked."""

import textwrap
from collections.abc import Sequence
from math import ceil

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from harness.analysis import costs
from harness.analysis.measures import INSTRUCTIONS, TIME, Measure
from harness.analysis.searches import Measured, Search
from harness.analysis.verdicts import factor
from harness.reporting.plots.style import colours, literal, new_figure
from harness.tracking.steps import Checked, Step
from harness.tracking.timeline import Series, Timeline

_MOST_PANELS = 12
_MOST_LABELS = 24
_BAD, _GOOD, _GREY = "#b2182b", "#00704f", "#888888"
_MARKS = {"wrong": ("X", _BAD), "failed": ("X", _BAD), "unfinished": ("^", _GREY)}


def history_plot(
    timeline: Timeline, steps: list[Step], checked: list[Checked], measures: Sequence[Measure], finding: str
) -> Figure:
    """A panel for each instance and measure. If there are too many, those with steps come first."""
    by_instance: dict[str, dict[Search, Series]] = {}
    for search, timings in timeline.series.items():
        by_instance.setdefault(list(timings.values())[-1].instance, {})[search] = timings
    stepped, every = {step.instance for step in steps}, [(name, one) for name in by_instance for one in measures]
    shown = sorted(every, key=lambda panel: panel[0] not in stepped)[:_MOST_PANELS]
    columns = 1 if len(shown) < 4 else 2
    rows = ceil(len(shown) / columns)
    drawing, grid = new_figure(rows, columns, width=9 if columns == 1 else 6.5, height=2.8 + 2.2 / rows)
    panels, palette = [axes for row in grid for axes in row], colours(sorted({s.method for s in timeline.series}))
    places = {commit.hash: place for place, commit in enumerate(timeline.commits)}
    for number, (name, measure) in enumerate(panel for panel in every if panel in shown):
        axes = panels[number]
        for search, series in by_instance[name].items():
            _draw_series(axes, measure, series, places, palette[search.method])
            own = [s for s in steps if (s.instance, s.method, s.seed) == (name, search.method, search.seed)]
            _mark_outcomes(axes, measure, series, own, places)
            _draw_duels(axes, [c for c in checked if (c.judged.search, c.judged.measure) == (search, measure)], places)
        _scale(axes, measure)
        _frame(axes, name, timeline, has_subjects=number >= len(shown) - columns)
    for axes in panels[len(shown) :]:
        axes.remove()
    if len(shown) < len(every):
        finding += f". {len(shown)} of {len(every)} panels are shown; history.csv has all"
    lines = textwrap.wrap(finding, 85 if columns == 1 else 125, max_lines=3)
    drawing.suptitle("\n".join(literal(line, longest=200) for line in lines), weight="bold", size=11)
    _legend(drawing, palette, timeline, steps, checked)
    return drawing


def _level(measure: Measure, one: Measured) -> float:
    return one.timing.at_least if measure is TIME else costs.level_of(measure, one.timing) or 0


def _draw_series(axes: Axes, measure: Measure, series: Series, places: dict[str, int], colour: str) -> None:
    """The median of each commit, and a bar from its least to its greatest repeat."""
    measured = {places[c.hash]: one for c, one in series.items() if one.state == "finished" and _level(measure, one)}
    axes.plot(list(measured), [_level(measure, one) for one in measured.values()], "o-", color=colour, ms=3.5, lw=1)
    for place, one in measured.items():
        values = costs.values_of(measure, one.timing)
        axes.vlines(place, min(values), max(values), color=colour, alpha=0.4, linewidth=1)
    for commit, one in series.items():
        if one.state in _MARKS and (one.state != "unfinished" or one.timing.limit):
            marker, paint = _MARKS[one.state]
            if level := _level(measure, one):
                axes.plot(places[commit.hash], level, marker, color=paint, markersize=8)
            else:  # it has no figure, so it sits at the top
                axes.plot(places[commit.hash], 0.95, marker, color=paint, ms=8, transform=axes.get_xaxis_transform())


def _mark_outcomes(axes: Axes, measure: Measure, series: Series, steps: list[Step], places: dict[str, int]) -> None:
    levels = {commit.hash: _level(measure, one) for commit, one in series.items()}
    for step in steps:
        place, paint = places[step.commit], _GOOD if step.outcome == "fixed" else _BAD
        if step.kind == "counter" and levels[step.commit]:
            axes.plot(place, levels[step.commit], "s", color="black", markerfacecolor="none", markersize=9)
        elif step.kind in ("answer", "status"):
            axes.axvline(place - 0.5, color=paint, linestyle="--", linewidth=1)
            axes.text(place - 0.45, 0.04, step.outcome, color=paint, size=9, transform=axes.get_xaxis_transform())


def _draw_duels(axes: Axes, checked: list[Checked], places: dict[str, int]) -> None:
    """Each with the two costs that it has measured itself, so that its label is the slope of its line."""
    for one in checked:
        if not one.is_confirmed and not one.is_rise:
            continue
        ends, ratio = [places[one.before.hash], places[one.after.hash]], one.step.ratio or 1
        paint = (_BAD if one.is_rise else _GOOD) if one.is_confirmed else _GREY
        sign, size = ("×", ratio) if one.is_rise else ("÷", 1 / ratio)
        remark = "" if one.is_confirmed else ", cannot tell" if one.is_open else ", refuted"
        axes.plot(ends, one.levels, "D-", color=paint, lw=3 if one.is_confirmed else 1.5, ms=4, alpha=0.7)
        label, where = sign + factor(size, one.judged.measure) + remark, (sum(ends) / 2, max(one.levels))
        axes.annotate(label, where, (0, 6), textcoords="offset points", ha="center", color=paint, size=9)


def _scale(axes: Axes, measure: Measure) -> None:
    low, high = axes.dataLim.intervaly if axes.dataLim.y1 > 0 else (1, 1)
    room = max(measure.ratio**2, (high / low) ** 0.2)  # any closer, and noise would look like a step
    axes.set(yscale="log", ylim=(low / room, high * room))
    by_factors = LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,))
    axes.yaxis.set_major_locator(by_factors if high / low * room**2 > 8 else MaxNLocator(6))
    axes.yaxis.set_minor_locator(NullLocator())
    unit, name = (1e6, "millions") if measure is INSTRUCTIONS else (1, measure.unit)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value / unit:,.9f}".rstrip("0").rstrip(".")))
    axes.set_ylabel(f"{measure.name} ({name})")


def _frame(axes: Axes, instance: str, timeline: Timeline, has_subjects: bool) -> None:
    commits = timeline.commits
    for commit in timeline.cannot_run:
        axes.axvspan(commits.index(commit) - 0.4, commits.index(commit) + 0.4, color=_GREY, alpha=0.25, linewidth=0)
    axes.set(title=literal(instance), xlim=(-0.6, len(commits) - 0.4))
    labelled = range(0, len(commits), ceil(len(commits) / _MOST_LABELS))
    shortened = [c.subject if len(c.subject) <= 28 else f"{c.subject[:27]}…" for c in commits]
    labels = [literal(f"{shortened[p]}  {commits[p].short}") if has_subjects else "" for p in labelled]
    axes.set_xticks(labelled, labels, rotation=40, ha="right", rotation_mode="anchor", size="small")


def _legend(
    drawing: Figure, palette: dict[str, str], timeline: Timeline, steps: list[Step], checked: list[Checked]
) -> None:
    kinds = {step.kind for step in steps}
    measured = [one for series in timeline.series.values() for one in series.values()]
    keys = {literal(method): Line2D([], [], color=colour, marker="o", ms=4) for method, colour in palette.items()}
    for label, is_shown, style in [
        ("a rise, measured again", "slower" in kinds, {"color": _BAD, "lw": 3, "alpha": 0.7}),
        ("a fall, measured again", "faster" in kinds, {"color": _GOOD, "lw": 3, "alpha": 0.7}),
        ("not confirmed", any(c.is_rise and not c.is_confirmed for c in checked), {"color": _GREY, "marker": "D"}),
        ("answer or status changes", kinds & {"answer", "status"}, {"color": _BAD, "ls": "--", "lw": 1}),
        ("a counter changes", "counter" in kinds, {"color": "black", "marker": "s", "mfc": "none", "ls": ""}),
        ("wrong or failed", any(one.fault for one in measured), {"color": _BAD, "marker": "X", "ls": ""}),
        ("timeout", any(one.timing.limit for one in measured), {"color": _GREY, "marker": "^", "ls": ""}),
        ("cannot run", timeline.cannot_run, {"color": _GREY, "lw": 9, "alpha": 0.25}),
    ]:
        if is_shown:
            keys[label] = Line2D([], [], **style)  # type: ignore[arg-type]
    drawing.legend(keys.values(), keys, loc="outside lower center", ncols=min(len(keys), 4), frameon=False)

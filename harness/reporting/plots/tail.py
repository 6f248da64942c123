"""The paper's Figure 1, with its controls: the time and the search effort of each solve."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.growth import Tail, tails
from harness.analysis.laws import predictions
from harness.reporting.plots.style import colours, literal, new_figure
from harness.spec.schema import PlotSpec

_MOST_INSTANCES = 4
_LAWS: list[tuple[LineStyleType, str]] = [("-", "a line"), ("-.", "an exponential")]


def tail(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """Plot the solves, with a row of panels for each instance: the named ones, or those with the most solves."""
    found = [one for one in tails(results) if one.method not in results.disqualified]
    longest = sorted(found, key=lambda t: -len(t.seconds))
    names = spec.instances or list(dict.fromkeys(t.instance for t in longest))[:_MOST_INSTANCES]
    shown = [i for i in results.instances if i.id in names and any(t.instance == i.id for t in found)]
    if not shown:
        return None
    drawing, rows = new_figure(len(shown), 3, width=4.7, height=4.3)
    palette = colours(results.methods)
    for instance, (times, efforts, totals) in zip(shown, rows, strict=True):
        own = [t for t in found if t.instance == instance.id]
        for sequence in own:
            _each_solve(sequence, palette[sequence.method], times, efforts)
            _so_far(sequence, palette[sequence.method], totals)
        if fitted := next((one for one in own if one.can_be_fitted), None):
            _fits(fitted, times)
        for method in results.methods:
            timing = results.timing(instance.id, method)
            if timing.cost and timing.competes and all(t.method != method for t in own):
                label = f"{literal(method)}, all classes"
                totals.axhline(timing.cost, color=palette[method], linestyle=":", label=label, gid="no solves")
        onsets = ", ".join(map(str, instance.rhythm))
        name = literal(instance.id) + (f": {{{onsets}}}" if len(onsets) + len(instance.id) < 44 else "")
        times.set(title=f"{name} in Z_{instance.n}", xlabel="solve", ylabel="the solver's own time (s)", yscale="log")
        efforts.set(title="Search effort", xlabel="solve", ylabel="conflicts, or simplex iterations of a MIP solver")
        efforts.set_yscale("symlog", linthresh=1)
        efforts.set_ylim(bottom=-0.3)
        totals.set(
            title="The whole run, with making the cuts",
            xlabel=f"{instance.up_to or results.spec.up_to} classes found",
            ylabel="time so far (s)",
            yscale="log",
        )
        for axes in (times, efforts, totals):
            axes.title.set_fontsize("medium")
            axes.locator_params(axis="x", integer=True)
    _legend(drawing, rows, [one for one in found if one.instance in names])
    return drawing


def _each_solve(sequence: Tail, colour: str, times: Axes, efforts: Axes) -> None:
    solves = sequence.solves
    found = solves.index[solves.cuts_added > 0]
    for axes, values in (times, solves.solve_s), (efforts, solves.conflicts.fillna(solves.simplex_iterations)):
        axes.plot(values, ".", color=colour, markersize=3.5, gid=None if sequence.is_one_loop else "parts")
        after_the_last = values[values.index > (found[-1] if len(found) else 0)]
        end = values.iloc[-1] if sequence.proof is None else after_the_last.sum(min_count=1)
        axes.plot(values.index[-1], end, _end_marker(sequence), markersize=10, color=colour, mec="black", mew=0.6)
    if len(loading := solves.loading_s.dropna()):
        times.plot(loading, "--", color=colour, linewidth=0.9, gid="loading")


def _fits(sequence: Tail, times: Axes) -> None:
    """Both laws, fitted on the solves up to the dot. They do not widen the axes."""
    numbers, half = range(1, len(sequence.seconds) + 1), len(sequence.seconds) // 2
    for prediction, (style, law) in zip(predictions(sequence), _LAWS, strict=True):
        label = f"{law}, fitted to {literal(sequence.method)} up to the dot"
        line = Line2D(numbers, prediction.curve, color="black", linestyle=style, linewidth=1, label=label)
        line.set(marker="o", markersize=3.5, markevery=[half - 1], gid="fits")
        times.add_artist(line)


def _so_far(sequence: Tail, colour: str, totals: Axes) -> None:
    """Draw the time so far against the classes found.

    The line rises at its end by the solves that follow the last class.
    """
    solves = sequence.solves
    classes, elapsed = (solves.cuts_added > 0).cumsum().to_numpy(), solves.seconds.cumsum().to_numpy()
    totals.plot(classes, elapsed, color=colour, label=literal(sequence.method))
    totals.plot(classes[-1], elapsed[-1], _end_marker(sequence), markersize=10, color=colour, mec="black", mew=0.6)


def _end_marker(sequence: Tail) -> str:
    return "X" if sequence.proof is None else "*"


def _legend(drawing: Figure, rows: list[list[Axes]], drawn: list[Tail]) -> None:
    """It names the marks that are there, and no others."""
    keys = rows[0][-1]
    if any(one.proof is not None for one in drawn):
        label = "all the solves after the last class, added up"
        keys.plot([], [], "*", color="white", mec="black", markersize=10, label=label, gid="proof")
    if any(one.proof is None for one in drawn):
        keys.plot([], [], "X", color="white", mec="black", markersize=9, label="cut short by a limit", gid="cut short")
    if any(one.solves.loading_s.notna().any() for one in drawn):
        keys.plot([], [], "--", color="black", linewidth=0.9, label="loading or presolve, in its method's colour")
    handles = [
        line for times, _, totals in rows for axes in (totals, times) for line in axes.get_legend_handles_labels()[0]
    ]
    entries = {line.get_label(): line for line in handles}
    drawing.legend(entries.values(), map(str, entries), loc="outside lower center", ncols=4, frameon=False)

"""Dolan and Moré's performance profile."""

from math import inf

from matplotlib.figure import Figure

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.scores import times_by_method, virtual_best
from harness.reporting.plots.style import colours, literal, new_figure
from harness.spec.schema import PlotSpec


def profile(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """For each factor, the share of the instances that a method solves within that factor of the fastest."""
    times = times_by_method(results)
    best = virtual_best(times)
    ratios = {
        method: sorted(time / least for time, least in zip(own, best, strict=True) if time < inf and least)
        for method, own in times.items()
    }
    if not any(ratios.values()):
        return None
    figure, ((axes,),) = new_figure()
    end, palette = 2 * max(own[-1] for own in ratios.values() if own), colours(results.methods)
    for method, own in ratios.items():
        shares = [solved / len(best) for solved in (*range(len(own) + 1), len(own))]
        axes.step([1, *own, end], shares, where="post", color=palette[method], label=literal(method))
    axes.set(xscale="log", xlim=(1, end), ylim=(0, 1.02))
    axes.set(xlabel=f"{literal(results.measure.noun)} over the least of any method", ylabel="share of the instances")
    figure.legend(loc="outside right center", fontsize="small")
    return figure

"""The plot of the number of Vuza canons."""

import math

from matplotlib.figure import Figure

from harness.analysis.census import censuses
from harness.analysis.checked_runs import CheckedRuns
from harness.reporting.plots.style import new_figure
from harness.spec.schema import PlotSpec
from vuza.algebra.arithmetic import primes

_BY_PRIMES = {2: ("#0072b2", "o"), 3: ("#e69f00", "s"), 4: ("#009e73", "^")}


def canons_plot(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """Plot the number of canons against n. The counts outgrow floating point, so their logarithms are plotted."""
    points = [(census.n, math.log10(census.canons)) for census in censuses(results) if census.canons]
    if not points:
        return None
    drawing, ((axes,),) = new_figure(width=8.5)
    for count, (colour, marker) in _BY_PRIMES.items():
        if own := [point for point in points if min(len(primes(point[0])), max(_BY_PRIMES)) == count]:
            label = f"{count} prime factors" + (" or more" if count == max(_BY_PRIMES) else "")
            periods, heights = zip(*own, strict=True)
            axes.scatter(periods, heights, s=22, color=colour, marker=marker, label=label)
    axes.yaxis.set_major_formatter(lambda exponent, _: f"$10^{{{exponent:g}}}$")
    axes.locator_params(integer=True)
    axes.set(xlabel="period n", ylabel="Vuza canons, up to translation", ylim=(0, None))
    axes.legend(loc="upper left", fontsize="small", title="n has", title_fontsize="small")
    return drawing

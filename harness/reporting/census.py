"""The census that a folder holds: by period, by split, and as a plot."""

import math
from collections import defaultdict

from matplotlib.figure import Figure

from harness.formats.table import Table
from harness.reporting.census_tables import CANON_NOTE, by_split, split_text
from harness.reporting.checked_runs import CheckedRuns, figure
from harness.reporting.style import new_figure
from harness.spec.schema import PlotSpec, TableSpec
from vuza import Census
from vuza.algebra.arithmetic import primes
from vuza.census.families import canons_among
from vuza.census.splits import splits_of

_BY_PRIMES = {2: ("#0072b2", "o"), 3: ("#e69f00", "s"), 4: ("#009e73", "^")}


def censuses(results: CheckedRuns) -> list[Census]:
    """A census for each period of the spec. A split is open unless a run has finished it, and no other disputes it."""
    spec = results.spec
    keys = {(run.n, run.split): run.key for run in results.runs if run.status == "ok" and run.check != "mismatch"}
    families = defaultdict(list)
    for row in results.stored.details.families:
        families[row.key].append(row.family)
    found = []
    for n in sorted({instance.n for instance in spec.instances if (instance.task or spec.task) == "census"}):
        runs = {side: keys.get((n, str(side))) for side in splits_of(n)}
        settled = tuple(family for key in runs.values() if key for family in families[key])
        found.append(Census(n, settled, tuple((side.S, side.other.S) for side, key in runs.items() if not key)))
    return found


def periods_table(results: CheckedRuns, spec: TableSpec) -> Table:
    seconds: dict[int, float] = defaultdict(float)
    for run in results.runs:
        seconds[run.n] += (run.wall_s or 0) * (run.task == "census" and run.repeat == 1)
    found, rows = censuses(results), []
    for census in found:
        totals = [len(census.families), census.rhythms, census.canons] if census.complete else ["", "", ""]
        rows.append([str(census.n), str(len(census.open_splits)), figure(seconds[census.n]), *map(str, totals)])
    notes = ["Rhythms are counted up to translation. A period with open splits has no totals.", CANON_NOTE]
    by_basis = defaultdict(list)
    for census in found:
        by_basis[census.rests_on].append(str(census.n))
    usual = max(by_basis, key=lambda basis: len(by_basis[basis]), default=None)
    for basis, periods in sorted(by_basis.items(), key=lambda item: item[0] == usual):
        others = "For the other periods, that" if len(by_basis) > 1 else "That"
        scope = others if basis == usual else f"For n = {', '.join(periods)}, that"
        notes.append(f"{scope} none is missing rests on {basis}.")
    for census in found:
        if 0 < len(census.open_splits) < len(splits_of(census.n)):
            notes.append(f"Open in Z_{census.n}: {', '.join(map(split_text, census.open_splits))}.")
    header = ["n", "open splits", "seconds", "families", "rhythms", "canons"]
    return Table("The Vuza canons of each period", header, rows, notes)


def splits_table(results: CheckedRuns) -> Table:
    """The totals of each finished split that has canons."""
    rows = []
    for census in censuses(results):
        for a, b in by_split(census):
            cells = [census.n, *(" ".join(map(str, side[0].S)) for side in (a, b)), a[0].size, b[0].size]
            classes = [[family.translation_classes for family in side] for side in (a, b)]
            cells += [*map(sum, classes), canons_among(a + b), *(" ".join(map(str, side)) for side in classes)]
            rows.append(list(map(str, cells)))
    header = ["n", "S_A", "S_B", "size_A", "size_B", "As", "Bs", "canons", "A_families", "B_families"]
    return Table("The Vuza canons of each split", header, rows)


def canons_plot(results: CheckedRuns, spec: PlotSpec) -> Figure | None:
    """Plot the number of canons against n. The counts outgrow floating point, so their logarithms are plotted."""
    points = [(census.n, math.log10(census.canons)) for census in censuses(results) if census.canons]
    if not points:
        return None
    drawing, ((axes,),) = new_figure(width=8.5)
    for count, (colour, marker) in _BY_PRIMES.items():
        if own := [point for point in points if min(len(primes(point[0])), max(_BY_PRIMES)) == count]:
            label = f"{count} prime factors" + " or more" * (count == max(_BY_PRIMES))
            periods, heights = zip(*own, strict=True)
            axes.scatter(periods, heights, s=22, color=colour, marker=marker, label=label)
    axes.yaxis.set_major_formatter(lambda exponent, _: f"$10^{{{exponent:g}}}$")
    axes.locator_params(integer=True)
    axes.set(xlabel="period n", ylabel="Vuza canons, up to translation", ylim=(0, None))
    axes.legend(loc="upper left", fontsize="small", title="n has", title_fontsize="small")
    return drawing

"""Tables of the census that a folder holds: by period, and by split."""

from collections import defaultdict

from harness.analysis.census import censuses
from harness.analysis.checked_runs import CheckedRuns
from harness.formats.table import Table
from harness.reporting.tables.census import CANON_NOTE, by_split, split_text
from harness.spec.schema import TableSpec
from vuza.census.families import canons_among
from vuza.census.splits import splits_of


def periods_table(results: CheckedRuns, spec: TableSpec) -> Table:
    seconds: dict[int, float] = defaultdict(float)
    for run in results.runs:
        seconds[run.n] += (run.wall_s or 0) * (run.task == "census" and run.repeat == 1)
    found, rows = censuses(results), []
    for census in found:
        totals = [len(census.families), census.rhythms, census.canons] if census.complete else [None] * 3
        rows.append([census.n, len(census.open_splits), seconds[census.n], *totals])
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

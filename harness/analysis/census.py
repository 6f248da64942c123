"""The census that a folder of results holds."""

from collections import defaultdict

from harness.analysis.checked_runs import CheckedRuns
from vuza import Census
from vuza.census.splits import splits_of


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

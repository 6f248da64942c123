"""The table `scores`: solved instances, PAR-2 and the shifted geometric mean."""

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.scores import SHIFT_SECONDS, VIRTUAL_BEST, score, times_by_method, virtual_best
from harness.formats.table import Table
from harness.spec.schema import TableSpec

_HEADER = ["method", "solved", "par2", "shifted_geomean"]


def scores(results: CheckedRuns, spec: TableSpec) -> Table:
    times, limit = times_by_method(results), results.spec.timeout
    if not times:
        return Table("Scores", _HEADER, [])
    found, best = [score(own, limit) for own in times.values()], virtual_best(times)
    named = zip([*times, VIRTUAL_BEST], [*found, score(best, limit)], strict=True)
    rows = [[name, str(one.solved), f"{one.par2:.6f}", f"{one.shifted_geomean:.6f}"] for name, one in named]
    costs = [(-one.solved, one.par2, one.shifted_geomean) for one in found]
    least = [min(column) for column in zip(*costs, strict=True)]
    bold = {(row, 1 + column) for row, own in enumerate(costs) for column in range(3) if own[column] == least[column]}
    notes = [
        f"Over the {len(best)} instances that every method has run, in seconds. A time is the median over the seeds of "
        "the median over the repeats, in which a run that did not finish is the slowest. An instance is solved if "
        "that time is finite and no run of it is wrong.",
        f"par2 is the mean time, with an unsolved instance at twice the limit of {limit:g} s. shifted_geomean is the "
        f"geometric mean of the times plus {SHIFT_SECONDS} s, less {SHIFT_SECONDS} s, with an unsolved instance at the "
        "limit. The virtual best takes the fastest method on each instance.",
    ]
    return Table("Scores", _HEADER, rows, notes, best=frozenset(bold))

"""The table `scores`: solved instances, PAR-2 and the shifted geometric mean."""

from collections import Counter
from dataclasses import replace

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.scores import SHIFT_SECONDS, VIRTUAL_BEST, score, times_by_method, virtual_best
from harness.formats.cells import Cell, Content
from harness.formats.table import Table
from harness.spec.schema import TableSpec

_HEADER = ["method", "solved", "par2", "shifted_geomean"]


def scores(results: CheckedRuns, spec: TableSpec) -> Table:
    times, limit = times_by_method(results), results.spec.timeout
    if not times:
        return Table("Scores", _HEADER, [])
    found, best = [score(own, limit) for own in times.values()], virtual_best(times)
    named = zip([*times, VIRTUAL_BEST], [*found, score(best, limit)], strict=True)
    costs = {row: (-one.solved, one.par2, one.shifted_geomean) for row, one in enumerate(found) if one.solved}
    least = [min(column) for column in zip(*costs.values(), strict=True)]
    rows: list[list[Content]] = []
    for row, (name, one) in enumerate(named):
        is_best = [row in costs and costs[row][column] == least[column] for column in range(3)]
        par2, mean = (Cell(value, style="{:.6f}".format) for value in (one.par2, one.shifted_geomean))
        rows.append(
            [name, *(replace(c, is_best=b) for c, b in zip((Cell(one.solved), par2, mean), is_best, strict=True))]
        )
    notes = [
        f"Over the {len(best)} instances that every method has run, in seconds. A time is the median over the seeds of "
        "the median over the repeats, in which a run that did not finish is the slowest. An instance is solved if "
        "that time is finite and no run of it is wrong.",
        f"par2 is the mean time, with an unsolved instance at twice the limit of {limit:g} s. shifted_geomean is the "
        f"geometric mean of the times plus {SHIFT_SECONDS} s, less {SHIFT_SECONDS} s, with an unsolved instance at the "
        "limit. The virtual best takes the fastest method on each instance.",
    ]
    checks = [*(_check_of(results, method) for method in times), Cell()]
    if not any(check.remark for check in checks):
        return Table("Scores", _HEADER, rows, notes)
    return Table("Scores", [*_HEADER, "check"], [[*row, check] for row, check in zip(rows, checks, strict=True)], notes)


def _check_of(results: CheckedRuns, method: str) -> Cell:
    if method in results.disqualified:
        return Cell(remark="WRONG", is_wrong=True)
    marks = Counter(results.timing(instance.id, method).mark for instance in results.instances)
    return Cell(remark=", ".join(f"{mark} on {count}" for mark, count in marks.items() if mark))

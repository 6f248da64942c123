"""Ladders: implementations of one algorithm from the plainest to the best, beside the times that a paper printed."""

from dataclasses import dataclass
from statistics import geometric_mean

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.printed import printed_seconds

PRINTED = "as printed"


@dataclass(frozen=True)
class Rung:
    ladder: str
    name: str
    """A method, or PRINTED."""
    times: dict[str, float]
    """On each instance that it finished."""

    def mean(self, instances: list[str]) -> float:
        return geometric_mean(self.times[name] for name in instances)


def rungs_of(results: CheckedRuns, ladders: dict[str, list[str]]) -> list[Rung]:
    """For each ladder, the published column of its name and then its methods, as far as they have any time."""
    rungs = []
    for ladder, methods in ladders.items():
        printed = {one.id: printed_seconds(one.published.get(ladder)) for one in results.instances}
        rungs.append(Rung(ladder, PRINTED, {name: time for name, time in printed.items() if time}))
        for method in methods:
            timings = {one.id: results.timing(one.id, method) for one in results.instances}
            rungs.append(Rung(ladder, method, {k: t.cost for k, t in timings.items() if t.cost and t.competes}))
    return [rung for rung in rungs if rung.times]


def finished_by_all(rungs: list[Rung]) -> list[str]:
    return [name for name in rungs[0].times if all(name in rung.times for rung in rungs)] if rungs else []

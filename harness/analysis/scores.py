"""The figures by which papers rank solvers over many instances."""

from dataclasses import dataclass
from math import exp, inf, log
from statistics import fmean

from harness.analysis.checked_runs import CheckedRuns, Timing

VIRTUAL_BEST = "virtual best"
SHIFT_SECONDS = 1
_COULD_NOT_RUN = ("", "unavailable")


@dataclass(frozen=True)
class Score:
    solved: int
    par2: float
    shifted_geomean: float


def times_by_method(results: CheckedRuns) -> dict[str, list[float]]:
    """Each method's time on each instance that all have run, which is infinite if it is unsolved.

    A method that was available for no instance is left out.
    """
    timings = {m: [results.timing(instance.id, m) for instance in results.instances] for m in results.methods}
    timings = {m: own for m, own in timings.items() if any(t.cost or t.failure not in _COULD_NOT_RUN for t in own)}
    shared = [place for place in range(len(results.instances)) if all(own[place].runs for own in timings.values())]
    return {method: [_time(own[place]) for place in shared] for method, own in timings.items()} if shared else {}


def virtual_best(times: dict[str, list[float]]) -> list[float]:
    return [min(of_instance) for of_instance in zip(*times.values(), strict=True)]


def score(times: list[float], limit: float) -> Score:
    """PAR-2 counts an unsolved instance at twice the limit, and the shifted geometric mean counts it at the limit.

    >>> score([3, inf], limit=8)
    Score(solved=1, par2=9.5, shifted_geomean=5.0)
    """
    logs = [log((time if time < inf else limit) + SHIFT_SECONDS) for time in times]
    penalised = [time if time < inf else 2 * limit for time in times]
    return Score(sum(time < inf for time in times), fmean(penalised), round(exp(fmean(logs)) - SHIFT_SECONDS, 12))


def _time(timing: Timing) -> float:
    return timing.cost if timing.competes and timing.cost is not None else inf

"""The table `versus`: one method against each of its rivals, as a paper would print it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.faster import WIN_NOTE, Standing, outcome
from harness.analysis.ratios import Interval, interval_of
from harness.formats.cells import Cell, Content, figure, span
from harness.formats.table import Table
from harness.spec.schema import TableSpec

_HEADER = ["against", "instances", "timeouts", "ratio", "low", "high", "p", "wins", "level", "losses"]
_NOTES = [
    "The ratio is the rival's cost over the method's, as a geometric mean over the instances; above 1 the method is "
    "the better. Low and high are Student's 95% interval of that mean, which takes the instances for a sample. p is of "
    "Wilcoxon's signed-rank test, two-sided, on the logarithms of the ratios, with no correction for several rivals.",
    "If one of the two times out on an instance, it counts with what it had used by then, and so too well. Such "
    "instances are the timeouts. An instance is left out if neither finishes, one fails or is wrong, or a cost is 0.",
    WIN_NOTE,
]


@dataclass(frozen=True)
class _Contest:
    instances: int
    timeouts: int
    ratio: float
    interval: Interval | None
    p: float
    standings: Counter[Standing]


def versus(results: CheckedRuns, spec: TableSpec) -> Table:
    rows: list[list[Content]] = []
    for rival, found in _contests(results, spec).items():
        if found is None:
            rows.append([rival, 0, *[None] * (len(_HEADER) - 2)])
            continue
        standings, p = found.standings, Cell(found.p, style="{:.2g}".format)
        tally = [standings["faster"], standings["level"] + standings["open"], standings["slower"]]
        rows.append([rival, found.instances, found.timeouts, found.ratio, *(found.interval or [None, None]), p, *tally])
    return Table(f"{spec.method or results.methods[0]} against its rivals", _HEADER, rows, _NOTES)


def versus_in_words(results: CheckedRuns, spec: TableSpec) -> list[str]:
    ours, sentences = spec.method or results.methods[0], []
    for rival, found in _contests(results, spec).items():
        if found is not None:
            interval = f"95% interval {span(found.interval)}, " if found.interval else ""
            limits = f", counting {found.timeouts} timeouts at what they had used" if found.timeouts else ""
            sentences.append(
                f"{rival} needs {figure(found.ratio)} times the {results.measure.noun} of {ours} ({interval}p = "
                f"{found.p:.2g}){limits}. {ours} wins {found.standings['faster']} of {found.instances} instances, and "
                f"loses {found.standings['slower']}."
            )
    return sentences


def _contests(results: CheckedRuns, spec: TableSpec) -> dict[str, _Contest | None]:
    """None for a rival with which no instance can be compared."""
    ours = spec.method or results.methods[0]
    rivals = [name for name in spec.against or results.methods if name != ours and name in results.methods]
    return {rival: _contest(results, ours, rival) for rival in rivals} if ours in results.methods else {}


def _contest(results: CheckedRuns, ours: str, rival: str) -> _Contest | None:
    from scipy.stats import wilcoxon  # slow to load

    pairs = [(results.timing(one.id, ours), results.timing(one.id, rival)) for one in results.instances]
    pairs = [(a, b) for a, b in pairs if a.competes and b.competes and a.at_least and b.at_least and (a.cost or b.cost)]
    if not pairs:
        return None
    logs = np.log([b.at_least / a.at_least for a, b in pairs])
    p = float(wilcoxon(logs).pvalue) if logs.any() else 1.0
    timeouts, standings = sum(not (a.cost and b.cost) for a, b in pairs), Counter(outcome(a, b) for a, b in pairs)
    return _Contest(len(pairs), timeouts, float(np.exp(logs.mean())), interval_of(logs), p, standings)

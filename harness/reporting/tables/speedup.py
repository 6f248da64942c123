"""The table `speedup`: how many times as fast one method is as each of the others."""

from collections import Counter
from dataclasses import replace
from math import inf

from harness.analysis.algorithms import algorithms_of
from harness.analysis.checked_runs import CheckedRuns, Timing
from harness.analysis.faster import WIN_NOTE, outcome
from harness.analysis.measures import TIME
from harness.analysis.ratios import RATIO_NOTE, Speedup, speedup_of
from harness.formats.cells import Cell, Content, figure, span, tally
from harness.formats.table import Table
from harness.spec.schema import TableSpec

_MOST_NAMED = 6


def speedup(results: CheckedRuns, spec: TableSpec) -> Table:
    rivals = _pairs_by_rival(results, spec)
    speedups = {other: speedup_of(pairs) for other, pairs in rivals.items()}
    rows = [[other, *_cells(pairs, speedups[other])] for other, pairs in rivals.items()]
    header = ["against", "instances", "timeouts", "geometric mean", "least", "greatest"]
    header += ["95% over seeds", "95% over repeats", "wins / level / loses", "mean where both finish"]
    has_intervals = any(found.over_seeds or found.over_repeats for found in speedups.values())
    ratio_note = RATIO_NOTE if has_intervals else "The mean is that of the ratios of all instances."
    notes = [f"{_scope(results, spec)}. A timeout counts at its limit, and ≥ marks that.", ratio_note, WIN_NOTE]
    if spec.best_of:
        among = ", ".join(spec.best_of)
        notes.append(f"The last row has the best of {among}, chosen on each instance afterwards, which favours them.")
    where = f", where the other takes more than {spec.slower_than:g} s" if spec.slower_than else ""
    return Table(f"Speed-up of {spec.method or results.methods[0]}{where}", header, rows, notes)


def speedups_in_words(results: CheckedRuns, spec: TableSpec) -> list[str]:
    """The table's means in a sentence, if it has any."""
    parts, algorithms = [], algorithms_of(results)
    for other, pairs in list(_pairs_by_rival(results, spec).items())[:_MOST_NAMED]:
        if other in results.methods:
            bound = "at least " if _timeouts(pairs) else ""
            parts.append(f"{algorithms[other]} needs {bound}{figure(speedup_of(pairs).mean)} times")
    if not parts:
        return []
    beside = f"the {results.measure.noun} of {algorithms[spec.method or results.methods[0]]}"
    listed = "; ".join([f"{parts[0]} {beside}", *parts[1:]])
    return [f"{_scope(results, spec)}, as a geometric mean, {listed}."]


def _pairs_by_rival(results: CheckedRuns, spec: TableSpec) -> dict[str, list[tuple[Timing, Timing]]]:
    """Our timing and the rival's, on each instance that counts."""
    ours, floor = spec.method or results.methods[0], spec.slower_than or 0
    ids = [i.id for i in results.instances if spec.task in (None, i.task or results.spec.task)]
    others = [other for other in spec.against or results.methods if other != ours]
    rivals = {other: [results.timing(name, other) for name in ids] for other in others}
    if spec.best_of:
        rivals[_best(spec)] = [_fastest([results.timing(name, other) for other in spec.best_of]) for name in ids]
    found = {}
    for other, timings in rivals.items():
        pairs = [(results.timing(name, ours), timing) for name, timing in zip(ids, timings, strict=True)]
        slow = [(a, b) for a, b in pairs if replace(b, measure=TIME).at_least > floor]
        if timed := [(a, b) for a, b in slow if a.cost and a.competes and b.competes and b.at_least]:
            found[other] = timed
    return found


def _scope(results: CheckedRuns, spec: TableSpec) -> str:
    task = f" with the task {spec.task}" if spec.task else ""
    slow = f" and the other takes more than {spec.slower_than:g} s" if spec.slower_than else ""
    return f"Over the instances{task} that {spec.method or results.methods[0]} finishes{slow}"


def _best(spec: TableSpec) -> str:
    return f"the best of {len(spec.best_of or [])}"


def _timeouts(pairs: list[tuple[Timing, Timing]]) -> int:
    return sum(any(run.status == "timeout" for run in b.runs) for _, b in pairs)


def _fastest(timings: list[Timing]) -> Timing:
    usable = [timing for timing in timings if timing.at_least and timing.competes]
    return min(usable, key=lambda timing: timing.cost or inf, default=Timing())


def _cells(pairs: list[tuple[Timing, Timing]], found: Speedup) -> list[Content]:
    outcomes, timeouts = Counter(outcome(a, b) for a, b in pairs), _timeouts(pairs)
    return [
        len(pairs),
        timeouts,
        *(Cell(ratio, "≥" if timeouts else "") for ratio in (found.mean, found.least, found.greatest)),
        span(found.over_seeds),
        span(found.over_repeats),
        tally(wins=outcomes["faster"], level=outcomes["level"] + outcomes["open"], losses=outcomes["slower"]),
        speedup_of(finished).mean if (finished := [(a, b) for a, b in pairs if not b.failure]) else None,
    ]

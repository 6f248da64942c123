"""What `vuza run` would do, for `--dry-run`. Nothing here writes."""

from collections import Counter, defaultdict
from math import ceil
from pathlib import Path

from harness.formats.table import Table
from harness.plan import Plan
from harness.resuming import Resumed
from harness.store.writer import holds_results

_MOST_NAMED = 8


def forecast(plan: Plan, folder: Path, kept: Resumed, fresh: bool, parallel: int) -> Table:
    searches = plan.searches_beyond(kept.runs)
    waiting = defaultdict(list)
    for group in searches:
        for planned in group:
            waiting[planned.method].append(planned.instance)
    timed = Counter(first.method for first, *_ in searches if not first.availability.problem)
    rows = []
    for method, total in Counter(planned.method for planned in plan.runs).items():
        counts = [total, total - len(waiting[method]), len(waiting[method])]
        rows.append([method, *map(str, counts), duration(timed[method] * plan.spec.timeout), _named(waiting[method])])

    longest = duration(ceil(timed.total() / parallel) * plan.spec.timeout)
    notes = [
        _size(plan),
        f"With {parallel} at a time, and every run at its limit of {duration(plan.spec.timeout)}, "
        f"this takes {longest}. Loading, compiling and verifying come on top. Identical searches run once.",
    ]
    problems = {planned.method: planned.availability.problem for planned in plan.runs}
    notes += [f"{method} is unavailable: {problem}." for method, problem in problems.items() if problem]
    notes += [f"{count} stored runs {reason}, and would be set aside." for reason, count in kept.outdated.items()]
    if fresh and holds_results(folder):
        notes.append("The stored results would be set aside.")
    header = ["method", "runs", "stored", "to run", "at most", "instances to run"]
    return Table(f"A dry run into {folder}: nothing is written", header, rows, notes)


def _size(plan: Plan) -> str:
    spec = plan.spec
    factors = {
        "instances": len({planned.instance for planned in plan.runs}),
        "methods": len(spec.methods),
        "seeds": len(spec.seeds or [spec.seed]),
        "repeats": spec.repeat,
    }
    return f"{' × '.join(factors)}: {' × '.join(map(str, factors.values()))} = {len(plan.runs)} runs."


def duration(seconds: float) -> str:
    """Write a time in the unit that suits it.

    >>> duration(45), duration(600), duration(87000)
    ('45 s', '10 min', '24.2 h')
    """
    if seconds < 120:
        return f"{seconds:g} s"
    amount, unit = (seconds / 60, "min") if seconds < 7200 else (seconds / 3600, "h")
    return f"{ceil(amount * 10) / 10:g} {unit}"


def _named(instances: list[str]) -> str:
    names = list(dict.fromkeys(instances))
    if len(names) <= _MOST_NAMED:
        return ", ".join(names)
    return f"{', '.join(names[: _MOST_NAMED - 1])} and {len(names) - _MOST_NAMED + 1} more"

"""Comparing two results folders.

A slowdown counts only if it is both significant, by a one-sided Mann-Whitney U test, and large, by the
ratio of the medians. The test uses ranks, so a timeout needs no time.
It must also remain once the machine's own change in speed is divided out.
"""

import json
from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace
from statistics import median

from harness.formats.table import Table
from harness.reporting.checked_runs import Timing, figure
from harness.store.against_expectations import ANSWERS
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.ranks import least_p, p_slower
from harness.tracking.thresholds import Thresholds
from vuza.errors import InputError
from vuza.methods.registry import REGISTRY

_COUNTERS = ("nodes", "iterations", "cuts")
_CONDITIONS = {
    "cpu": "the machines differ",
    "jobs": "the numbers of parallel jobs differ",
    "timeout_s": "the time limits differ",
    "memory_mb": "the memory limits differ",
    "options": "a method's options differ",
    "version": "solver versions differ",
}

_Search = tuple[int, str, str, str, str]


@dataclass
class Comparison:
    table: Table
    regressions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def compare(base: Stored, new: Stored, thresholds: Thresholds, require_all: bool = False) -> Comparison:
    """With `require_all`, a run that only the base has is a regression."""
    before, after = _timings(base), _timings(new)
    shared = [search for search in after if search in before]
    if not shared:
        raise InputError(f"{base.path} and {new.path} have no instance and method in common")
    header = ["instance", "method", "base (s)", "new (s)", "ratio", "p", "verdict", "counters"]
    result = Comparison(Table(f"{new.path} against {base.path}", header, []))
    unjudged = drifted = 0
    for search in shared:
        old, now = before[search], after[search]
        ratio = now.seconds / old.seconds if old.seconds and now.seconds else None
        reachable = ratio and least_p(old.times, len(now.runs)) <= thresholds.alpha
        p = p_slower(old.times, now.times) if reachable else None
        verdict = fault = _changed_answer(old, now) or _stopped_finishing(old, now)
        if not fault:
            if ratio is None:
                verdict = "finishes now" if now.seconds else "finishes in neither"
            elif p is None:
                verdict, unjudged = "too few repeats", unjudged + 1
            elif not _is_slower(old, now, thresholds):
                verdict = "faster" if _is_slower(now, old, thresholds) else "no change"
            elif _is_slower(*_per_probe(old, now), thresholds):
                verdict = fault = f"{figure(ratio)} times slower"
            else:
                verdict, drifted = "slower, but so was the machine", drifted + 1
        run = now.runs[0]
        if fault:
            result.regressions.append(f"{run.instance}, {run.method}: {fault}")
        cells = [figure(ratio) if ratio else "", "" if p is None else f"{p:.2g}", verdict, _changed_counters(old, now)]
        result.table.rows.append([run.instance, run.method, str(old), str(now), *cells])

    if unjudged:
        result.warnings.append(
            f"too few repeats to judge the speed of {unjudged} of {len(shared)} runs, as no slowdown could reach the "
            f"level {thresholds.alpha:g}: measure both sides with --repeat {thresholds.repeats_needed} or more, "
            "all of which finish in the base"
        )
    if drifted:
        result.warnings.append(
            f"{drifted} runs were slower while the machine was too, and are not counted: "
            "measure again, or in alternation with `vuza regress`"
        )
    if require_all:
        absent = [timing.runs[0] for search, timing in before.items() if search not in after]
        result.regressions += [f"{run.instance}, {run.method}: is missing from {new.path}" for run in absent]
    for own, other, stored in (before, after, base), (after, before, new):
        if alone := len(own.keys() - other.keys()):
            result.warnings.append(f"{alone} runs are only in {stored.path}, and were not compared")
    result.warnings += _differing_conditions(base, new, [(before[search], after[search]) for search in shared])
    return result


def _timings(stored: Stored) -> dict[_Search, Timing]:
    """Runs are matched by what they compute, so an instance may have been renamed."""
    groups: dict[_Search, dict[int, Run]] = defaultdict(dict)
    for run in stored.runs:
        groups[run.n, run.rhythm, run.task, run.up_to, run.method][run.repeat] = run
    return {search: Timing(tuple(runs.values())) for search, runs in groups.items()}


def _is_slower(old: Timing, now: Timing, thresholds: Thresholds) -> bool:
    large = median(now.times) > thresholds.ratio * median(old.times)
    return large and p_slower(old.times, now.times) <= thresholds.alpha


def _per_probe(old: Timing, now: Timing) -> tuple[Timing, Timing]:
    """Both sides in units of the probe timed around each run, if every finished run has one."""
    if not all(run.probe_s for run in old.finished + now.finished):
        return old, now

    def scaled(side: Timing) -> Timing:
        return Timing(tuple(replace(run, wall_s=(run.wall_s or 0) / (run.probe_s or 1)) for run in side.runs))

    return scaled(old), scaled(now)


def _changed_answer(old: Timing, now: Timing) -> str:
    for name in ANSWERS:
        was, is_now = _values(old.finished, name), _values(now.finished, name)
        if was and is_now and was != is_now:
            return "the set of solutions changed" if name == "digest" else f"{name} changed: {_shift(was, is_now)}"
    return ""


def _stopped_finishing(old: Timing, now: Timing) -> str:
    """One timeout among the repeats is noise near the limit, but one new crash is not."""
    if old.seconds is not None and now.seconds is None:
        return f"no longer finishes: {now.failure}"
    crashed = ["error" in _values(list(side.runs), "status") for side in (old, now)]
    return "no longer finishes: error" if crashed == [False, True] else ""


def _changed_counters(old: Timing, now: Timing) -> str:
    pairs = {name: (_values(old.finished, name), _values(now.finished, name)) for name in _COUNTERS}
    return "; ".join(f"{name} {_shift(a, b)}" for name, (a, b) in pairs.items() if a and b and a != b)


def _differing_conditions(base: Stored, new: Stored, pairs: list[tuple[Timing, Timing]]) -> list[str]:
    found = {}
    if (machines := [stored.manifest.get("machine") for stored in (base, new)])[0] != machines[1]:
        found["cpu"] = f"the machines differ: {machines[0]} against {machines[1]}"
    for old, now in pairs:
        for name, text in _CONDITIONS.items():
            was, is_now = ({_condition(run, name) for run in side.runs} - {""} for side in (old, now))
            if was and is_now and was != is_now:
                found.setdefault(name, f"{text}: {_shift(was, is_now)}")
    return list(found.values())


def _condition(run: Run, name: str) -> object:
    """Options at their defaults are left out, so that a release that adds one changes no condition."""
    if name != "options" or not run.options or run.algorithm not in REGISTRY:
        return getattr(run, name)
    defaults = asdict(REGISTRY[run.algorithm]())
    return json.dumps({key: value for key, value in json.loads(run.options).items() if value != defaults.get(key)})


def _values(runs: list[Run], name: str) -> set[object]:
    return {getattr(run, name) for run in runs} - {None, ""}


def _shift(was: set[object], now: set[object]) -> str:
    return " -> ".join("/".join(sorted(map(str, values))) for values in (was, now))

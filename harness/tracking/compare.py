"""Comparing two results folders."""

import json
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass

from harness.analysis.checked_runs import figure
from harness.analysis.searches import Measured, Search, changed_counters, searches_in, shift
from harness.analysis.thresholds import Thresholds
from harness.analysis.verdicts import Verdict, verdict_on
from harness.formats.table import Table
from harness.store.folder import Stored
from harness.store.rows import Run
from vuza.errors import InputError
from vuza.methods.registry import BUILT_IN, REGISTRY

_HEADER = ["instance", "method", "base (s)", "new (s)", "ratio", "p", "verdict", "counters"]
_CONDITIONS = {
    "cpu": "the machines differ",
    "jobs": "the numbers of parallel jobs differ",
    "timeout_s": "the time limits differ",
    "memory_mb": "the memory limits differ",
    "options": "a method's options differ",
    "version": "solver versions differ",
}


@dataclass(frozen=True)
class Comparison:
    """What `harness.compare` or `harness.regress` has found.

    Attributes
    ----------
    regressions : list of str
        A sentence for each search that is wrong, fails, no longer finishes or has become slower. Empty if all is well.
    fixes : list of str
        A sentence for each search that was wrong or failed in the base, and is no longer.
    warnings : list of str
        What could not be judged, and the conditions that differ between the two sides.
    table
        A row for each search, with both times and the verdict. It can be printed, and has `header` and `rows`.

    Examples
    --------
    >>> import harness
    >>> results = harness.run("smoke", out="results/mine", only="r01-A", methods="fillout", repeat=5, report=False)
    >>> comparison = harness.compare(results, results)
    >>> comparison.regressions, comparison.table.rows[0][6]
    ([], 'no change')
    """

    table: Table
    regressions: list[str]
    warnings: list[str]
    fixes: list[str]

    def _repr_html_(self) -> str:
        remarks = [*(f"REGRESSION: {text}" for text in self.regressions), *self.table.notes, *self.warnings]
        return Table(self.table.title, self.table.header, self.table.rows, remarks)._repr_html_()


@dataclass(frozen=True)
class Judged:
    """One search of the new folder, beside the same search of the base."""

    search: Search
    old: Measured
    now: Measured
    verdict: Verdict

    @property
    def sentence(self) -> str:
        detail = f" ({self.verdict.detail})" if self.verdict.detail else ""
        return f"{self.now.instance}, {self.search.label}: {self.verdict.text}{detail}"

    @property
    def cells(self) -> list[str]:
        verdict = self.verdict
        cells = [self.now.instance, self.search.label, str(self.old.timing), str(self.now.timing)]
        cells += [figure(verdict.ratio) if verdict.ratio else "", "" if verdict.p is None else f"{verdict.p:.2g}"]
        return [*cells, verdict.text, changed_counters(self.old, self.now)]


def judge(base: Stored, new: Stored, thresholds: Thresholds) -> tuple[list[Judged], dict[Search, Measured]]:
    """Every search of the new folder with its verdict, and the searches that only the base has."""
    by_seed = bool(base.spec.seeds or new.spec.seeds)
    before, after = searches_in(base, by_seed, new.spec), searches_in(new, by_seed, base.spec)
    by_problem = defaultdict(list)
    for search in before:
        by_problem[search.problem].append(search)
    judged = []
    for search, now in after.items():
        old = before.get(search, Measured())
        others = [before[other] for other in by_problem[search.problem] if other != search]
        judged.append(Judged(search, old, now, verdict_on(old, now, others, thresholds)))
    return judged, {search: old for search, old in before.items() if search not in after}


def compare(base: Stored, new: Stored, thresholds: Thresholds, require_all: bool = False) -> Comparison:
    """Compare two stored folders. With `require_all`, a run that only the base has is a regression."""
    judged, absent = judge(base, new, thresholds)
    shared = [one for one in judged if one.old.state != "missing"]
    regressions = [one.sentence for one in judged if one.verdict.is_regression]
    if require_all:
        regressions += [f"{old.instance}, {key.label}: is missing from {new.path}" for key, old in absent.items()]
    if not regressions and all(one.verdict.kind == "not judged" for one in shared):
        cause = "no search that both have finishes in either" if shared else "they have no search in common"
        raise InputError(f"nothing could be judged in {base.path} and {new.path}: {cause}")

    warnings = _what_was_not_judged(shared, thresholds)
    for alone, stored in (len(absent), base), (len(judged) - len(shared), new):
        if alone:
            warnings.append(f"{alone} runs are only in {stored.path}, and were not compared")
    warnings += _differing_conditions(base, new, shared)
    shown = [one for one in judged if one.old.state != "missing" or one.verdict.is_regression]
    table = Table(f"{new.path} against {base.path}", _HEADER, [one.cells for one in shown], [_extent(shown)])
    return Comparison(table, regressions, warnings, [one.sentence for one in judged if one.verdict.kind == "fixed"])


def _extent(shown: list[Judged]) -> str:
    answers = sum(one.verdict.kind != "not judged" for one in shown)
    speeds = sum(one.verdict.p is not None for one in shown)
    return f"Of {len(shown)} searches, the outcome of {answers} and the speed of {speeds} could be judged."


def _what_was_not_judged(shared: list[Judged], thresholds: Thresholds) -> list[str]:
    kinds, warnings = Counter(one.verdict.kind for one in shared), []
    if kinds["too few repeats"]:
        warnings.append(
            f"too few repeats to judge the speed of {kinds['too few repeats']} of {len(shared)} runs, as no slowdown "
            f"could reach the level {thresholds.alpha:g}: measure both sides with --repeat "
            f"{thresholds.repeats_needed} or more, all of which finish in the base"
        )
    if kinds["drifted"]:
        warnings.append(
            f"{kinds['drifted']} runs were slower while the machine was too, and are not counted: "
            "measure again, or in alternation with `vuza regress`"
        )
    if kinds["not judged"]:
        warnings.append(f"{kinds['not judged']} runs finish on neither side, and were not judged")
    if unchecked := sum(one.verdict.kind in ("finishes", "fixed") and not one.now.confirmed for one in shared):
        warnings.append(
            f"{unchecked} runs have an answer that the base lacked, and neither `expect` nor another method in the "
            "new folder confirms it"
        )
    return warnings


def _differing_conditions(base: Stored, new: Stored, shared: list[Judged]) -> list[str]:
    found = {}
    if (machines := [stored.manifest.get("machine") for stored in (base, new)])[0] != machines[1]:
        found["cpu"] = f"the machines differ: {machines[0]} against {machines[1]}"
    for one in shared:
        for name, text in _CONDITIONS.items():
            was, is_now = ({_condition(run, name) for run in side.timing.runs} - {""} for side in (one.old, one.now))
            if was and is_now and was != is_now:
                found.setdefault(name, f"{text}: {shift(was, is_now)}")
    return list(found.values())


def _condition(run: Run, name: str) -> object:
    """Describe a condition of the runs, to tell whether the two folders differ in it.

    Options at their defaults are left out, so that a release that adds one changes no condition.
    """
    if name != "options" or not run.options or run.algorithm not in BUILT_IN:
        return getattr(run, name)
    defaults = asdict(REGISTRY[run.algorithm]())
    return json.dumps({key: value for key, value in json.loads(run.options).items() if value != defaults.get(key)})

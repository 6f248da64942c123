"""Comparing two results folders."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from harness.analysis import costs
from harness.analysis.measures import INSTRUCTIONS, MEMORY, TIME
from harness.analysis.multiplicity import with_one_alpha
from harness.analysis.searches import Measured, Search, shift
from harness.analysis.thresholds import Thresholds
from harness.analysis.verdicts import NO_CHANGE, Judged, Kind, judge, memory_growth
from harness.formats.table import Table
from harness.privacy import without_home
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.accepting import with_accepted
from harness.tracking.wording import KEYS, cells_of, counted, greatest_rise, hints_in, row_of, where_in
from vuza.errors import InputError
from vuza.methods.registry import BUILT_IN, REGISTRY

_CONDITIONS = {
    "cpu": "the machines differ",
    "jobs": "the numbers of parallel jobs differ",
    "timeout_s": "the time limits differ",
    "memory_mb": "the memory limits differ",
    "options": "a method's options differ",
    "version": "solver versions differ",
}
_LEFT_OPEN: dict[Kind, str] = {
    "too few repeats": "too few repeats to judge the speed of {runs} of {all} runs, as no slowdown could reach the "
    "level {alpha:g}: measure both sides with --repeat {repeats} or more, all of which finish in the base",
    "open": "cannot tell whether {runs} of {all} runs are worse, as their intervals reach across the limit: measure "
    "more often, or use --measure instructions",
    "by chance": "{runs} runs were slower, but chance could do that in {all} comparisons: measure those again, alone "
    "or more often",
    "drifted": "{runs} runs were slower while the machine was too, and are not counted: measure again, or in "
    "alternation with `vuza regress`",
    "not measured": "{runs} runs lack their measure on one side, and were not judged",
    "not judged": "{runs} runs finish on neither side, and were not judged",
}


@dataclass(frozen=True)
class Comparison:
    """What `harness.compare` or `harness.regress` has found.

    Attributes
    ----------
    finding : str
        The outcome in a sentence.
    sides : str
        What was compared with what.
    regressions : list of str
        A sentence for each search that is wrong, fails, no longer finishes or costs more. Empty if none does.
    undecided : list of str
        A sentence for each search of which the runs cannot tell whether it is worse. `--strict` fails on these.
    blocking : list of str
        Those of them whose estimate is beyond the limit, or that were not measured. They give the exit code 2.
    accepted : list of str
        A sentence for each cost that was accepted.
    where : list of dict
        For `regress`, the functions whose cost grew most, the greatest growth first. Each has `function`, `base`,
        `new`, `unit`, `instance` and `method`.
    fixes : list of str
        A sentence for each search that was wrong or failed in the base, and is no longer.
    warnings : list of str
        What could not be judged, and the conditions that differ between the two sides.
    table
        A row for each search and measure, with both costs and the verdict. It can be printed, and has `header` and
        `rows`.
    rows : list of dict
        The same rows as `--json` prints them, with their numbers under `figures`.
    judged : list
        What `rows` is made from. Its form may change from release to release.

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
    finding: str = ""
    sides: str = ""
    undecided: list[str] = field(default_factory=list)
    where: list[dict[str, Any]] = field(default_factory=list)
    judged: list[Judged] = field(default_factory=list, repr=False)
    blocking: list[str] = field(default_factory=list)
    accepted: list[str] = field(default_factory=list)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows as `--json` prints them."""
        return list(map(row_of, self.judged))

    def _repr_html_(self) -> str:
        remarks = [*(f"REGRESSION: {text}" for text in self.regressions), *self.table.notes, *self.warnings]
        return Table(self.table.title, self.table.header, self.table.rows, remarks)._repr_html_()


@dataclass(frozen=True)
class Sides:
    """What is compared, and the verdicts."""

    base: Stored
    new: Stored
    judged: list[Judged]
    absent: dict[Search, Measured]
    """The searches that only the base has."""
    names: tuple[str, str]


def compare(
    base: Stored, new: Stored, thresholds: Thresholds, require_all: bool = False, accepted: Sequence[str] = ()
) -> Comparison:
    """Compare two folders that were measured one after the other."""
    judged, absent = judge(base, new, thresholds)
    sides = Sides(base, new, with_one_alpha(judged, thresholds), absent, (_name_of(base), _name_of(new)))
    return comparison_of(sides, thresholds, require_all, accepted)


def comparison_of(
    sides: Sides, thresholds: Thresholds, require_all: bool = False, accepted: Sequence[str] = ()
) -> Comparison:
    """With `require_all`, a search that only the base has is a regression."""
    base, new, (judged, unused) = sides.base, sides.new, with_accepted(sides.judged, accepted)
    shared = [one for one in judged if one.old.state != "missing" or one.is_same_code]
    regressions = [one.sentence for one in judged if one.verdict.is_regression]
    undecided = [one.sentence for one in shared if one.verdict.judgement == "cannot tell"]
    blocking = [one.sentence for one in shared if one.verdict.may_be_worse]
    missing = {
        key: f"{old.instance}, {key.label}: is missing from {_name_of(new)}" for key, old in sides.absent.items()
    }
    (regressions if require_all else undecided).extend(missing.values())
    if not require_all:
        blocking += [missing[search] for search in _lacking_by_accident(sides.absent, new)]
    if not regressions and all(one.verdict.kind in ("not judged", "not measured") for one in shared):
        raise InputError(f"nothing could be judged in {base.path} and {new.path}: {_why_nothing_is_judged(shared)}")
    undecided += (never_judged := list(_own_methods_never_judged(judged)))
    blocking += never_judged

    warnings = [*_what_was_not_judged(shared, thresholds), *_unsteady_counts(shared)]
    if MEMORY not in thresholds.measures:
        warnings += _grown_memory(shared)
    for alone, stored in (len(sides.absent), base), (len(judged) - len(shared), new):
        if alone:
            warnings.append(f"{alone} runs are only in {_name_of(stored)}, and were not compared")
    warnings += _differing_conditions(base, new, shared)
    warnings += [f"accepting {rule!r} covers no rise in a cost" for rule in unused]
    shown = [one for one in judged if one.verdict.is_regression or one.old.state != "missing" or one.is_same_code]
    finding = _finding(shown, len(regressions), len(undecided), len(blocking), thresholds)
    names = f"{sides.names[1]} against {sides.names[0]}"
    table = _table(f"{finding} {names}", shown, thresholds)
    fixes, borne = ([one.sentence for one in judged if one.verdict.kind == kind] for kind in ("fixed", "accepted"))
    return Comparison(
        table, regressions, warnings, fixes, finding, names, undecided, where_in(shown), shown, blocking, borne
    )


def _name_of(stored: Stored) -> str:
    return without_home(str(stored.path))


def _finding(shown: list[Judged], worse: int, undecided: int, blocking: int, thresholds: Thresholds) -> str:
    if worse:
        return f"Worse: {counted(worse, 'regression')}."
    if blocking:
        return f"Cannot tell: {counted(blocking, 'comparison')} beyond the limit but not certain, or not measured."
    borne = sum(one.verdict.kind == "accepted" for one in shown)
    apart = f", apart from {counted(borne, 'accepted cost')}" if borne else ""
    if undecided:
        return f"Cannot tell: no regression is shown{apart}, but {counted(undecided, 'comparison')} left open."
    if all(one.is_same_code for one in shown):
        return "Both sides are the same code: the answers were checked once, and no costs were compared."
    limits = " and ".join(f"×{thresholds.limit(measure):g} in {measure.name}" for measure in thresholds.measures)
    return f"No worse than {limits}{apart}.{greatest_rise(shown)}"


def _table(title: str, shown: list[Judged], thresholds: Thresholds) -> Table:
    is_time, is_mixed = thresholds.measures == (TIME,), len(thresholds.measures) > 1
    header = [f"{key} (s)" if is_time and key in ("base", "new") else key for key in KEYS]
    rows = [[*cells_of(one), one.interval, *([one.measure.name] if is_mixed else [])] for one in shown]
    searches = {one.search for one in shown}
    answers = {one.search for one in shown if one.verdict.kind != "not judged"}
    speeds = {one.search for one in shown if one.interval}
    extent = f"the outcome of {len(answers)} and the {'speed' if is_time else 'cost'} of {len(speeds)}"
    notes = [f"Of {len(searches)} searches, {extent} could be judged."]
    if any(one.verdict.text == NO_CHANGE for one in shown):
        notes.append(f'"{NO_CHANGE}" means that no rise was measured, and that one beyond the limit is ruled out.')
    if any(one.is_same_code for one in shown):
        notes.append('"same code" means that no change reaches the method. Its answer was checked once.')
    return Table(title, [*header, "interval", *(["measure"] if is_mixed else [])], rows, notes)


def _why_nothing_is_judged(shared: list[Judged]) -> str:
    if unmeasured := [one for one in shared if one.verdict.kind == "not measured"]:
        cause = unmeasured[0].verdict.detail or "`vuza run --measure instructions` stores those"
        return f"no search has its {unmeasured[0].measure.name} in both; {cause}"
    return "no search that both have finishes in either" if shared else "they have no search in common"


def _what_was_not_judged(shared: list[Judged], thresholds: Thresholds) -> Iterator[str]:
    facts = {"all": len(shared), "alpha": thresholds.alpha, "repeats": thresholds.repeats_needed}
    kinds = Counter(one.verdict.kind for one in shared)
    yield from (text.format(runs=kinds[kind], **facts) for kind, text in _LEFT_OPEN.items() if kinds[kind])
    if unchecked := sum(one.verdict.kind in ("finishes", "fixed") and not one.now.confirmed for one in shared):
        yield (
            f"{unchecked} runs have an answer that the base lacked, and neither `expect` nor another method in the "
            "new folder confirms it"
        )
    for one in {one.search: one for one in shared if one.now.timing.is_unconfirmed}.values():
        yield f"{one.now.instance}, {one.search.label}: the answer is unconfirmed, as the referee could not check it"
    yield from hints_in(shared)


def _unsteady_counts(shared: list[Judged]) -> Iterator[str]:
    for one in shared:
        spread = max(costs.unsteadiness(side.timing) for side in (one.old, one.now))
        if one.measure is INSTRUCTIONS and spread:
            yield f"{one.now.instance}, {one.search.label}: {costs.unsteady_note(spread)}"


def _grown_memory(shared: list[Judged]) -> Iterator[str]:
    for one in {one.search: one for one in shared if one.has_finished_twice}.values():
        if grew := memory_growth(one.old, one.now):
            yield f"{one.now.instance}, {one.search.label}: {grew}"


def _differing_conditions(base: Stored, new: Stored, shared: list[Judged]) -> list[str]:
    found = {}
    if (machines := [stored.last_session.get("machine") for stored in (base, new)])[0] != machines[1]:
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


def _lacking_by_accident(absent: Mapping[Search, Measured], new: Stored) -> list[Search]:
    """Those of the base's searches that the new side lacks for another reason than its spec or its flags."""
    sessions = new.manifest.get("sessions") or [{}]
    chosen, instances = sessions[-1].get("chosen"), {run.instance for run in new.runs}
    labels, names = {entry.title for entry in new.spec.methods}, {entry.name for entry in new.spec.methods}

    def is_on_purpose(search: Search, old: Measured) -> bool:
        if search.method not in labels:
            algorithm = old.timing.runs[0].algorithm or search.method
            return algorithm in BUILT_IN or algorithm in names or bool(chosen and chosen["methods"])
        instance = new.spec.by_id.get(old.instance)
        if instance is None or (instance.n, instance.task or new.spec.task) != (search.n, search.task):
            return True
        if search.seed is not None and search.seed not in (new.spec.seeds or [new.spec.seed]):
            return True
        if any((run.instance, run.method, run.seed) == old.timing.runs[0].slot[:3] for run in new.runs):
            return True  # the spec has changed the question
        if chosen is None:  # the folder is too old to say what was chosen
            return old.instance not in instances
        return chosen["instances"] is not None and old.instance not in chosen["instances"]

    return [search for search, old in absent.items() if not is_on_purpose(search, old)]


def _own_methods_never_judged(judged: Sequence[Judged]) -> Iterator[str]:
    """Our methods beside it must not hide that a user's own was compared on nothing."""
    own = [one for one in judged if (one.now.timing.runs[0].algorithm or one.search.method) not in BUILT_IN]
    covered = {one.search.method for one in own if one.verdict.kind != "not judged"}
    for method in dict.fromkeys(one.search.method for one in own if one.old.state != "missing"):
        if method not in covered:
            yield f"{method}: none of its searches finishes on either side"

"""A stored folder as tables and plots see it: one summary for each instance and method."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median
from typing import Literal, get_args

from harness.analysis.measures import TIME, Measure, measure_or_counter
from harness.formats.cells import Bound, Cell, Number, shown
from harness.privacy import without_home
from harness.spec.schema import Instance
from harness.store.expectations import Checker
from harness.store.folder import Stored
from harness.store.rows import Run
from vuza.errors import InputError
from vuza.methods.csa.method import GUROBI_TERMS, PAPER_CAVEAT
from vuza.methods.registry import REGISTRY, suggestion

_EXISTS = {True: "yes", False: "no", None: "unknown"}
Checked = Literal["mismatch", "unconfirmed", "lossy", "unchecked", "confirmed", "match"]
"""From the worst to the best."""
_REPEATS_NOTE = "the median, and [least–greatest] over repeats. > marks a timeout, ≥ a lower bound."
_SEEDS_NOTE = (
    "the median over the seeds, each of which counts with the median of its repeats. In brackets "
    "are the least and the greatest seed, and by how much the slowest repeat of a typical seed exceeds its fastest. "
    "> marks a timeout, ≥ a lower bound."
)
_MOST_NAMED = 5
COUNTS_NOTE = "Counts are translation classes (affine classes)."


@dataclass(frozen=True)
class Timing:
    """The runs of one method on one instance: the repeats of one seed, or of several."""

    runs: tuple[Run, ...] = ()
    is_disqualified: bool = False
    """Whether the method has given a wrong answer on any instance."""
    measure: Measure = TIME
    """What its costs are."""

    @cached_property
    def by_seed(self) -> dict[int | None, "Timing"]:
        runs = defaultdict(list)
        for run in self.runs:
            runs[run.seed].append(run)
        return {seed: Timing(tuple(own), measure=self.measure) for seed, own in runs.items()}

    @property
    def finished(self) -> list[Run]:
        return [run for run in self.runs if run.status == "ok"]

    @property
    def costs(self) -> list[float]:
        """The cost of each repeat. One that did not finish, or lacks the measure, counts as dearer than any other."""
        values = [self.measure.of(run) if run.status == "ok" else None for run in self.runs]
        return [math.inf if value is None else value for value in values]

    def reached(self, run: Run) -> float | None:
        """The cost of one run. For a timeout that is a lower bound: its limit, or what it had used by then."""
        if run.status == "timeout" and self.measure is TIME:
            return run.timeout_s
        return self.measure.of(run) if run.status in ("ok", "timeout") else None

    @cached_property
    def cost(self) -> float | None:
        """The median over the seeds of the median over the repeats. None if a run that did not finish decides it."""
        medians = [median(own.costs) for own in self.by_seed.values()]
        return middle if medians and (middle := median(medians)) < math.inf else None

    @property
    def failure(self) -> str:
        """The usual status of the repeats that did not finish."""
        statuses = Counter(run.status for run in self.runs if run.status != "ok")
        return statuses.most_common(1)[0][0] if statuses else ""

    @property
    def limit(self) -> float | None:
        """The lower bound on the cost, if the median ran into the time limit."""
        if self.cost is not None or self.failure != "timeout":
            return None
        return min(self.reached(run) or 0 for run in self.runs if run.status == "timeout")

    @property
    def at_least(self) -> float:
        """The median, or the limit that it ran into, or 0."""
        return self.cost or self.limit or 0

    @property
    def wrong(self) -> bool:
        return any(run.check == "mismatch" for run in self.runs)

    @property
    def is_lossy(self) -> bool:
        return any(run.referee == "lossy" for run in self.runs)

    @property
    def is_unconfirmed(self) -> bool:
        return any(run.is_unconfirmed for run in self.runs)

    @property
    def competes(self) -> bool:
        """Whether these times may win a table, or enter a ratio or a plot."""
        return not (self.wrong or self.is_disqualified or self.is_lossy)

    @property
    def mark(self) -> str:
        """The word that must stand beside these times, if any."""
        if self.wrong:
            return "WRONG"
        if self.is_disqualified and self.finished:
            return "disqualified"
        if self.is_lossy:
            return "lossy"
        return "unconfirmed" if self.is_unconfirmed else ""

    @property
    def cell(self) -> Cell:
        if self.cost is not None:
            then, figures = self._spread()
            return Cell(self.cost, "", then, figures, self.mark, is_wrong=self.wrong)
        if self.limit:
            style = "{:g}".format if self.measure is TIME else shown
            return Cell(self.limit, ">", remark=self.mark, style=style, is_wrong=self.wrong)
        cause = self.failure or ("not recorded" if self.runs else "not run")
        return Cell(remark=f"{cause} {self.mark}".rstrip(), is_wrong=self.wrong)

    def __str__(self) -> str:
        return str(self.cell)

    def _spread(self) -> tuple[str, dict[str, Number]]:
        if (finished := sum(cost < math.inf for cost in self.costs)) < len(self.runs):
            return "[{finished} of {runs} finished]", {"finished": finished, "runs": len(self.runs)}
        if len(self.runs) == 1:
            return "", {}
        if len(seeds := list(self.by_seed.values())) == 1:
            return "[{least}–{greatest}]", {"least": min(self.costs), "greatest": max(self.costs)}
        medians = [median(own.costs) for own in seeds]
        ends = {"least": min(medians), "greatest": max(medians)}
        if spreads := [max(own.costs) / min(own.costs) for own in seeds if len(own.runs) > 1 and min(own.costs)]:
            percent = 100 * (median(spreads) - 1)
            return "[seeds {least}–{greatest}; repeats {repeats_percent}%]", ends | {"repeats_percent": percent}
        return "[seeds {least}–{greatest}]", ends


def fastest_of(timings: Sequence[Timing]) -> list[int]:
    """The places of the least cost among several that are right."""
    costs = [timing.cost if timing.competes and timing.cost is not None else math.inf for timing in timings]
    return [place for place, cost in enumerate(costs) if cost == min(costs) < math.inf and len(costs) > 1]


class CheckedRuns:
    """The stored runs, checked afresh against the stored spec."""

    def __init__(self, stored: Stored) -> None:
        self.stored, self.spec = stored, stored.spec
        self.checker = Checker(stored.spec, stored.path, stored.details.rulings)
        self.runs, self.findings = self.checker.check_all(stored.runs)
        self.disqualified = {run.method for run in self.runs if run.is_wrong}
        self._by_instance: dict[str, list[Run]] = defaultdict(list)
        for run in self.runs:
            self._by_instance[run.instance].append(run)
        self.measure, self._timings = TIME, dict[tuple[str, str], Timing]()
        titles = [entry.title for entry in self.spec.methods]
        self.methods = list(dict.fromkeys(titles + [run.method for run in self.runs]))
        self.instances: list[Instance] = [i for i in self.spec.instances if i.id in self._by_instance]

    def measured_by(self, name: str | None) -> "CheckedRuns":
        """The same runs, whose timings give this measure or counter. None is the time."""
        if name is None:
            return self
        view = copy(self)
        view.measure, view._timings = measure_or_counter(name), {}
        return view

    def without(self, labels: Collection[str]) -> "CheckedRuns":
        """The same as if these methods had never run."""
        stored, runs = self.stored, [run for run in self.stored.runs if run.method not in labels]
        spec = self.spec.with_changes(methods=[entry for entry in self.spec.methods if entry.title not in labels])
        methods = {name: facts for name, facts in stored.manifest.get("methods", {}).items() if name not in labels}
        manifest = stored.manifest | {"methods": methods}
        return CheckedRuns(replace(stored, manifest=manifest, spec=spec, runs=runs, details=stored.details.of(runs)))

    def labels_of(self, names: Iterable[str]) -> set[str]:
        """The labels that these names or labels stand for. A known method that has not run is no error."""
        algorithms = {entry.title: entry.name for entry in self.spec.methods} | {
            r.method: r.algorithm for r in self.runs
        }
        found = set()
        for name in names:
            own = {label for label in self.methods if name.lower() in (label.lower(), algorithms[label])}
            if not own and name.lower() not in REGISTRY:
                raise InputError(f"--without: these results have no method {name!r}{suggestion(name, self.methods)}")
            found |= own
        return found

    @cached_property
    def on_bundled_gurobi(self) -> set[str]:
        """The methods that ran under the licence that comes with gurobipy, which is the one with a size limit."""
        methods = self.stored.manifest.get("methods", {})
        on_gurobi = {run.method for run in self.runs if run.solver == "gurobi"}
        return {method for method in on_gurobi if methods.get(method, {}).get("size_limited")}

    def timing(self, instance: str, method: str) -> Timing:
        if (instance, method) not in self._timings:
            runs = tuple(run for run in self._by_instance.get(instance, []) if run.method == method)
            self._timings[instance, method] = Timing(runs, method in self.disqualified, self.measure)
        return self._timings[instance, method]

    def cells(self, instance: str, methods: Sequence[str]) -> list[Cell]:
        """The timings of these methods side by side, with the best one marked."""
        timings = [self.timing(instance, method) for method in methods]
        best = fastest_of(timings)
        return [
            replace(timing.cell, is_best=place in best, search=(instance, method) if timing.runs else None)
            for place, (method, timing) in enumerate(zip(methods, timings, strict=True))
        ]

    @property
    def times_note(self) -> str:
        """How to read a `Timing` in a table."""
        how = _SEEDS_NOTE if len({run.seed for run in self.runs}) > 1 and self.spec.seeds else _REPEATS_NOTE
        return f"{'Times are seconds' if self.measure is TIME else f'The cells give {self.measure.axis}'}: {how}"

    def best_run(self, instance: str) -> Run | None:
        """The run that speaks for an instance: a finished one that is not known to be wrong, if there is one."""
        return max(
            self._by_instance.get(instance, []),
            key=lambda run: (
                run.status == "ok",
                run.check != "mismatch",
                run.referee != "lossy",
                not run.is_unconfirmed,
                run.translation_classes or 0,
            ),
            default=None,
        )

    def classes(self, instance: str) -> int:
        """The number of translation classes of an instance, or 0 if no run has finished."""
        run = self.best_run(instance)
        return run.translation_classes or 0 if run and run.status == "ok" else 0

    def verdict(self, *instances: str) -> Checked:
        """How far the answers of these instances are checked. One wrong run, or the least checked instance, decides."""
        return min(map(self._verdict_on, instances), key=get_args(Checked).index)

    def verdict_cell(self, *instances: str) -> Cell:
        return Cell(remark=(verdict := self.verdict(*instances)), is_wrong=verdict == "mismatch")

    def _verdict_on(self, instance: str) -> Checked:
        runs = self._by_instance.get(instance, [])
        found = {word for run in runs for word in (run.check, run.referee)}
        telling: tuple[Checked, ...] = "mismatch", "match", "confirmed", "unconfirmed", "lossy"
        return next((word for word in telling if word in found), "unchecked")

    def warnings(self) -> list[str]:
        """What a reader must know before citing the numbers."""
        notes = [GUROBI_TERMS] if self.on_bundled_gurobi else []
        notes += [f"{without_home(repair)}." for repair in self.stored.repairs]
        for name in dict.fromkeys(one.measure for one in [*(self.spec.tables or []), *(self.spec.plots or [])]):
            if name and self.runs and all(measure_or_counter(name).of(run) is None for run in self.runs):
                notes.append(f"No run has recorded {name!r}, so the tables and plots by that measure are empty.")
        if self.stored.missing:
            notes.append(f"Incomplete: {self.stored.missing} runs of the spec have not been made.")
        if len(cpus := {run.cpu for run in self.runs if run.cpu}) > 1:
            notes.append(f"The runs were timed on different processors: {'; '.join(sorted(cpus))}.")
        elif len(machines := {json.dumps(s.get("machine")) for s in self.stored.manifest.get("sessions", [])}) > 1:
            notes.append(f"The runs were started from different machines: {'; '.join(sorted(machines))}.")
        if (jobs := sorted({run.jobs for run in self.runs})) and jobs != [1]:
            notes.append(f"Parallel jobs: {', '.join(map(str, jobs))}. Runs side by side slow each other down.")
        if starved := [f"{run.method} on {run.instance}" for run in self.runs if run.is_starved]:
            notes.append(
                f"Starved of the processor, and so too slow: {_some_of(starved)}. The machine was busy with other "
                "work; the same command measures those runs again."
            )
        for method in self.methods:
            if len(versions := {run.version for run in self.runs if run.method == method and run.version}) > 1:
                notes.append(f"{method} ran on different versions: {'; '.join(sorted(versions))}.")
        remarks: dict[str, dict[str, None]] = defaultdict(dict)
        for run in self.runs:
            if run.status == "ok" and run.formulation == "paper" and run.message:
                remarks[PAPER_CAVEAT][run.method] = None
            elif run.status in ("unavailable", "license_limit") or (run.task != "decide" and run.status == "ok"):
                remarks[run.message][run.method] = None
        notes += [f"{', '.join(methods)}: {remark}." for remark, methods in remarks.items() if remark]
        return notes + list(self._what_the_referee_found())

    def _what_the_referee_found(self) -> Iterator[str]:
        for method in self.methods:
            runs = [run for run in self.runs if run.method == method]
            if method in self.disqualified:
                yield f"{method} has given a wrong answer, so it is disqualified: it wins no table, ratio or plot."
            if doubted := [run.instance for run in runs if run.is_unconfirmed]:
                yield f"{method} is unconfirmed on {_some_of(doubted)}: the referee could not check its answer."
            if losses := [f"{_loss_of(run)} on {run.instance}" for run in runs if run.referee == "lossy"]:
                yield f"{method} lost {_some_of(losses)}, through the paper's formulation. Those times enter no ratio."


def _loss_of(run: Run) -> str:
    if run.missing is None:
        return "every complement"
    return f"{run.missing} of {run.missing + getattr(run, f'{run.up_to}_classes')} classes"


def _some_of(names: list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - _MOST_NAMED} more" if len(distinct) > _MOST_NAMED else ""
    return ", ".join(distinct[:_MOST_NAMED]) + more


def answer(run: Run | None) -> Cell:
    """A run's counts in the paper's style, `translation (affine)`, or its decision."""
    if run is None:
        return Cell(remark="not run")
    if run.task == "decide":
        return decision(run)
    if run.translation_classes is None and run.affine_classes is None:
        return Cell(remark=", ".join(filter(None, ["unknown", _doubt_about(run)])))
    bound: Bound = "" if run.status == "ok" else "≥"
    affine = {} if run.affine_classes is None else {"affine": run.affine_classes}
    then = "" if not affine else "(≥ {affine})" if bound else "({affine})"
    return Cell(run.translation_classes, bound, then, affine, _doubt_about(run), before_remark=", ")


def decision(run: Run | None) -> Cell:
    """Whether there is an aperiodic complement."""
    words = [_EXISTS[run.aperiodic_complement], _doubt_about(run)] if run else [_EXISTS[None]]
    return Cell(remark=", ".join(filter(None, words)))


def _doubt_about(run: Run) -> str:
    """What must follow a run's answer wherever it is shown."""
    if run.check == "mismatch":
        return "wrong" if run.referee == "wrong" else "disputed"
    return run.referee if run.is_unconfirmed or run.referee == "lossy" else ""

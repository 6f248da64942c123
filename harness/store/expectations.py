"""Checking runs against the referee, against the spec's expectations, and against each other."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations, product
from pathlib import Path
from typing import Any

import numpy as np

from harness.spec.schema import Counts, Expect, Spec
from harness.store.folder import SOLUTIONS
from harness.store.rows import Check, Ruling, Run, Slot
from harness.store.solutions import read_solutions
from harness.store.truths import Truths
from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.rhythm import Rhythm
from vuza.verify.affine import affine_class_sizes

ANSWERS = ("translation_classes", "affine_classes", "aperiodic_complement", "canons", "digest")


@dataclass(frozen=True)
class Finding:
    """Something wrong, and the runs that it concerns."""

    subject: str
    cause: str
    runs: tuple[Run, ...]

    @property
    def text(self) -> str:
        return f"{self.subject}: {self.cause}"


class Checker:
    def __init__(self, spec: Spec, folder: Path, rulings: Iterable[Ruling] = ()) -> None:
        self._spec, self._folder = spec, folder
        self.truths = Truths(rulings, folder / SOLUTIONS)
        self._subsets: dict[tuple[Any, ...], Counts] = {}

    def check_all(self, runs: list[Run]) -> tuple[list[Run], list[Finding]]:
        """The runs with `referee`, `check` and `agreement` filled in, and all that is wrong with them."""
        checked: dict[Slot, Run] = {}
        findings, by_instance = [], defaultdict(list)
        for run in runs:
            run, faults = self._by_itself(run)
            checked[run.slot] = run
            by_instance[run.instance].append(run)
            if faults:
                who = f"{run.method}, seed {run.seed}" if self._spec.seeds else run.method
                findings.append(Finding(f"{run.instance}, {who}", "; ".join(faults), (run,)))
        for instance, group in by_instance.items():
            if refuting := [run for run in group if self.truths.is_refuted_by(run)]:
                cause = f"{refuting[0].method} has more verified classes than split counts, so the referee is wrong"
                findings.append(Finding(instance, cause, tuple(refuting)))
            changed, finding = _beside_each_other(group)
            checked |= {run.slot: run for run in changed}
            findings += [finding] if finding else []
        return list(checked.values()), findings

    def _by_itself(self, run: Run) -> tuple[Run, list[str]]:
        check, faults = self.check(run)
        run = replace(self.truths.judged(run), check=check, agreement="")
        if run.status == "error":
            return run, [f"failed: {run.message}"]
        if run.referee == "wrong" or (run.referee == "lossy" and faults):
            run, faults = replace(run, check="mismatch"), [self.truths.fault_of(run), *faults]
        return run, [*faults, run.message] if faults and run.message else faults

    def check(self, run: Run) -> tuple[Check, list[str]]:
        """Compare one run with `expect`. A lower bound can be too high, but never match."""
        instance = self._spec.by_id.get(run.instance)
        expect = instance.expect if instance else Expect()
        exists = expect.aperiodic_complement
        counts = [count for count in (expect.translation_classes, expect.affine_classes) if count is not None]
        pairs: list[tuple[str, int | None, int | None]] = _count_pairs("", run, expect)
        if exists is None and counts and run.task == "decide":
            exists = counts[0] > 0
        pairs.append(("aperiodic_complement", run.aperiodic_complement, exists))
        for subset in expect.subsets:
            if found := self.subset_counts(run, tuple(sorted(subset.R))):
                pairs += _count_pairs(f" with R = {subset.R}", found, subset)
        compared = [(name, got, want) for name, got, want in pairs if got is not None and want is not None]
        complete = run.status == "ok"
        faults = [
            f"{name} is {'' if complete else 'at least '}{str(got).lower()}, expected {str(want).lower()}"
            for name, got, want in compared
            if got > want or (complete and got != want)
        ]
        return "mismatch" if faults else "match" if complete and compared else "unchecked", faults

    def subset_counts(self, run: Run, factors: tuple[int, ...]) -> Counts | None:
        """Count the stored complements whose R is `factors`. None unless the run's whole list is at hand."""
        if not run.digest:
            return None
        key = (run.n, run.up_to, run.digest, factors)
        if key not in self._subsets:
            path = self._folder / SOLUTIONS / Path(run.solutions).name
            if run.solutions and not path.exists():
                return None
            rows = read_solutions(path) if run.solutions else np.zeros((0, 1), dtype=np.int64)
            chosen = rows[[factors == facts_of(Rhythm(run.n, row)).R for row in rows.tolist()]]
            sizes = affine_class_sizes(run.n, chosen)  # R is the same throughout an affine class
            translations = int(sizes.sum()) if run.up_to == "affine" else len(chosen)
            self._subsets[key] = Counts(translation_classes=translations, affine_classes=int((sizes > 0).sum()))
        return self._subsets[key]


def _beside_each_other(runs: list[Run]) -> tuple[list[Run], Finding | None]:
    """Compare the runs of one instance. Returns those that this changes, and the dispute among them, if any.

    A run whose answer the referee has rejected has its own finding, and casts no doubt on the others.
    """
    rejected = [run for run in runs if run.status == "ok" and run.referee in ("wrong", "lossy")]
    group = [run for run in runs if run.status == "ok" and run.referee not in ("wrong", "lossy")]
    changed = [replace(run, agreement="disagree") for run in rejected if group]
    if dispute := _dispute(group):
        for run in group:
            check = "mismatch" if _is_to_blame(run, group) else run.check
            changed.append(replace(run, agreement="disagree", check=check))
        return changed, Finding(group[0].instance, dispute, tuple(group))
    if excess := _first_excess([run for run in runs if run.status not in ("ok", "error")], group):
        return changed + [replace(run, check="mismatch") for run in excess.runs], excess
    if _has_two_methods(group):
        changed += [replace(run, agreement="agree") for run in group]
    return changed, None


def _is_to_blame(run: Run, group: list[Run]) -> bool:
    """Whether a run in a dispute is a suspect. All are, unless the referee or the expected counts single some out."""
    if confirmed := [one for one in group if one.referee == "confirmed"]:
        return bool(_dispute([run, *confirmed]))
    return bool(_dispute([one for one in group if one.check != "mismatch"]))


def _has_two_methods(runs: list[Run]) -> bool:
    """Two labels for the same method and options share one measurement, which does not confirm itself."""
    keys = defaultdict(set)
    for run in runs:
        keys[run.method].add(run.key or run.method)
    return any(one.isdisjoint(other) for one, other in combinations(keys.values(), 2))


def _count_pairs(where: str, got: Run | Counts, want: Counts) -> list[tuple[str, int | None, int | None]]:
    return [
        (f"translation_classes{where}", got.translation_classes, want.translation_classes),
        (f"affine_classes{where}", got.affine_classes, want.affine_classes),
    ]


def more_than_the_whole(partial: Run, whole: Run) -> str:
    """How a run that was cut short has found more classes than a finished one. Empty if it has not."""
    for name in ("translation_classes", "affine_classes"):
        bound, count = getattr(partial, name), getattr(whole, name)
        if bound is not None and count is not None and bound > count:
            return f"{name} is {count} from {whole.method}, but {partial.method} found {bound} before it was cut short"
    return ""


def _first_excess(cut_short: list[Run], finished: list[Run]) -> Finding | None:
    """Find a run that was cut short with more classes than a finished one.

    Where expected counts have judged either run, they have said all that there is to say.
    """
    answers = {(run.check, run.translation_classes, run.affine_classes): run for run in reversed(finished)}
    for partial, whole in product(cut_short, answers.values()):
        if partial.check == whole.check == "unchecked" and (cause := more_than_the_whole(partial, whole)):
            return Finding(whole.instance, cause, (partial, *finished))
    return None


def _dispute(group: list[Run]) -> str:
    """On what finished runs of one instance differ, if on anything."""
    for name in ANSWERS:
        sides: dict[Any, dict[str, None]] = defaultdict(dict)
        for run in group:
            if (value := getattr(run, name)) not in (None, ""):
                sides[value][run.method] = None
        if len(sides) > 1:
            what = "the set of solutions" if name == "digest" else name
            claims = "; ".join(f"{str(value).lower()} from {', '.join(who)}" for value, who in sides.items())
            return f"the methods disagree on {what}: {claims}"
    return ""

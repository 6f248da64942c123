"""Checking runs against the spec's expectations and against each other."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations, product
from pathlib import Path
from typing import Any

import numpy as np

from harness.spec.schema import Counts, Expect, Spec
from harness.store.folder import SOLUTIONS
from harness.store.rows import Check, Run, Slot
from harness.store.solutions import read_solutions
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
    def __init__(self, spec: Spec, folder: Path) -> None:
        self._spec, self._folder = spec, folder
        self._subsets: dict[tuple[Any, ...], Counts] = {}

    def check_all(self, runs: list[Run]) -> tuple[list[Run], list[Finding]]:
        """The runs with `check` and `agreement` filled in, and all that is wrong with them."""
        checked: dict[Slot, Run] = {}
        findings, groups, cut_short = [], defaultdict(list), defaultdict(list)
        for run in runs:
            check, faults = self.check(run)
            checked[run.slot] = run = replace(run, check=check, agreement="")
            if run.status == "error":
                faults = [f"failed: {run.message}"]
            elif faults and run.message:
                faults.append(run.message)
            if faults:
                who = f"{run.method}, seed {run.seed}" if self._spec.seeds else run.method
                findings.append(Finding(f"{run.instance}, {who}", "; ".join(faults), (run,)))
            if run.status == "ok":
                groups[run.instance].append(run)
            elif run.status != "error":
                cut_short[run.instance].append(run)
        for instance, group in groups.items():
            if dispute := _dispute(group):
                findings.append(Finding(instance, dispute, tuple(group)))
                # If the expected counts single out the culprits, the others keep their match.
                explained = not _dispute([run for run in group if run.check != "mismatch"])
                for run in group:
                    checked[run.slot] = replace(run, agreement="disagree", check=run.check if explained else "mismatch")
            elif excess := _first_excess(cut_short[instance], group):
                findings.append(excess)
                checked |= {run.slot: replace(run, check="mismatch") for run in excess.runs}
            elif _has_two_methods(group):
                checked |= {run.slot: replace(run, agreement="agree") for run in group}
        return list(checked.values()), findings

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

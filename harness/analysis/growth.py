"""The tail effect: how the solver's own time for a solve grows with its number."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from harness.analysis.checked_runs import CheckedRuns

_LEAST_CLASSES = 20
_NUMBERS = ["seconds", "solve_s", "cuts_added", "loading_s", "conflicts", "nodes", "simplex_iterations"]


@dataclass(frozen=True)
class Tail:
    """The solves of one method on one instance with one seed, each the median over the repeats."""

    instance: str
    method: str
    seconds: NDArray[np.float64]
    """For each class, the solver's time since the class before."""
    cuts: NDArray[np.int64]
    """The cuts made up to each class."""
    proof: float | None
    """The solves after the last class, which prove that none is left. None if the run was cut short."""
    solves: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The numbers of iterations.csv, by the number of the solve; and `ours_s`, the time outside the solver."""
    seed: int | None = None
    """None unless the spec has `seeds`."""
    is_right: bool = True
    """Whether the run has finished, and its times may enter a ratio."""

    @property
    def label(self) -> str:
        return self.method if self.seed is None else f"{self.method}, seed {self.seed}"

    @property
    def can_be_judged(self) -> bool:
        """Whether it is a whole and right run, with enough classes to show a trend."""
        return self.proof is not None and self.is_right and len(self.seconds) >= _LEAST_CLASSES and self.halves[0] > 0

    @property
    def is_one_loop(self) -> bool:
        """Whether each solve but the last has found a class. In the disjoint CSA, each part has a last solve."""
        return len(self.solves) <= len(self.seconds) + 1

    @property
    def can_be_fitted(self) -> bool:
        """Whether a law of growth may be fitted to it."""
        return self.can_be_judged and self.is_one_loop

    @property
    def halves(self) -> tuple[float, float]:
        """The solver's time for the first and for the second half of the classes."""
        half = len(self.seconds) // 2
        return float(self.seconds[:half].sum()), float(self.seconds[half:].sum())

    @property
    def total(self) -> float:
        """The solver's time for the whole run."""
        return sum(self.halves) + (self.proof or 0)

    @property
    def rise(self) -> float:
        """How many times as long as the first half the second takes."""
        return self.halves[1] / self.halves[0]


def tails(results: CheckedRuns) -> list[Tail]:
    """Every sequence of solves that found at least one class."""
    listing = {(run.instance, run.method) for run in results.runs if run.task != "decide"}
    solves = [vars(solve) for solve in results.stored.details.solves if (solve.instance, solve.method) in listing]
    if not solves:
        return []
    found = []
    sequences = pd.DataFrame(solves).groupby(["instance", "method", "seed"], sort=False, dropna=False)
    for (instance, method, seed), group in sequences:
        each = group[_NUMBERS].astype(float).groupby(group.iteration).median()
        each["ours_s"] = each.seconds - each.solve_s
        each["solve_s"] = each.solve_s.fillna(each.seconds)  # some stored results have only the sum
        outcomes = group.groupby("iteration").outcome.first()
        at_class = each[["solve_s", "cuts_added"]].cumsum()[outcomes == "found"]
        if len(at_class):
            elapsed, cuts = at_class.solve_s.to_numpy(), at_class.cuts_added.to_numpy(dtype=np.int64)
            proof = each.solve_s.loc[at_class.index[-1] + 1 :].sum() if outcomes.iloc[-1] == "infeasible" else None
            own_seed = int(seed) if results.spec.seeds else None
            timing = results.timing(instance, method)
            is_right = timing.competes and any(own_seed in (None, run.seed) for run in timing.finished)
            found.append(Tail(instance, method, np.diff(elapsed, prepend=0), cuts, proof, each, own_seed, is_right))
    return found

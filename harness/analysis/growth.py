"""The tail effect: how the solver's own time for a solve grows with its number."""

import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from harness.analysis.checked_runs import CheckedRuns

_LEAST_POINTS = 5
_LEAST_FIT, _LEAST_LEAD = 0.5, 0.02  # of R^2
_NUMBERS = ["seconds", "solve_s", "cuts_added", "loading_s", "conflicts", "nodes", "simplex_iterations"]


@dataclass(frozen=True)
class Fit:
    values: NDArray[np.floating]
    r_squared: float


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

    @property
    def label(self) -> str:
        return self.method if self.seed is None else f"{self.method}, seed {self.seed}"

    def fits(self) -> dict[str, Fit]:
        """Fit a + b i and a exp(b i) to the times.

        Each has two parameters, and both are least squares in seconds, so R^2 compares them fairly.
        """
        from scipy.optimize import OptimizeWarning, curve_fit  # slow to load, and most reports fit nothing

        if len(self.seconds) < _LEAST_POINTS or np.ptp(self.seconds) == 0:
            return {}
        x, y = np.linspace(0, 1, len(self.seconds)), self.seconds
        curves = {"linear": np.polyval(np.polyfit(x, y, 1), x)}
        rate, offset = np.polyfit(x, np.log(np.maximum(y, 1e-9)), 1)
        with warnings.catch_warnings(action="ignore", category=OptimizeWarning), np.errstate(over="ignore"):
            try:
                (offset, rate), _ = curve_fit(lambda t, a, b: np.exp(a + b * t), x, y, (offset, rate), maxfev=10_000)
            except RuntimeError:
                return {}
        curves["exponential"] = np.exp(offset + rate * x)
        total = float(((y - y.mean()) ** 2).sum())
        return {name: Fit(curve, 1 - float(((y - curve) ** 2).sum()) / total) for name, curve in curves.items()}


def better_fit(fits: dict[str, Fit]) -> str:
    """The name of the better curve, but only if it explains most of the variance, and clearly more than the other."""
    if not fits:
        return "too few solves"
    worse, better = sorted(fits, key=lambda name: fits[name].r_squared)
    if fits[better].r_squared < _LEAST_FIT:
        return "neither"
    return better if fits[better].r_squared - fits[worse].r_squared >= _LEAST_LEAD else "too close"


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
            found.append(Tail(instance, method, np.diff(elapsed, prepend=0), cuts, proof, each, own_seed))
    return found

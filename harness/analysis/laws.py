"""Does the time per solve grow like a line, or exponentially? The law that predicts better decides.

Both laws have two parameters, and are fitted to the logarithms of the first half of a run. They then predict the solves
from 50% to 90%. A fit to a whole run could not tell them apart, as its last few solves would decide it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from harness.analysis.growth import Tail
from harness.formats.cells import figure, span

Law = Literal["linear", "exponential", "flat", "undecided"]

LEAST_RUNS, TOLERANCE = 4, 1.25
"""A prediction within this factor is a hit, and a smaller rise from the first half to the second is none."""
_RESAMPLES, _SHORTEST = 10_000, 1e-9


@dataclass(frozen=True)
class Prediction:
    """One law in one run."""

    curve: NDArray[np.float64]
    """Its time for each class."""
    ratio: float
    """Predicted over observed from 50% to 90%, as a geometric mean."""
    in_the_last_tenth: float


@dataclass(frozen=True)
class Estimate:
    """A geometric mean over runs, with its 95% interval by a bootstrap over the runs."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, logs: NDArray[np.float64]) -> "Estimate":
        means = np.random.default_rng(0).choice(logs, (_RESAMPLES, len(logs))).mean(axis=1)
        return cls(*np.exp([logs.mean(), *np.quantile(means, [0.025, 0.975])]).tolist())


@dataclass(frozen=True)
class Growth:
    """What several whole runs show together."""

    runs: int
    rise: Estimate
    line: Estimate
    exponential: Estimate
    lead_of_the_line: Estimate
    """The factor by which the exponential misses, over that by which the line does."""
    line_in_the_last_tenth: Estimate

    @property
    def law(self) -> Law:
        if self.runs < LEAST_RUNS:
            return "undecided"
        if self.rise.high < TOLERANCE:
            return "flat"
        if self.exponential.low > TOLERANCE and self.lead_of_the_line.low > 1:
            return "linear"
        hits = self.exponential.low > 1 / TOLERANCE and self.exponential.high < TOLERANCE
        return "exponential" if hits and self.lead_of_the_line.high < 1 and self.rise.low > TOLERANCE else "undecided"

    @property
    def evidence(self) -> str:
        def shown(estimate: Estimate) -> str:
            interval = f" (95% interval {span((estimate.low, estimate.high))})" if self.runs >= LEAST_RUNS else ""
            return f"{figure(estimate.mean)} times{interval}"

        runs = f"each of {self.runs} whole runs" if self.runs > 1 else "the one whole run"
        few = f" A verdict needs {LEAST_RUNS} whole runs." if self.runs < LEAST_RUNS else ""
        return (
            f"Fitted on the first half of {runs}, a line predicts the next 40% of the solves at {shown(self.line)} "
            f"their true time, and an exponential at {shown(self.exponential)}. The last tenth takes "
            f"{figure(1 / self.line_in_the_last_tenth.mean)} times what the line predicts.{few}"
        )


def predictions(tail: Tail) -> tuple[Prediction, Prediction]:
    """Those of a + b i, and of a exp(b i)."""
    from scipy.optimize import least_squares  # slow to load, and most reports fit nothing

    logs = np.log(np.maximum(tail.seconds, _SHORTEST))
    half, end = len(logs) // 2, len(logs) * 9 // 10
    x = np.arange(len(logs)) / half

    def line(log_ends: NDArray[np.float64]) -> NDArray[np.float64]:
        """The logarithms along a line. It is given by its values at 0 and at the half, which keeps those positive."""
        return np.log(np.maximum(np.exp(log_ends[0]) * (1 - x) + np.exp(log_ends[1]) * x, _SHORTEST))

    def prediction(fitted: NDArray[np.float64]) -> Prediction:
        errors = fitted - logs
        return Prediction(np.exp(fitted), float(np.exp(errors[half:end].mean())), float(np.exp(errors[end:].mean())))

    rate, offset = np.polyfit(x[:half], logs[:half], 1)
    ends = least_squares(lambda own: (line(own) - logs)[:half], [offset, offset + rate]).x
    return prediction(line(ends)), prediction(offset + rate * x)


def growth_of(tails: Sequence[Tail]) -> Growth | None:
    """Of those runs that can be fitted. None if there are none."""
    if not (whole := [tail for tail in tails if tail.can_be_fitted]):
        return None
    pairs = list(map(predictions, whole))
    line, exponential, late = np.log([[one.ratio, other.ratio, one.in_the_last_tenth] for one, other in pairs]).T
    logs = np.log([tail.rise for tail in whole]), line, exponential, abs(exponential) - abs(line), late
    return Growth(len(whole), *map(Estimate.of, logs))

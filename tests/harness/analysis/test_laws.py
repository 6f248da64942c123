"""Prediction tells the laws of growth apart, and says so where it cannot."""

from dataclasses import replace

import numpy as np
import pytest

from harness.analysis.growth import Tail
from harness.analysis.laws import growth_of

STEPS = np.arange(120)


def runs(curve, count=6):
    noise = np.random.default_rng(0).lognormal(0, 0.15, (count, len(STEPS)))
    return [Tail("i", "m", curve * own, STEPS, proof=1.0) for own in noise]


@pytest.mark.parametrize(
    ("curve", "law"),
    [
        (1 + STEPS, "linear"),
        ((1 + STEPS) * np.where(STEPS > 114, 30, 1), "linear"),  # its last few solves would decide a fit in seconds
        (1.03**STEPS, "exponential"),
        (np.ones(len(STEPS)), "flat"),
        (0.97**STEPS, "flat"),
        (np.where(STEPS < 60, 1, 3), "undecided"),
        (np.exp((STEPS / 50) ** 2), "undecided"),
    ],
)
def test_the_law_is_the_true_one(curve, law):
    assert growth_of(runs(curve)).law == law


def test_too_few_runs_decide_nothing_and_those_cut_short_or_wrong_do_not_count():
    whole = runs(1 + STEPS)
    spoilt = [replace(whole[0], proof=None), replace(whole[1], is_right=False), replace(whole[2], seconds=STEPS[:9])]
    assert growth_of(spoilt) is None
    found = growth_of(spoilt + whole[3:])
    assert (found.runs, found.law) == (3, "undecided")

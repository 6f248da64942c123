"""What counts as a win."""

from dataclasses import replace
from statistics import geometric_mean

import numpy as np
import pytest
from scipy import stats

from harness.analysis.checked_runs import Timing
from harness.analysis.faster import outcome
from harness.analysis.ratios import speedup_of
from harness.store.rows import Run


def timing(*times):
    """None is a timeout at 10 s."""
    runs = [
        Run("i", 4, "0", "m", repeat, "ok" if t else "timeout", wall_s=t or 10.0, timeout_s=10)
        for repeat, t in enumerate(times, start=1)
    ]
    return Timing(tuple(runs))


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ([1], [1.1], "level"),
        ([1], [2], "faster"),
        ([2], [1], "slower"),
        ([1, 1, 2.5], [2, 2, 2], "level"),
        ([1, 1, None], [2, 2, 2], "level"),
        ([1], [None], "faster"),
        ([9], [None], "open"),
        ([None], [None], "open"),
        ([1], [], "open"),
    ],
)
def test_a_win_is_clear_and_holds_in_every_repeat(one, other, expected):
    assert outcome(timing(*one), timing(*other)) == expected


def seeded(*timings):
    return Timing(tuple(replace(run, seed=seed) for seed, own in enumerate(timings) for run in own.runs))


def test_a_win_must_hold_with_each_seed():
    ours = seeded(timing(1), timing(3), timing(1))
    assert outcome(ours, seeded(timing(2), timing(6), timing(2))) == "faster"
    assert outcome(ours, seeded(timing(2), timing(2), timing(2))) == "level"


def test_the_estimate_is_the_centre_of_students_interval():
    found = speedup_of([(timing(1, 1, 1), timing(2, 8, 3)), (timing(1, 2, 1), timing(2, 4, 3))])
    logs = np.log([2, 4, 3])  # the geometric means of the three repeats
    assert np.log(found.over_repeats) == pytest.approx(stats.ttest_1samp(logs, 0).confidence_interval())
    assert found.mean == pytest.approx(geometric_mean(found.over_repeats)) and found.over_seeds is None
    assert found.least < found.mean < found.greatest
    assert found.inverted().over_repeats[0] == pytest.approx(1 / found.over_repeats[1])


def test_seeds_and_repeats_have_an_interval_each():
    ours = seeded(timing(1, 1), timing(1, 1), timing(1, 1))
    found = speedup_of([(ours, seeded(timing(1, 1), timing(2, 2), timing(4, 4)))])
    assert found.over_repeats == pytest.approx((2, 2)) and found.over_seeds[0] < 1 < 4 < found.over_seeds[1]


def test_only_a_timeout_stands_in_for_repeats_that_were_not_made():
    assert speedup_of([(timing(1, 4), timing(None))]).mean == pytest.approx(5)
    assert speedup_of([(timing(1, 2), timing(4))]).intervals == ""

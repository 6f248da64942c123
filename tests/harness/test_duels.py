"""What counts as a win."""

import pytest

from harness.reporting.checked_runs import Timing
from harness.reporting.duels import outcome, range_over_repeats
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


def test_the_spread_is_that_of_whole_repeats():
    assert range_over_repeats([(timing(1, 1), timing(2, 8)), (timing(1, 2), timing(2, 4))]) == "2.00–4.00"
    assert range_over_repeats([(timing(1), timing(2))]) == ""


def test_only_a_timeout_stands_in_for_repeats_that_were_not_made():
    assert range_over_repeats([(timing(1, 2), timing(None))]) == "5.00–10.0"
    assert range_over_repeats([(timing(1, 2), timing(4))]) == ""

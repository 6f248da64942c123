"""What `compare` says to each pair of outcomes. Wrong code must never pass, whatever the base did."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from harness.analysis.thresholds import Thresholds
from harness.spec.schema import Spec
from harness.store.details import Details
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.compare import compare
from vuza import InputError

RIGHT = Run("a", 72, "0 8", "mine", 1, "ok", 6, wall_s=1.0, timeout_s=10)
OUTCOMES = {
    "right": RIGHT,
    "wrong": replace(RIGHT, translation_classes=5),
    "crashed": replace(RIGHT, status="error", translation_classes=None, message="KeyError: 3"),
    "timeout": replace(RIGHT, status="timeout", translation_classes=2),
    "memout": replace(RIGHT, status="memout", translation_classes=2),
    "unavailable": replace(RIGHT, status="unavailable", translation_classes=None, wall_s=None),
    "missing": None,
}
CONTROL = replace(RIGHT, instance="control", rhythm="0 9")
EXPECT = {"translation_classes": 6}

# A row for each outcome of the base, and a column for each new outcome, in the order above.
# R is a regression, F a fix, and a dot neither.
TABLE = """
right        . R R R R R .
wrong        F R R R R R .
crashed      F R R . . . .
timeout      . R R . . . .
memout       . R R . . . .
unavailable  . R R . . . .
missing      . R R . . . .
"""
VERDICTS = {line.split()[0]: dict(zip(OUTCOMES, line.split()[1:], strict=True)) for line in TABLE.strip().split("\n")}


def folder(*runs, expect=EXPECT, twin_expects=None):
    instances = [
        {"id": "a", "n": 72, "rhythm": [0, 8], "expect": expect},
        {"id": "twin", "n": 72, "rhythm": [0, 8], "expect": twin_expects or {}},
        {"id": "control", "n": 72, "rhythm": [0, 9]},
    ]
    spec = Spec.model_validate({"name": "s", "methods": "mine", "instances": instances})
    return Stored(Path("folder"), {}, spec, [run for run in runs if run], Details())


def regressions(base, new):
    return compare(base, new, Thresholds()).regressions


@pytest.mark.parametrize(("before", "after"), list(product(OUTCOMES, repeat=2)))
def test_every_pair_of_outcomes(before, after):
    found = compare(folder(CONTROL, OUTCOMES[before]), folder(CONTROL, OUTCOMES[after]), Thresholds())
    assert ("R" * len(found.regressions) + "F" * len(found.fixes) or ".") == VERDICTS[before][after]


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ("right", "wrong", "translation_classes is 5, expected 6; the base was right"),
        ("wrong", "wrong", "the base gave the same answer"),
        ("timeout", "wrong", "the base did not finish: timeout"),
        ("missing", "wrong", "the base has no such run"),
        ("crashed", "crashed", "KeyError: 3; the base failed too"),
        ("wrong", "crashed", "the base gave a wrong answer"),
    ],
)
def test_the_message_says_what_the_base_did(before, after, words):
    (regression,) = regressions(folder(OUTCOMES[before]), folder(OUTCOMES[after]))
    assert words in regression


@pytest.mark.parametrize(("before", "after"), list(product(["timeout", "unavailable", "missing"], repeat=2)))
def test_to_judge_nothing_is_no_pass(before, after):
    with pytest.raises(InputError, match="nothing could be judged"):
        regressions(folder(OUTCOMES[before]), folder(OUTCOMES[after]))


def test_methods_that_disagree_on_both_sides_fail():
    disputed = folder(RIGHT, replace(OUTCOMES["wrong"], method="other"), expect={})
    assert len(regressions(disputed, disputed)) == 2
    assert regressions(disputed, folder(RIGHT, expect={}))  # leaving the other method out settles nothing
    assert not regressions(disputed, folder(RIGHT, replace(RIGHT, method="other"), expect={}))


def test_one_wrong_repeat_is_enough():
    new = folder(RIGHT, replace(OUTCOMES["wrong"], repeat=2), replace(RIGHT, repeat=3), expect={})
    assert regressions(folder(OUTCOMES["timeout"], expect={}), new)


def test_dropping_or_weakening_the_expectation_hides_nothing():
    for expect in {}, {"aperiodic_complement": True}:
        new = folder(replace(OUTCOMES["wrong"], aperiodic_complement=True), expect=expect)
        assert "expected 6" in regressions(folder(OUTCOMES["timeout"]), new)[0]


def test_changing_the_expectation_along_with_the_answer_hides_nothing():
    new = folder(OUTCOMES["wrong"], expect={"translation_classes": 5})
    assert "translation_classes changed: 6 -> 5" in regressions(folder(RIGHT), new)[0]


def test_a_corrected_expectation_is_no_regression():
    assert not regressions(folder(RIGHT, expect={"translation_classes": 7}), folder(RIGHT))


def test_an_instance_with_the_same_rhythm_hides_nothing():
    both = folder(OUTCOMES["wrong"], replace(OUTCOMES["wrong"], instance="twin"))
    assert regressions(both, both)


def test_the_other_methods_and_the_lower_bounds_of_the_base_are_witnesses():
    new = folder(OUTCOMES["wrong"], expect={})
    base = folder(OUTCOMES["timeout"], replace(RIGHT, method="other"), expect={})
    assert "against other in the base" in regressions(base, new)[0]
    base = folder(replace(OUTCOMES["timeout"], translation_classes=6), expect={})
    assert "found 6 before it was cut short" in regressions(base, new)[0]


def test_a_lower_bound_above_a_finished_count_is_a_disagreement():
    new = folder(OUTCOMES["wrong"], replace(RIGHT, method="other", status="timeout"), expect={})
    assert "other found 6 before it was cut short" in regressions(new, new)[0]


def test_an_answer_that_nothing_confirms_is_pointed_out():
    found = compare(folder(OUTCOMES["timeout"], expect={}), folder(RIGHT, expect={}), Thresholds())
    assert not found.regressions and "nor another method" in found.warnings[0]


def test_each_seed_is_compared_with_itself():
    def seeded(*times):
        runs = [
            replace(RIGHT, seed=seed, repeat=repeat, wall_s=time + repeat / 1000)
            for seed, time in enumerate(times)
            for repeat in range(1, 7)
        ]
        stored = folder(*runs)
        return replace(stored, spec=stored.spec.model_copy(update={"seeds": [0, 1]}))

    assert regressions(seeded(1, 10), seeded(2, 10)) == ["a, mine, seed 0: 2.00 times slower"]

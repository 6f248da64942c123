"""The statistics behind `history` and `bisect`, on made-up times."""

import random
from dataclasses import replace
from itertools import combinations, pairwise
from statistics import median

import pytest
from hypothesis import given
from hypothesis import strategies as st

from harness.analysis.segments import cuts_in
from harness.analysis.thresholds import Thresholds
from harness.spec.schema import Spec
from harness.store.details import Details
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.duel import Duels
from harness.tracking.repository import Commit
from tests.support import Z72

OLD, NEW = Commit("a" * 40, "old"), Commit("b" * 40, "new")
SPEC = Spec.model_validate({"name": "s", "methods": "fillout", "instances": Z72})


def cost(values, cuts, price):
    stretches = [values[start:end] for start, end in pairwise([0, *cuts, len(values)])]
    return price * len(cuts) + sum(abs(value - median(own)) for own in stretches for value in own)


@given(st.lists(st.integers(0, 6), min_size=1, max_size=8), st.sampled_from([0.5, 1, 3]))
def test_the_cuts_are_the_best_of_all(values, price):
    every = [cuts for count in range(len(values)) for cuts in combinations(range(1, len(values)), count)]
    assert cost(values, cuts_in(values, price), price) == min(cost(values, cuts, price) for cuts in every)


class MoodyBench:
    """A machine that switches between full and half speed, about every fifth run."""

    def __init__(self, ratio, seed):
        self.ratio, self.random, self.slow, self.runs = ratio, random.Random(seed), False, {OLD: [], NEW: []}

    def measure(self, commit, folder, instances, methods):
        self.slow ^= self.random.random() < 0.2
        seconds = (self.ratio if commit == NEW else 1) * (2 if self.slow else 1) * self.random.uniform(1, 1.05)
        run = Run("z72", 72, "0 8", "fillout", len(self.runs[commit]) + 1, "ok", 6)
        self.runs[commit].append(replace(run, wall_s=seconds))
        return Stored(folder, {}, SPEC, list(self.runs[commit]), Details())


@pytest.mark.parametrize(("ratio", "expected"), [(2, "slower"), (1, "same")])
def test_a_duel_is_right_on_a_machine_whose_speed_halves_and_doubles(tmp_path, ratio, expected):
    benches = [MoodyBench(ratio, seed) for seed in range(25)]
    assert {Duels(bench, tmp_path, 7, Thresholds()).between(OLD, NEW)[0].verdict.kind for bench in benches} == {
        expected
    }
    rounds = [len(bench.runs[NEW]) for bench in benches]
    assert min(rounds) == 7 < max(rounds) <= 28  # only the close ones are measured again

"""The statistics behind `history` and `bisect`, on made-up times."""

import math
import random
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path
from statistics import median
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from harness.analysis.change import of_pairs, of_samples
from harness.analysis.measures import TIME
from harness.analysis.searches import searches_in
from harness.analysis.segments import cuts_in
from harness.analysis.thresholds import Budget, Thresholds
from harness.revisions.repository import Commit
from harness.spec.schema import Spec
from harness.store.details import Details
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.duel import Duel
from harness.tracking.steps import _proposed_jumps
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

    subject = SimpleNamespace(instance_ids=["z72"])

    def stored_in(self, folder):
        return None

    def finish(self):
        pass

    def measure(self, wanted, folders):
        return [(commit, self.one_more_run(commit, folders[commit])) for commit in wanted]

    def one_more_run(self, commit, folder):
        self.slow ^= self.random.random() < 0.2
        seconds = (self.ratio if commit == NEW else 1) * (2 if self.slow else 1) * self.random.uniform(1, 1.05)
        run = Run("z72", 72, "0 8", "fillout", len(self.runs[commit]) + 1, "ok", 6)
        self.runs[commit].append(replace(run, wall_s=seconds))
        return Stored(folder, {}, SPEC, list(self.runs[commit]), Details())


def verdicts(benches, folder, **thresholds):
    duels = [Duel(bench, Budget(**thresholds), OLD, NEW) for bench in benches]
    return [duel.held_in(folder)[0].verdict.kind for duel in duels]


@pytest.mark.parametrize(("ratio", "expected"), [(1.6, "slower"), (1, "same")])
def test_a_duel_is_right_on_a_machine_whose_speed_halves_and_doubles(tmp_path, ratio, expected):
    benches = [MoodyBench(ratio, seed) for seed in range(25)]
    found = verdicts(benches, tmp_path)
    assert set(found) <= {expected, "open"} and found.count("open") <= 2
    rounds = [len(bench.runs[NEW]) for bench in benches]
    assert 7 <= min(rounds) < max(rounds) <= 56  # only the close ones are measured again


def test_a_harmless_change_is_cleared_between_the_looks_and_a_rise_beyond_the_limit_is_not(tmp_path):
    harmless = [MoodyBench(1, seed) for seed in range(25)]
    verdicts(harmless, tmp_path)
    assert median(len(bench.runs[NEW]) for bench in harmless) < 14
    assert set(verdicts([MoodyBench(1.4, seed) for seed in range(25)], tmp_path)) <= {"slower", "open"}


def test_looking_again_and_again_does_not_inflate_alpha():
    """With no change at all and a limit of 1, every look is a chance of a false alarm."""
    chance, budget, alarms, naive_alarms = random.Random(1), Budget(alpha=0.05), 0, 0
    for _ in range(400):
        pairs = [(1, chance.lognormvariate(0, 0.2)) for _ in range(56)]
        at_looks = {budget.latest_look(made) for made in range(7, 57)}
        alarms += any(of_pairs(pairs[:rounds], level).low > 1 for rounds, level in at_looks)
        naive_alarms += any(of_pairs(pairs[:made], 0.05).low > 1 for made in range(7, 57))
    assert alarms <= 0.05 * 400 < naive_alarms


@given(st.lists(st.integers(1, 10**6), min_size=6, max_size=24, unique=True))
def test_the_rank_tests_agree_with_scipy(values):
    old, new = values[::2], values[1::2]
    expected = stats.mannwhitneyu(new, old, alternative="greater", method="exact").pvalue
    assert of_samples(1, old, new, 0.05).p == pytest.approx(expected)
    logs = [math.log(after / before) for before, after in zip(old, new, strict=False)]
    if len({round(abs(value), 9) for value in logs}) == len(logs):
        expected = stats.wilcoxon(logs, alternative="greater", method="exact").pvalue
        assert of_pairs(list(zip(old, new, strict=False)), 0.05).p == pytest.approx(expected)


def proposed(*times_of_commits, probes=None, waited=None):
    series = {}
    for place, times in enumerate(times_of_commits):
        run = replace(Run("z72", 72, "0 8", "fillout", 1, "ok", 6), probe_s=probes and probes[place])
        run = replace(run, cpu_s=0.1, waited_s=waited and waited[place])
        runs = [replace(run, repeat=repeat, wall_s=seconds) for repeat, seconds in enumerate(times, start=1)]
        (measured,) = searches_in(Stored(Path(), {}, SPEC, runs, Details()), by_seed=False).values()
        series[Commit(str(place) * 40, "")] = measured
    return sorted({place for place, _ in _proposed_jumps(series, TIME, Thresholds())})


def test_a_slow_spell_proposes_no_duel_but_a_slowdown_within_one_does():
    calm, in_a_spell = [1] * 7, [1, 1, 2, 2, 2, 2, 2]
    assert proposed(calm, calm, in_a_spell, calm, probes=[1, 1, 2, 1]) == []
    slower = [1.6 * seconds for seconds in calm]
    assert 2 in proposed(calm, in_a_spell, [2 * seconds for seconds in in_a_spell], [2 * s for s in in_a_spell])
    assert proposed(calm, calm, slower, slower) == [2]


def test_a_slowdown_that_a_faster_machine_hides_is_proposed():
    assert proposed([1] * 7, [1] * 7, [1] * 7, probes=[1.6, 1.6, 1]) == [2]


def test_a_slowdown_that_waiting_for_a_core_hides_is_proposed():
    waited, did_not_wait = [1.5] * 7, [1.6] * 7
    assert proposed(waited, waited, did_not_wait, waited=[0.5, 0.5, 0]) == [2]
    assert proposed(waited, waited, did_not_wait, waited=[0.5, 0.5, 0.6]) == []

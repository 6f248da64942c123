"""Draws are uniform over the full lists, and the same tests catch samplers that are not."""

import json
from collections import Counter
from functools import cache
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chisquare

import vuza
from tests import oracle, support
from vuza.algebra.arithmetic import primes
from vuza.census.shipped import shipped_families, shipped_sizes
from vuza.census.splits import splits_of
from vuza.logger import progress
from vuza.sampling import pieces, sets

LEVEL = 0.001
# Rejection would keep most draws for the first, and one in 5600 for the last.
FAMILIES = [(144, "2.9.16-2"), (144, "3.4.8-2"), (432, "4.9.16.27-1")]


@cache
def members(n, name, up_to="translation"):
    return list(vuza.family_members(n, name, up_to=up_to))


def p_value(draws, classes, each=10):
    counts = Counter(islice(draws, each * len(classes)))
    assert set(counts) <= set(classes)
    return chisquare([counts[rhythm] for rhythm in classes]).pvalue


@pytest.mark.parametrize(("n", "name"), FAMILIES)
def test_the_members_of_a_family_are_equally_likely(n, name):
    assert p_value(vuza.random_members(n, name, seed=1), members(n, name)) > LEVEL


@pytest.mark.parametrize(("n", "name"), FAMILIES[:2])
def test_also_where_each_entry_is_chosen_by_the_sum_with_signs(monkeypatch, n, name):
    monkeypatch.setattr(sets, "_MOST_TRIES", 1)
    assert p_value(vuza.random_members(n, name, seed=2), members(n, name)) > LEVEL


def test_affine_classes_are_equally_likely_whatever_their_size():
    classes = members(144, "3.4.8-2", "affine")
    assert p_value(vuza.random_members(144, "3.4.8-2", seed=3, up_to="affine"), classes, 30) > LEVEL
    by_size = (member.normal_form("affine") for member in vuza.random_members(144, "3.4.8-2", seed=3))
    assert p_value(by_size, classes, 30) < LEVEL


def test_a_sampler_that_ignores_the_counts_of_its_branches_fails(monkeypatch):
    real, rhythm = pieces.Pieces.branched, vuza.Rhythm(108, [0, 12, 24, 27, 39, 51])
    classes = list(vuza.complements(rhythm))
    assert p_value(vuza.random_complements(rhythm, seed=4), classes) > LEVEL

    def evenly(self, shape):
        totals = real(self, shape).totals
        shape.totals = [len({0, *totals[: i + 1]}) - 1 for i in range(len(totals))]
        return shape

    monkeypatch.setattr(pieces.Pieces, "branched", evenly)
    assert p_value(vuza.random_complements(rhythm, seed=4), classes) < LEVEL


def test_a_sampler_that_steers_without_the_counts_fails_where_rejection_keeps_almost_none(monkeypatch):
    """It never enters a branch without a member, but takes the first that has one."""
    real = sets.RandomSets._steered

    class First:
        def randrange(self, stop):
            return 0

    monkeypatch.setattr(sets.RandomSets, "_steered", lambda self, chance: real(self, First()))
    assert p_value(vuza.random_members(*FAMILIES[-1], seed=1), members(*FAMILIES[-1]), 5) < LEVEL


@settings(max_examples=60)
@given(oracle.rhythms([1, 4, 8, 12, 16, 18]), st.sampled_from(["translation", "affine"]), st.booleans())
def test_the_draws_reach_just_the_classes_of_brute_force(case, up_to, periodic):
    n, a = case
    found = [b for b in oracle.complements_with_zero(n, a) if periodic or oracle.aperiodic(n, b)]
    classes = {oracle.least(n, b, up_to) for b in found}
    draws = islice(vuza.random_complements(a, n, seed=5, up_to=up_to, periodic=periodic), 15 * len(classes) + 1)
    assert {rhythm.onsets for rhythm in draws} == classes


def test_periodic_classes_get_their_share():
    classes = list(vuza.complements([0, 6], 12, periodic=True))
    assert {b.aperiodic for b in classes} == {True, False}
    assert p_value(vuza.random_complements([0, 6], 12, seed=6, periodic=True), classes, 30) > LEVEL


def test_a_family_that_rejection_cannot_reach():
    family = next(family for family in shipped_families(1764) if family.id == "2.7.9.49-1")
    draws = list(islice(vuza.random_members(1764, family.id, seed=7), 5))
    assert len(set(draws)) == 5 and all(vuza.identify(draw).family == family for draw in draws)


def test_the_commands_repeat_their_draws_by_seed():
    command = ["complements", 900, "{0,18} + {0,100,200}", "--random", 3]
    first = support.vuza_here(*command)
    seed = int(first.stderr.split("--seed ")[1].split()[0])
    drawn = islice(vuza.random_complements(command[2], 900, seed=seed), 3)
    assert first.stdout == support.vuza(*command, "--seed", seed).stdout
    assert first.stdout.splitlines() == [vuza.format_rhythm(rhythm) for rhythm in drawn]
    done = support.vuza("census", 72, "--family", "3.4-1", "--random", 9, "--seed", 1, "--json")
    assert json.loads(done.stdout) == [list(b) for b in islice(vuza.random_members(72, "3.4-1", seed=1), 9)]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["complements", 4, "0,2", "--seed", 1], "goes with --random"),
        (["complements", 4, "0,2", "--random", 1, "--limit", 1], "does not go with --limit"),
        (["complements", 4, "0,2", "--random", 1, "--method", "sat"], "no --method"),
        (["complements", 4, "0,2", "--random", 1, "--seed", -1], "the seed must be"),
        (["complements", 40000, "0,2", "--random", 1], "limit of 20,000"),
        (["census", 72, "--random", 1], "goes with --family"),
        (["census", 72, "--random", 1, "--family", "3.4-2"], "no family"),
    ],
)
def test_bad_input(arguments, cause):
    done = support.vuza_here(*arguments)
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


def test_canons_are_equally_likely():
    """Z_120 has 144 canons in one split and 320 in the other."""
    drawn = [vuza.random_canon(120, seed=seed) for seed in range(240)]
    voices = Counter(len(canon.outer) for canon in drawn)
    assert chisquare([voices[k] for k in (6, 20, 10, 12)], [240 * k / 928 for k in (144, 144, 320, 320)]).pvalue > LEVEL
    pairs = Counter((c.inner, c.outer) for c in (vuza.random_canon(72, voices=6, seed=seed) for seed in range(180)))
    assert len(pairs) == 18 and chisquare(list(pairs.values())).pvalue > LEVEL


def test_the_command_canon_prints_its_seed_and_its_output_can_be_piped(tmp_path):
    done = support.vuza("canon", 144, "--voices", 6, "--json", "--out", tmp_path / "canon.mid")
    answer = json.loads(done.stdout)
    again = vuza.random_canon(144, voices=6, seed=answer["seed"])
    assert [list(again.inner), list(again.outer)] == [answer["inner"], answer["outer"]] and len(again.outer) == 6
    assert (tmp_path / "canon.mid").read_bytes() == again.midi()
    named = json.loads(support.vuza_here("identify", 144, "-", "--json", input=done.stdout).stdout)
    assert [named["family"], named["pair"]["family"]] == answer["families"] and named["pair"]["vuza_canon"]


@pytest.mark.parametrize(
    ("n", "voices", "advice"),
    [
        (72, 10, "its canons have 6 or 12 voices. The nearest period with one is 120"),
        (72, 5, "of any period has 5 voices, .* prime power. The nearest that works in Z_72 is 6; it allows 6 or 12$"),
        (72, 16, "The nearest that works in Z_72 is 12"),
        (72, 1, "just one voice"),
        (100, 9, "prime power. The nearest that works up to Z_1799 is 10, in Z_120"),
        (72, 1001, "Nor has any period up to 1799"),
        (2520, 11, "prime power"),
        (2520, 22, "Z_2520 has no Vuza canon for 22 voices. The nearest period up to 1799 with one is 1760"),
        (100, None, "the nearest period that does is 108"),
        (100, 6, "it holds none at all. The nearest period with one is 108"),
    ],
)
def test_where_there_is_no_such_canon_it_says_what_there_is(n, voices, advice):
    with pytest.raises(vuza.InputError, match=advice):
        vuza.random_canon(n, voices=voices)


def test_the_census_bears_out_that_no_size_is_a_prime_power():
    sizes = {size for own in shipped_sizes().values() for size in own}
    assert {size for size in sizes if size <= 100} == {size for size in range(1, 101) if len(primes(size)) > 1}
    assert all(len(primes(size)) > 1 for size in sizes)


@pytest.mark.parametrize("command", [["canon", 2520], ["identify", 2520, "--each", "-"]])
def test_a_question_that_needs_a_new_census_heeds_the_time_limit(command):
    hard_splits = "\n".join(vuza.format_rhythm(rhythm) for rhythm in vuza.vuza_rhythms(2520))
    done = support.vuza(*command, "--timeout", 0.5, input=hard_splits)
    assert done.returncode == 1 and "time limit of 0.5 s" in done.stderr and "INCOMPLETE" in done.stderr


def test_a_new_census_reports_its_progress_and_keeps_to_the_splits_that_are_needed(caplog):
    progress.addHandler(caplog.handler)
    try:
        canon = vuza.random_canon(1800, voices=6, seed=0)
    finally:
        progress.removeHandler(caplog.handler)
    with_six = [side for side in splits_of(1800) if side.size == 6]
    assert len(canon.outer) == 6 and len(with_six) == 6
    assert caplog.messages == [f"census of Z_1800: split {k} of 6" for k in range(1, 7)]

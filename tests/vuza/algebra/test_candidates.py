"""Candidates satisfy (T1) and fail (T2), by SymPy's arithmetic too, and each "no" has a reason that holds."""

import re
from itertools import combinations
from math import gcd, prod

import pytest
import sympy

import vuza
from harness.spec.load import load_spec
from tests.support import vuza_here
from vuza.algebra.arithmetic import prime_powers, primes


def divides(d, rhythm):
    x = sympy.Symbol("x")
    return sympy.Poly(sum(x ** (a % d) for a in rhythm), x).rem(sympy.Poly(sympy.cyclotomic_poly(d, x), x)).is_zero


@pytest.mark.parametrize("near_misses", [False, True])
@pytest.mark.parametrize("n", [12, 30, 36, 72, 180])
def test_every_choice_of_powers_gives_candidates_or_has_none(n, near_misses):
    for size in range(len(prime_powers(n)) + 1):
        for powers in combinations(prime_powers(n), size):
            if len(primes(prod(powers))) < 2 or powers == prime_powers(n):
                with pytest.raises(vuza.InputError, match="admit no candidate"):
                    vuza.candidates(n, powers=powers)
                continue
            (rhythm,) = vuza.candidates(n, powers=powers, near_misses=near_misses)
            missing = vuza.cyclotomic_facts(rhythm).missing
            assert len(rhythm) == prod(primes(s)[0] for s in powers) and all(divides(s, rhythm) for s in powers)
            assert not divides(missing[0], rhythm) and (len(missing) == 1 or not near_misses)


def test_the_draw_is_seeded_and_distinct():
    found = vuza.candidates(900, count=20, seed=1)
    assert len({rhythm.normal_form() for rhythm in found}) == 20
    assert vuza.candidates(900, count=5, seed=1) == found[:5] != vuza.candidates(900, count=5, seed=2)
    with pytest.raises(vuza.InputError, match=r"only \d+ distinct"):
        vuza.candidates(12, count=1000)


@pytest.mark.parametrize("n", [1, 7, 64, 15])
def test_a_period_without_candidates_says_why(n):
    done = vuza_here("candidates", n)
    assert done.returncode == 2 and "(T1) implies (T2)" in done.stderr


def check_case(words, rhythm, gcds, placed):
    """Read one case from the words, and assert that it names every entry that could strike its beat."""
    beat = int(words.pop(0)[1])
    entries = [(beat - a) % rhythm.n for a in rhythm]
    for entry in sorted(b for b in entries if not gcds & {gcd(b - other, rhythm.n) for other in placed}):
        assert words.pop(0) == ("at", str(entry))
        check_case(words, rhythm, gcds, [*placed, entry])


@pytest.mark.parametrize("n", [180, 900, 6300])
def test_the_reason_for_no_can_be_checked(n):
    for rhythm in vuza.candidates(n, count=5) + vuza.candidates(n, count=10, near_misses=True):
        cases, _, rule = (
            vuza.decide(rhythm)
            .reason.removeprefix("the rhythm does not tile: if a voice enters at 0")
            .partition(". For ")
        )
        gcds = set(map(int, rule.rpartition(": ")[2].split(", ")))
        assert gcds == {gcd(a - b, n) for a in rhythm for b in rhythm} - {n}
        check_case(words := re.findall(r"\b(beat|at) (\d+)", cases), rhythm, gcds, [0])
        assert not words and not vuza.decide(rhythm, method="csa-highs", formulation="anchored")


@pytest.mark.parametrize(
    ("n", "tiles", "words"),
    [
        (36, False, "at most two prime factors"),
        (180, False, "2106.14042"),
        (900, False, "vuza t2 900"),
        (4356, False, "2207.11809"),
        (27225, False, "2106.14044"),
        (6300, None, "unrefereed preprints"),
    ],
)
def test_info_names_what_shows_that_a_candidate_does_not_tile(n, tiles, words):
    facts = vuza.describe(vuza.candidates(n)[0])
    assert facts["tiles"] is tiles and words in facts["conclusion"]


def test_the_command_and_the_sweep_give_the_same_sets():
    printed = vuza_here("candidates", 900, "--count", 3, "--seed", 1, "--powers", "4,9,25").stdout
    sweep = {"family": "candidates", "periods": [900, 6300], "count": 3, "seed": 1}
    instances = load_spec({"methods": "split", "instances": [sweep]}).instances
    assert [list(map(int, line.split())) for line in printed.splitlines()] == [one.rhythm for one in instances[:3]]
    assert vuza_here("decide", 900, "-", "--each", input=printed).stdout.count("none can strike") == 3

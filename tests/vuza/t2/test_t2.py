"""An error in the program would prove anything, so these are its controls."""

import json
from collections import Counter
from itertools import combinations, islice
from math import gcd

import pytest

import vuza
from tests.support import vuza_here
from vuza.algebra.arithmetic import divisors, primes
from vuza.census.shipped import shipped_families
from vuza.census.splits import splits_of

cp_model = pytest.importorskip("ortools.sat.python.cp_model")

from vuza.t2 import program, proof  # noqa: E402


def admits(first, second, *more):
    """Whether the program has the solution that this tiling stands for: its real pairs and its real factors."""
    n, made = first.n, program.tiling_program(first.n, vuza.cyclotomic_facts(first).S)
    for constraint in more:
        constraint(made)
    for tile, pairs, divides in zip((first, second), made.pairs, made.divides, strict=True):
        gcds, factors = Counter(gcd(a - b, n) for a, b in combinations(tile, 2)), vuza.cyclotomic_facts(tile).R
        for d, count in pairs.items():
            made.model.add(count == gcds[d])
        for s, is_factor in divides.items():
            made.model.add(is_factor == (s in factors))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    return solver.solve(made.model) == cp_model.OPTIMAL


def canons(n):
    families = {family.id: family for family in shipped_families(n)}
    return [(f.representative, families[f.tiles_with[-1]].representative) for f in families.values()]


def in_a_subgroup(tile):
    return any(len({a % p for a in tile}) == 1 for p in primes(tile.n))


@pytest.mark.parametrize("n", [72, 180, 900, 1764])
def test_a_vuza_canon_of_every_side_satisfies_the_program(n):
    by_side = {vuza.cyclotomic_facts(first).S: (first, second) for first, second in canons(n)}
    assert by_side and all(admits(*canon) for canon in by_side.values())


@pytest.mark.parametrize("n", [24, 30, 900, 1764])
def test_tilings_of_every_split_satisfy_the_program(n):
    for side in splits_of(n):
        others = islice(vuza.random_complements(side.standard, seed=1, periodic=True), 3 if n < 100 else 0)
        assert all(admits(side.standard, other) for other in [side.other.standard, *others])


def test_the_last_two_constraints_exclude_what_they_should():
    both_kinds = Counter()
    for first, second in canons(900)[::32] + [pair for pair in canons(900) if not any(map(in_a_subgroup, pair))]:
        both_kinds[inside := in_a_subgroup(first) or in_a_subgroup(second)] += 1
        assert admits(first, second, program.leave_every_subgroup) != inside
        assert not admits(first, second, program.fail_t2)
    assert len(both_kinds) == 2


def test_sets_that_do_not_tile_are_no_solution():
    first = vuza.Rhythm(12, [0, 1, 2])
    assert admits(first, vuza.Rhythm(12, [0, 3, 6, 9])) and not admits(first, vuza.Rhythm(12, [0, 3, 6, 8]))


def test_a_weakened_program_proves_nothing(monkeypatch):
    monkeypatch.setattr(program, "link_pairs_to_factors", lambda made: None)
    monkeypatch.setattr(program, "raise_energy_below_factors", lambda made: None)
    done = vuza_here("t2", 72, "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["proved"]) == (1, False)
    assert {case["outcome"] for case in answer["open_cases"]} == {"feasible"}


def test_the_cases_are_all_sides_with_two_primes_of_every_divisor():
    found = Counter(case.n for case in proof.cases_of(900))
    assert set(found) == {m for m in divisors(900) if len(primes(m)) > 1}
    assert found[900] == 2**6 - 1 - 3 * 3


def test_the_command_proves_a_small_period_and_names_what_it_trusts():
    done = vuza_here("t2", 72, "--threads", 2)
    assert done.returncode == 0 and done.stdout.startswith("Proved") and "trusts CP-SAT" in done.stdout


def test_a_time_limit_is_not_proved():
    done = vuza_here("t2", 900, "--timeout", 0.2)
    assert done.returncode == 1 and done.stdout.startswith("Not proved") and "Z_900, S = {2,3,5}" in done.stdout

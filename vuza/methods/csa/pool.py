"""The option `pool`: all the solutions of the Master Problem in one search of the solver, with no cuts.

The time of such a search goes with the number of solutions, and a class has up to |B| phi(n) members that contain 0. So
the exact formulation gains constraints that leave only a few members of each class, and never none. The solutions that
still belong to a class found earlier are passed over.
"""

from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise
from math import gcd
from time import perf_counter

from vuza.algebra.arithmetic import divisors, primes
from vuza.algebra.classes import UpTo, multipliers, normal_form
from vuza.algebra.gcds import forbidden_gcds
from vuza.algebra.rhythm import Rhythm
from vuza.methods.csa.master import cover_each_beat, start_at_zero
from vuza.methods.csa.model import Model, PoolSolver
from vuza.methods.interface import Iteration, Log


def pool_problem(rhythm: Rhythm, up_to: UpTo) -> Model:
    """A program whose solutions are aperiodic complements, at least one of each class."""
    n, forbidden = rhythm.n, forbidden_gcds(rhythm.n, rhythm.onsets)
    model = Model(n, voices=n // len(rhythm))
    cover_each_beat(model, rhythm)
    start_at_zero(model)
    periods = [p for p in primes(gcd(model.voices, n)) if n // p not in forbidden]  # B can have no other
    if periods:
        break_period_at_zero(model, periods.pop(), up_to)
    for prime in periods:
        forbid_period_by_clauses(model, prime)
    if up_to == "affine":
        prefer_a_divisor(model, [d for d in divisors(n)[:-1] if d not in forbidden])
    return model


def break_period_at_zero(model: Model, prime: int, up_to: UpTo) -> None:
    """Exclude the period n / prime, by translating B so that 0 is an onset which shows that it is none.

    Some onset b has b + n / prime outside B. For affine classes only so much is asked as multiplying by a unit keeps
    true: that one of the multiples of n / prime is missing.
    """
    step = model.n // prime
    model.clauses.append([~i for i in range(step, model.n, step)] if up_to == "affine" else [~step])


def forbid_period_by_clauses(model: Model, prime: int) -> None:
    """Constraints (12) to (14) as clauses, which CP-SAT learns from far better than from their sums."""
    period = model.n // prime
    uniform = model.new_variables(period)  # B holds all of i, i + period, i + 2 period, ..., or none of them
    for i, is_uniform in enumerate(uniform):
        places = range(i, model.n, period)
        model.clauses += [[is_uniform, *places], [is_uniform, *(~x for x in places)]]
        model.clauses += [[~is_uniform, ~x, following] for x, following in pairwise([*places, i])]
    model.clauses.append([~is_uniform for is_uniform in uniform])


def prefer_a_divisor(model: Model, allowed: list[int]) -> None:
    """Let the least gcd of an onset with n be an onset itself. Multiplying B by a suitable unit brings that about."""
    for x in range(1, model.n):
        if (d := gcd(x, model.n)) != x and d in allowed:
            model.clauses.append([~x, *(smaller for smaller in allowed if smaller <= d)])


def pooled_classes(model: Model, solver: PoolSolver, up_to: UpTo, log: Log) -> Iterator[list[int]]:
    """Yield the normal form of each class, when its first member is found."""
    n, units, start = model.n, multipliers(model.n, up_to), perf_counter()
    seen: set[tuple[int, ...]] = set()

    def new_class(solution: list[int]) -> list[int] | None:
        if normal_form(n, solution) in seen:
            return None
        forms = {normal_form(n, [u * b % n for b in solution]) for u in units}
        seen.update(forms)
        return list(min(forms))

    with closing(solver.all_solutions(new_class)) as classes:
        yield from classes
    effort, constraints = solver.effort() | {"solve_s": None}, len(model.rows) + len(model.clauses)
    log.iteration(Iteration(1, perf_counter() - start, 0, constraints, "exhausted", **effort))

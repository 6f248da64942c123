"""The Master Problem: one function for each family of constraints."""

from math import gcd
from typing import Literal

from vuza.algebra.arithmetic import primes
from vuza.algebra.rhythm import Rhythm
from vuza.methods.csa.model import Model, Row

Formulation = Literal["anchored", "exact", "paper"]
Objective = Literal["none", "squares"]


def master_problem(rhythm: Rhythm, formulation: Formulation) -> Model:
    """Build the program whose solutions are aperiodic complements that contain 0.

    `paper` is (8) to (15) as printed, and may lose solutions: see `unbalance`. `exact` loses none.
    """
    model = Model(rhythm.n, voices=rhythm.n // len(rhythm))
    periods = primes(gcd(model.voices, rhythm.n))  # B can have period n / p only if p divides |B|
    if formulation == "paper":
        wrap_product(model, multiply_polynomials(model, rhythm))
        if periods:
            unbalance(model, periods[0])
            periods = periods[1:]
    else:
        cover_each_beat(model, rhythm)
    for prime in periods:
        forbid_period(model, prime)
    start_at_zero(model)
    return model


def multiply_polynomials(model: Model, rhythm: Rhythm) -> range:
    """Make r_i the coefficient of x^i in A(x)B(x): constraints (8) and (9). Returns r."""
    r = model.new_variables(2 * model.n - 1)
    for i, r_i in enumerate(r):
        terms = [i - a for a in rhythm if 0 <= i - a < model.n]
        model.rows.append(Row([*terms, r_i], [1] * len(terms) + [-1], 0, 0))
    return r


def wrap_product(model: Model, r: range) -> None:
    """Require r_j + r_(j+n) = 1, with no second term for j = n - 1: constraint (10)."""
    for j in range(model.n):
        model.rows.append(Row.sum_of(r[j :: model.n], 1, 1))


def cover_each_beat(model: Model, rhythm: Rhythm) -> None:
    """Strike each beat exactly once: constraints (8) to (10) with r eliminated."""
    for x in range(model.n):
        model.rows.append(Row.sum_of([(x - a) % model.n for a in rhythm], 1, 1))


def unbalance(model: Model, prime: int) -> None:
    """Put less than its share of B into the first n / prime beats: constraint (11).

    This excludes the period n / prime, and more. Some translate of an aperiodic B satisfies it, but not
    always one that contains 0, which (15) demands.
    """
    model.rows.append(Row.sum_of(range(model.n // prime), upper=model.voices // prime - 1))


def forbid_period(model: Model, prime: int) -> None:
    """Exclude every B with period n / prime: constraints (12) to (14)."""
    period = model.n // prime
    full = model.new_variables(period)  # U_i: B holds all of i, i + period, i + 2 period, ...
    coefficients = [1] * prime + [-prime]
    for i, u_i in enumerate(full):
        variables = [*range(i, model.n, period), u_i]
        model.rows.append(Row(variables, coefficients, upper=prime - 1))
        model.rows.append(Row(variables, coefficients, lower=0))
    model.rows.append(Row.sum_of(full, upper=model.voices // prime - 1))


def start_at_zero(model: Model) -> None:
    """Require b_0 = 1: constraint (15)."""
    model.rows.append(Row.sum_of([0], 1, 1))


def prefer_early_onsets(model: Model) -> None:
    """Minimise the sum of i^2 b_i: the objective (7) as Remark 4 chooses it."""
    model.costs = [i * i for i in range(model.n)]

"""Polynomials with whole coefficients, as maps from exponents to the coefficients that are not 0."""

import heapq
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from vuza.algebra.arithmetic import moebius_terms

Polynomial = dict[int, int]


def without_zeros(terms: Polynomial) -> Polynomial:
    return {exponent: coefficient for exponent, coefficient in terms.items() if coefficient}


def product(first: Polynomial, second: Polynomial) -> Polynomial:
    terms: Polynomial = defaultdict(int)
    for i, a in first.items():
        for j, b in second.items():
            terms[i + j] += a * b
    return without_zeros(terms)


def quotient(dividend: Polynomial, divisor: Polynomial, step: Callable[[int], None]) -> Polynomial | None:
    """Divide one polynomial by another, or return None if there is a remainder.

    `step` sees each coefficient before it is used, and may raise to give up.

    >>> quotient({6: 1, 0: -1}, {2: 1, 0: -1}, lambda coefficient: None)
    {0: 1, 2: 1, 4: 1}
    """
    rest, waiting, result = dict(dividend), sorted(dividend), {}
    low, highest = min(divisor), max(dividend, default=0) - max(divisor)
    while waiting:
        exponent = heapq.heappop(waiting)
        coefficient, remainder = divmod(rest[exponent], divisor[low])
        if remainder or (coefficient and exponent - low > highest):
            return None
        if coefficient:
            step(coefficient)
            result[exponent - low] = coefficient
            for other, factor in divisor.items():
                if (place := exponent - low + other) not in rest:
                    heapq.heappush(waiting, place)
                rest[place] = rest.get(place, 0) - coefficient * factor
        del rest[exponent]
    return result


def cyclotomic(d: int) -> Polynomial:
    """Phi_d: for d > 1 the product of (1 - x^e)^mu(d/e) over the divisors e of d, here as a power series.

    >>> cyclotomic(6)
    {0: 1, 1: -1, 2: 1}
    """
    if d == 1:
        return {0: -1, 1: 1}
    length = 1 + sum(sign * e for e, sign in moebius_terms(d))
    series = np.zeros(length, dtype=np.int64)
    series[0] = 1
    for e, sign in moebius_terms(d):
        if sign > 0:
            series[e:] -= series[:-e].copy()
        else:
            series = np.pad(series, (0, -length % e)).reshape(-1, e).cumsum(axis=0).ravel()[:length]
    return without_zeros(dict(enumerate(series.tolist())))

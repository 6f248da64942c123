"""Every canon of a split lies in one of its boxes, if its refutations hold.

For a tile A, let a_d be the mean number of onsets whose difference from an onset has the gcd d. Then the a_d are not
negative, and sum to |A| - 1. For each proper divisor e of n, the mean of |A(z)|^2 / |A| over the roots of unity z of
order n/e gives Delsarte's inequality

    1 + the sum of a_d mu(q) / phi(q) >= 0, with q = (n/d) / gcd(n/d, e).

If A has a *wanted* gcd, the a_d of the wanted gcds also sum to at least 2 / |A|. A lemma is a weighted sum of these.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import gcd, prod
from typing import Any

from pysat.solvers import Cadical195

from vuza_check.errors import require
from vuza_check.splits import Gcds, Side, divisors, primes

Box = tuple[Gcds, Gcds]


@dataclass(frozen=True)
class Lemma:
    """A tile that has one of the wanted gcds has one of the needed ones."""

    wanted: Gcds
    needed: Gcds


@cache
def phi(n: int) -> int:
    return sum(gcd(k, n) == 1 for k in range(n))


@cache
def coefficient(n: int, e: int, d: int) -> int:
    """The coefficient of a_d in the inequality for e, times phi(n)."""
    q = n // d // gcd(n // d, e)
    return (-1) ** len(primes(q)) * phi(n) // phi(q) if prod(primes(q)) == q else 0


def lemma_from(side: Side, entry: dict[str, Any]) -> Lemma:
    """Derive a lemma from the certificate's weights.

    The weighted sum says that the sum of c_d a_d is at least a bound. So (|A| - 1) c_d is, for some gcd d of A.
    """
    n, size, wanted = side.n, len(side.standard), side.among_free(entry["wanted"])
    scale, weights = entry["scale"], entry["weights"]
    require(scale >= 0 and all(e in divisors(n)[:-1] and w >= 0 for e, w in weights), "a lemma has an invalid weight")
    bound_times_size = (2 * scale - size * sum(w for _, w in weights)) * phi(n)
    needed = set()
    for d in side.free | side.own:
        c = sum(w * coefficient(n, e, d) for e, w in weights) + (scale * phi(n) if d in wanted else 0)
        if size * (size - 1) * c >= bound_times_size:
            needed.add(d)
    require(needed <= side.free, f"the weights of a lemma on the gcds {sorted(wanted)} prove nothing")
    return Lemma(wanted, frozenset(needed))


def narrowed(lemmas: Sequence[Lemma], allowed: Gcds) -> Gcds:
    """The free gcds that a tile can have, if it has only allowed ones.

    Narrowing is monotone: a lemma that strikes gcds from a set also strikes them from each subset. So the result is the
    largest subset that no lemma changes, whatever the order. To narrow, intersect with a set and narrow again therefore
    gives the same as narrowing the intersection once, which is how `families.cells` reaches each cell.
    """
    while denied := [lemma.wanted for lemma in lemmas if allowed.isdisjoint(lemma.needed) and lemma.wanted & allowed]:
        allowed = allowed.difference(*denied)
    return allowed


def check_coverage(
    sides: Sequence[Side], lemmas: Sequence[list[Lemma]], refuted: Sequence[list[Gcds]], boxes: list[Box]
) -> None:
    """Ask for the free gcds of a canon outside every box. The variable 2d + i says that side i has the gcd d."""
    free = sides[0].free

    def has_one(i: int, gcds: Gcds) -> list[int]:
        return [2 * d + i for d in gcds]

    clauses = [[-2 * d, -2 * d - 1] for d in free]
    clauses += [has_one(0, free - first) + has_one(1, free - second) for first, second in boxes]
    for i, side in enumerate(sides):
        clauses += [has_one(i, gcds) for gcds in side.required]
        clauses += [has_one(i, free - gcds) for gcds in refuted[i]]
        clauses += [[-has, *has_one(i, lemma.needed)] for lemma in lemmas[i] for has in has_one(i, lemma.wanted)]
    if all(clauses):  # an empty clause settles it
        with Cadical195(bootstrap_with=clauses) as solver:
            require(not solver.solve(), "a way to share out the free gcds is in no box, and is not ruled out")

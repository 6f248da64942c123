"""Delsarte's linear program, which shows without any search that a side cannot use certain gcds.

Let a_d be the mean number of onsets whose difference from a given onset has the gcd d. Every set A has

    a_d >= 0, and the sum of the a_d is |A| - 1;
    1 + the sum of a_d mu(q) / phi(q) >= 0 for each proper divisor e, with q = (n/d) / gcd(n/d, e).

The second line is the mean of |A(z)|^2 / |A| over the roots of unity z of order n/e. If A has one of some *wanted*
gcds, their a_d also sum to at least 2/|A|. HiGHS proposes weights for these inequalities. What the weighted sum
refutes is then decided in whole numbers, so no rounding can lose a rhythm.
"""

from functools import cache
from math import gcd, prod
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import divisors, primes, totient
from vuza.census.masks import Mask, Masks, union
from vuza.census.splits import Side
from vuza.highs import run

_SCALE = 1 << 24
_SHORT_SCALES = (12, 720, 55440)  # the true weights tend to be fractions with small denominators
_MOST_WEIGHT = 1 << 30  # with n below 2^13, no sum of products leaves 64 bits
_NOISE = 1e-7


class Lemma(NamedTuple):
    """A tile that has a wanted gcd has a needed one too. The weights prove it."""

    wanted: Mask
    needs: Mask
    weights: NDArray[np.int64]
    """For each proper divisor e, that of its inequality."""
    scale: int = _SCALE
    """The weight of the inequality for the wanted gcds."""


class Relaxation:
    """The program of one side, and all that it has shown so far."""

    def __init__(self, side: Side) -> None:
        self._side = side
        columns = [divisors(side.n).index(d) for d in (*side.free, *sorted(side.own))]
        self._rows = _character_sums(side.n)[:, columns]
        self._bits = np.array([1 << i for i in range(len(side.free))], dtype=np.uint64)
        self._highs = _loaded(self._rows / totient(side.n), side.size)
        self._supports = Masks()  # of the solutions found
        self._needs, self._denied = Masks(), Masks()  # to use a gcd of denied[i], a set must have one of needs[i]
        self.lemmas: list[Lemma] = []

    def usable(self, allowed: Mask) -> Mask:
        """The allowed gcds without those that no tile within them has."""
        allowed &= ~self._known_unusable(allowed)
        while unknown := allowed & ~union(self._supports.within(allowed)):
            if not self._solve(allowed, unknown):
                return allowed & ~unknown
        return allowed

    def can_use(self, allowed: Mask, wanted: Mask) -> bool:
        """False only if no tile within the allowed gcds has a wanted one."""
        if union(self._supports.within(allowed)) & wanted:
            return True
        return bool(allowed & wanted & ~self._known_unusable(allowed)) and self._solve(allowed, wanted)

    def _known_unusable(self, allowed: Mask) -> Mask:
        return union(self._denied.array[self._needs.inside(~allowed)])

    def _solve(self, allowed: Mask, wanted: Mask) -> bool:
        """Maximise the wanted a_d. Either the solution or the proof that there is none is kept."""
        highs, free = self._highs, np.arange(len(self._bits), dtype=np.int32)
        costs = self._bits & np.uint64(wanted) != 0
        upper = np.where(self._bits & np.uint64(allowed) != 0, np.inf, 0.0)
        highs.changeColsBounds(len(free), free, np.zeros(len(free)), upper)
        highs.changeColsCost(len(free), free, -costs.astype(float))
        run(highs)
        solution = highs.getSolution()
        support = union(self._bits[np.array(solution.col_value[: len(free)]) > _NOISE]) & allowed
        if not support & wanted:
            duals = np.array(solution.row_dual[: len(self._rows)]) * _SCALE
            weights = np.fmin(np.fmax(duals + 0.5, 0), _MOST_WEIGHT).astype(np.int64)
            needs = self.proved_by(weights, wanted)
            if needs is not None and not needs & allowed:
                self._needs.add(needs)
                self._denied.add(wanted)
                self.lemmas.append(Lemma(wanted, needs, weights))
                return False
            support = allowed  # the proof did not hold, so nothing is ruled out
        self._supports.add(support)
        return True

    def shortened(self, lemma: Lemma) -> Lemma:
        """The same lemma with small weights, if rounding them still proves it."""
        for scale in _SHORT_SCALES:
            weights = (lemma.weights * scale + lemma.scale // 2) // lemma.scale
            if self.proved_by(weights, lemma.wanted, scale) == lemma.needs:
                return lemma._replace(weights=weights, scale=scale)
        return lemma

    def proved_by(self, weights: NDArray[np.int64], wanted: Mask, scale: int = _SCALE) -> Mask | None:
        """The free gcds of which these non-negative weights show a tile to need one, if it has a wanted gcd.

        The weighted sum of the inequalities says c @ a >= bound. As the a_d sum to |A| - 1, some gcd d in use has
        (|A| - 1) c_d >= bound. None if a gcd of the standard tile will do.
        """
        size, phi, free = self._side.size, totient(self._side.n), len(self._bits)
        sums = weights @ self._rows
        sums[:free] += (self._bits & np.uint64(wanted) != 0) * (scale * phi)
        bound_times_size = (2 * scale - size * int(weights.sum())) * phi
        enough = [size * (size - 1) * c >= bound_times_size for c in sums.tolist()]
        return None if any(enough[free:]) else union(self._bits[enough[:free]])


def _loaded(rows: NDArray[np.float64], size: int) -> highspy.Highs:
    highs, width = highspy.Highs(), rows.shape[1]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_strategy", 4)  # primal, as mostly the objective changes
    highs.setOptionValue("simplex_scale_strategy", 0)
    highs.addVars(width, np.zeros(width), np.full(width, np.inf))
    matrix = np.vstack([rows, np.ones(width)])
    lower, upper = np.append(np.full(len(rows), -1.0), size - 1), np.append(np.full(len(rows), np.inf), size - 1)
    row, column = np.nonzero(matrix)
    starts = np.searchsorted(row, np.arange(len(matrix))).astype(np.int32)
    highs.addRows(len(matrix), lower, upper, len(row), starts, column.astype(np.int32), matrix[row, column])
    return highs


@cache
def _character_sums(n: int) -> NDArray[np.int64]:
    """Ramanujan's sums: for proper divisors e and d, phi(n) times the mean of z^d over the z of order n/e."""

    def mean(q: int) -> int:
        return (-1) ** len(primes(q)) * totient(n) // totient(q) if prod(primes(q)) == q else 0

    return np.array([[mean(n // d // gcd(n // d, e)) for d in divisors(n)[:-1]] for e in divisors(n)[:-1]])

"""Delsarte's linear program, which shows without any search that a side cannot use certain gcds.

Let a_d be the mean number of onsets whose difference from a given onset has the gcd d. Every set A has

    a_d >= 0, and the sum of the a_d is |A| - 1;
    1 + the sum of a_d mu(q) / phi(q) >= 0 for each proper divisor e, with q = (n/d) / gcd(n/d, e).

The second line is the mean of |A(z)|^2 / |A| over the roots of unity z of order n/e. If A has one of some *wanted*
gcds, their a_d also sum to at least 2/|A|. A floating-point solve proposes weights for these inequalities. What the
weighted sum refutes is then decided in whole numbers, so no rounding can lose a rhythm.

The solve is small. The side's standard tile is a solution in which every free a_d is 0, and a gcd can be used just if
one can move away from that solution in its direction. Only the inequalities that the standard tile meets exactly can
stop that. Those where the other standard tile does not vanish are equations for every tile, and they fix the a_d of
the own gcds. The rest form a cone in the free a_d, which `vuza.census.cone` searches.
"""

from functools import cache
from math import gcd, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import divisors, primes, totient
from vuza.census.cone import Floats, cone_of, has_ray, usable_in, widened_in
from vuza.census.masks import Mask, Masks, union
from vuza.census.splits import Side

_SCALE = 1 << 28
_SHORT_SCALES = (12, 720, 55440)  # the true weights tend to be fractions with small denominators
_MOST_WEIGHT = 1 << 42  # with n below 2^13, no sum of products leaves 64 bits


class Lemma(NamedTuple):
    """A tile that has a wanted gcd has a needed one too. The weights prove it."""

    wanted: Mask
    needs: Mask
    weights: NDArray[np.int64]
    """For each proper divisor e, that of its inequality."""
    scale: int
    """The weight of the inequality for the wanted gcds."""


class Relaxation:
    """The program of one side, and all that it has shown so far."""

    def __init__(self, side: Side) -> None:
        self._side = side
        columns = [divisors(side.n).index(d) for d in (*side.free, *sorted(side.own))]
        self._rows = _character_sums(side.n)[:, columns]
        self._bits = np.array([1 << i for i in range(len(side.free))], dtype=np.uint64)
        self._partner_energies = _energies(side.other)
        matrix, self._to_weights = _reduced(self._rows / totient(side.n), _energies(side), self._partner_energies)
        self._cone = cone_of(matrix)
        self._needs, self._denied = Masks(), Masks()  # to use a gcd of denied[i], a set must have one of needs[i]
        self._usable: dict[Mask, Mask] = {}
        self.lemmas: list[Lemma] = []

    def usable(self, allowed: Mask) -> Mask:
        """The allowed gcds without those that no tile within them has. Lemmas prove each that is left out."""
        if allowed not in self._usable:
            unusable = allowed & ~self.seemingly_usable(allowed)
            self._usable[allowed] = allowed & ~self._proved_unusable(allowed, unusable) if unusable else allowed
        return self._usable[allowed]

    def seemingly_usable(self, allowed: Mask) -> Mask:
        """What `usable` will most likely say. This is quicker, and proves nothing."""
        return int(usable_in(self._cone, allowed))

    def widened(self, allowed: Mask, wanted: Mask, last: Mask) -> Mask:
        """Allow as much more as seems to leave the wanted gcds out of reach. Those of `last` are tried last."""
        return int(widened_in(self._cone, allowed, wanted, last))

    def _proved_unusable(self, allowed: Mask, wanted: Mask) -> Mask:
        """The gcds that lemmas deny to a tile within the allowed ones. A new lemma is sought for the wanted ones."""
        known = union(self._denied.array[self._needs.inside(~allowed)])
        if not wanted & ~known or has_ray(self._cone, allowed, wanted):
            return known
        weights, scale = self._weights(self._cone.dual)
        needs = self.proved_by(weights, wanted, scale)
        if needs is None or needs & allowed:  # the proof does not hold, so nothing more is ruled out
            return known
        self._needs.add(needs)
        self._denied.add(wanted)
        self.lemmas.append(Lemma(wanted, needs, weights, scale))
        return known | wanted

    def _weights(self, dual: Floats) -> tuple[NDArray[np.int64], int]:
        """Whole weights for all the inequalities and their scale, from the weights for the rows of the cone.

        An equation may get a negative weight. Weighted by the energies of the other standard tile, the inequalities
        sum to 0 >= 0, so we add as much of that sum as makes every weight non-negative.
        """
        weights, energies = dual @ self._to_weights, self._partner_energies
        weights += energies * np.max(-weights[energies > 0] / energies[energies > 0], initial=0)
        weights = np.fmin(np.fmax(weights, 0), _MOST_WEIGHT)  # these two also turn NaN into a number
        scale = min(_SCALE, _MOST_WEIGHT // (int(weights.max()) + 1))
        return (weights * scale + 0.5).astype(np.int64), scale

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


def _energies(side: Side) -> NDArray[np.int64]:
    """For each proper divisor e, the sum of |A(z)|^2 / |A| over the z of order n/e, for the side's standard tile."""
    n, proper = side.n, divisors(side.n)[:-1]
    from_zero = np.bincount(np.gcd(side.standard.onsets, n), minlength=n + 1)  # every onset sees the same gcds
    means_times_phi = totient(n) + _character_sums(n) @ from_zero[list(proper)]
    return means_times_phi * np.array([totient(n // e) for e in proper], dtype=np.int64) // totient(n)


def _reduced(rows: Floats, energies: NDArray[np.int64], partner_energies: NDArray[np.int64]) -> tuple[Floats, Floats]:
    """Eliminate the own gcds. Returns the cone's matrix, and each of its rows as a weighted sum of the given rows."""
    equations, tight = partner_energies > 0, (energies == 0) & (partner_energies == 0)
    free = int(tight.sum())
    to_weights = np.eye(len(rows))[tight]
    to_weights[:, equations] = -np.linalg.solve(rows[equations, free:].T, rows[tight, free:].T).T
    return to_weights @ rows[:, :free], to_weights


@cache
def _character_sums(n: int) -> NDArray[np.int64]:
    """Ramanujan's sums: for proper divisors e and d, phi(n) times the mean of z^d over the z of order n/e."""

    def mean(q: int) -> int:
        return (-1) ** len(primes(q)) * totient(n) // totient(q) if prod(primes(q)) == q else 0

    proper = divisors(n)[:-1]
    sums = [mean(n // d // gcd(n // d, e)) for e in proper for d in proper]
    return np.array(sums, dtype=np.int64).reshape(len(proper), len(proper))

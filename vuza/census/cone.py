"""A simplex method for one question: which coordinates can be positive in the cone {x >= 0, Mx >= 0}?

M is square, with a row and a column for each free gcd, so it is small. The answers are in floating point and prove
nothing: `vuza.census.relaxation` turns them into proofs.

To ask whether a *wanted* coordinate can be positive, we maximise the sum of the wanted ones over Mx >= -b, for a fixed
b > 0. If that is unbounded, the ray along which it grows lies in the cone. Otherwise the dual solution y >= 0 has
(yM)_d <= -1 for each wanted d and (yM)_d <= 0 for each other allowed d, which shows that there is no such ray. The b
only keeps the simplex method from stalling at the apex. Earlier answers of both kinds are remembered, and settle most
questions without any solve.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vuza.jit import helper, kernel
from vuza.jit.words import ONE, ZERO, Ints, Words, i64, lowest, u64

Floats = NDArray[np.float64]

_RAYS, _BARS = range(2)
_REMEMBERED = 1024  # of each kind; the oldest are overwritten
_MOST_PIVOTS = 400
_NOISE = 1e-9


class Cone(NamedTuple):
    matrix: Floats
    slack: Floats
    """The b above."""
    tableau: Floats
    """A row for each basic variable and one for the objective; a column for each other variable, and the constants."""
    basic: Ints
    nonbasic: Ints
    """The variables of the rows and of the columns: d for the coordinate d, and len(matrix) + e for the row e."""
    dual: Floats
    """The y of the last solve that found no ray."""
    rays: Words
    """The positive coordinates of each ray that was found."""
    needs: Words
    denied: Words
    """A ray with a coordinate of denied[i] has one of needs[i] too."""
    stored: NDArray[np.int64]
    """How many rays, and how many pairs of `needs` and `denied`, were ever stored."""


def cone_of(matrix: Floats) -> Cone:
    size = len(matrix)
    basic, nonbasic = np.zeros((2, size), dtype=np.int32)
    rays, needs, denied = np.zeros((3, _REMEMBERED), dtype=np.uint64)
    slack = 1 + np.sqrt(np.arange(2, size + 2)) % 1 + np.arange(size) / 1009  # any numbers without simple relations
    tableau, stored = np.zeros((size + 1, size + 1)), np.zeros(2, dtype=np.int64)
    return Cone(
        np.ascontiguousarray(matrix), slack, tableau, basic, nonbasic, np.zeros(size), rays, needs, denied, stored
    )


@kernel
def usable_in(cone: Cone, allowed: int) -> int:
    """The coordinates that are positive in some ray with only allowed ones."""
    left = u64(allowed) & ~_known_unusable(cone, u64(allowed))
    unknown = left & ~_known_usable(cone, left)
    while unknown:
        ray = _solve(cone, left, unknown)
        if not ray:
            return i64(left & ~unknown)
        unknown &= ~ray
    return i64(left)


@kernel
def widened_in(cone: Cone, allowed: int, wanted: int, last: int) -> int:
    """Allow as much more as still leaves the wanted coordinates out of reach. Those of `last` are tried last."""
    widest, early = u64(allowed), ((ONE << u64(len(cone.matrix))) - ONE) & ~u64(last)
    for turn in range(1 + 2 * len(cone.matrix)):
        if turn == 0:
            more = early
        elif turn <= len(cone.matrix):
            more = early & ONE << u64(turn - 1)
        else:
            more = u64(last) & ONE << u64(turn - 1 - len(cone.matrix))
        if more & ~widest and not _can_use(cone, widest | more, u64(wanted)):
            widest |= more
    return i64(widest)


@kernel
def has_ray(cone: Cone, allowed: int, wanted: int) -> bool:
    """Solve afresh whether a ray with only allowed coordinates has a wanted one. If not, `dual` has the reason."""
    return bool(_solve(cone, u64(allowed), u64(wanted)) != ZERO)


@helper
def _can_use(cone: Cone, allowed: np.uint64, wanted: np.uint64) -> bool:
    if _known_usable(cone, allowed) & wanted:
        return True
    left = allowed & ~_known_unusable(cone, allowed)
    return bool(left & wanted != ZERO and _solve(cone, left, left & wanted) != ZERO)


@helper
def _known_usable(cone: Cone, allowed: np.uint64) -> np.uint64:
    found, rays = ZERO, cone.rays
    for i in range(min(cone.stored[_RAYS], _REMEMBERED)):
        found |= ZERO if rays[i] & ~allowed else rays[i]
    return found


@helper
def _known_unusable(cone: Cone, allowed: np.uint64) -> np.uint64:
    found, needs, denied = ZERO, cone.needs, cone.denied
    for i in range(min(cone.stored[_BARS], _REMEMBERED)):
        found |= ZERO if needs[i] & allowed else denied[i]
    return found


@helper(inline=False)
def _solve(cone: Cone, allowed: np.uint64, wanted: np.uint64) -> np.uint64:
    """The positive coordinates of a ray that has a wanted one, or 0. The answer is remembered."""
    tableau, size = cone.tableau, len(cone.matrix)
    width = _set_up(cone, allowed, wanted)
    for _ in range(_MOST_PIVOTS):
        column, gain = -1, _NOISE
        for j in range(width):
            if tableau[size, j] > gain:
                column, gain = j, tableau[size, j]
        if column < 0:
            _remember_dual(cone, width)
            return ZERO
        row, step = -1, 0.0
        for i in range(size):
            if tableau[i, column] < -_NOISE and (row < 0 or tableau[i, width] < -step * tableau[i, column]):
                row, step = i, tableau[i, width] / -tableau[i, column]
        if row < 0:
            ray = _remember_ray(cone, column)
            return ray if ray & wanted else allowed
        _pivot(cone, width, row, column)
    return allowed  # to call a coordinate usable is always safe


@helper
def _set_up(cone: Cone, allowed: np.uint64, wanted: np.uint64) -> int:
    """Write the first tableau, with a column for each allowed coordinate. Returns how many those are."""
    tableau, size, width = cone.tableau, len(cone.matrix), 0
    while allowed:
        d = lowest(allowed)
        allowed &= allowed - ONE
        for i in range(size):
            tableau[i, width] = cone.matrix[i, d]
        tableau[size, width], cone.nonbasic[width] = 1.0 if wanted >> u64(d) & ONE else 0.0, d
        width += 1
    for i in range(size):
        tableau[i, width], cone.basic[i] = cone.slack[i], size + i
    return width


@helper
def _pivot(cone: Cone, width: int, row: int, column: int) -> None:
    """Exchange the basic variable of the row with the variable of the column."""
    tableau = cone.tableau
    inverse = 1.0 / tableau[row, column]
    tableau[row, column] = -1.0
    for j in range(width + 1):
        tableau[row, j] *= -inverse
    for i in range(len(tableau)):
        factor = tableau[i, column]
        if i != row and abs(factor) > _NOISE:
            tableau[i, column] = 0.0
            for j in range(width + 1):
                tableau[i, j] += factor * tableau[row, j]
    cone.basic[row], cone.nonbasic[column] = cone.nonbasic[column], cone.basic[row]


@helper
def _remember_ray(cone: Cone, column: int) -> np.uint64:
    """Store and return the coordinates that grow with the variable of this column."""
    size = len(cone.matrix)
    ray = ONE << u64(cone.nonbasic[column]) if cone.nonbasic[column] < size else ZERO
    for i in range(size):
        if cone.basic[i] < size and cone.tableau[i, column] > _NOISE:
            ray |= ONE << u64(cone.basic[i])
    cone.rays[cone.stored[_RAYS] % _REMEMBERED] = ray
    cone.stored[_RAYS] += 1
    return ray


@helper
def _remember_dual(cone: Cone, width: int) -> None:
    """Read y off the last tableau. A ray with a coordinate where yM is negative has one where it is positive."""
    size, dual = len(cone.matrix), cone.dual
    for e in range(size):
        dual[e] = 0.0
    for j in range(width):
        if cone.nonbasic[j] >= size:
            dual[cone.nonbasic[j] - size] = max(0.0, -cone.tableau[size, j])
    needs = denied = ZERO
    for d in range(size):
        total = 0.0
        for e in range(size):
            total += dual[e] * cone.matrix[e, d]
        if total > 1000 * _NOISE:
            needs |= ONE << u64(d)
        elif total < -1000 * _NOISE:
            denied |= ONE << u64(d)
    place = cone.stored[_BARS] % _REMEMBERED
    cone.needs[place], cone.denied[place] = needs, denied
    cone.stored[_BARS] += 1

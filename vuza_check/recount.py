"""The second counter. It shares no code with the census's, and uses only Python's whole numbers.

The complements of a tile that avoid some gcds are the largest independent sets of a graph on Z_n, in which a forbidden
gcd is an edge. The first counter searches that graph. This one first takes it apart by arithmetic on the gcds alone,
which is its modular decomposition. For a prime p of n:

- no edge joins two classes modulo p, so the count is the p-th power of that in Z_(n/p);
- or all edges between the classes are there, so it is p times that in Z_(n/p);
- or x and x + n/p have the same neighbours and no edge, so a set takes all of x + (n/p)Z or none;
- or they have the same neighbours and an edge, so each of its members is a free choice among p.

A given tile T is a clique, and the graph looks the same from every point, so no independent set has more than n / |T|
members. That bound is why some cases have the count 0:

- if |T| does not divide n, no set has n / |T| members;
- under the second rule a set lies in one class. It has at most (n/p) / |T'| members there, where T' is the largest part
  of T in one class. That is too few unless T is spread evenly, with |T'| = |T| / p;
- under the fourth, a set keeps its size modulo n/p. It has at most (n/p) / |T mod n/p| members, which is too few unless
  T folds p to one.

Only a graph that no prime takes apart is searched, once for all the periods in which it comes up.
"""

import time
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, pairwise
from math import gcd, prod

from vuza_check.splits import Gcds, Side, divisors, primes

_known: dict[tuple[int, int, Gcds], int] = {}


class _OutOfTime(Exception):
    pass


def count_again(side: Side, allowed: Gcds, seconds: float) -> int | None:
    """The translation classes of aperiodic tiles with only these free gcds. None if the time does not suffice."""
    n, total, deadline = side.n, 0, time.monotonic() + seconds
    try:
        for count in range(len(primes(n)) + 1):  # inclusion and exclusion over the periods n/p
            for chosen in combinations(primes(n), count):
                m = n // prod(chosen)
                folded = frozenset(gcd(d, m) for d in side.other.own | (side.free - allowed))
                if m not in folded:
                    total += (-1) ** count * _sets(m, [a % m for a in side.other.standard], folded, deadline)
    except _OutOfTime:
        return None
    classes, remainder = divmod(total, n)
    if remainder:
        raise ArithmeticError(f"the aperiodic tiles of {side} do not come in classes of {n}")
    return classes


def _sets(n: int, tile: list[int], forbidden: Gcds, deadline: float) -> int:
    """Count the independent sets with n / |tile| members.

    Every two onsets of the tile are joined, so none is larger.
    """
    if n % len(tile):
        return 0
    if (key := (n, len(tile), forbidden)) not in _known:
        _known[key] = 1 if n == 1 else _taken_apart(n, tile, forbidden, deadline)
    return _known[key]


def _taken_apart(n: int, tile: list[int], forbidden: Gcds, deadline: float) -> int:
    for p in primes(n):
        m, across = n // p, {d for d in divisors(n) if d % p}
        inside = frozenset(d // p for d in forbidden - across)
        part = max(([a // p for a in tile if a % p == r] for r in range(p)), key=len)
        if forbidden.isdisjoint(across):
            return _sets(m, part, inside, deadline) ** p
        if forbidden >= across:
            return p * _sets(m, part, inside, deadline) if len(part) * p == len(tile) else 0
        if all((d in forbidden) == (gcd(d, m) in forbidden) for d in divisors(n)[:-1]):
            folded, outside = sorted({a % m for a in tile}), frozenset(gcd(d, m) for d in forbidden) - {m}
            if m not in forbidden:
                return _sets(m, folded, outside, deadline)
            return p ** (n // len(tile)) * _sets(m, folded, outside, deadline) if len(folded) * p == len(tile) else 0
    return _Search(n, tile, forbidden, deadline).sets()


class _Search:
    """The search that counts what no rule fits.

    Sets of points are the bits of a whole number. A *piece* is a connected set of points that are still possible.
    """

    def __init__(self, n: int, tile: list[int], forbidden: Gcds, deadline: float) -> None:
        self._n, self._tile, self._deadline, self._all = n, tile, deadline, (1 << n) - 1
        near = sum(1 << x for x in range(n) if x == 0 or gcd(x, n) in forbidden)
        self._near = [self._turned(near, x) for x in range(n)]
        strikers = sum(1 << -a % n for a in tile)
        self._strikers = [self._turned(strikers, beat) for beat in range(n)]
        self._counted: dict[tuple[int, int], int] = {}

    def sets(self) -> int:
        """Count the independent sets from those that hold one point, as each point is in the same share of them."""
        return len(self._tile) * self._ways(self._all & ~self._near[0], self._n // len(self._tile) - 1)

    def _ways(self, points: int, members: int) -> int:
        """The number of ways to choose so many independent points.

        Each strikes |tile| beats, and no beat is struck twice.
        """
        while True:
            once, twice = self._struck(points)
            if once.bit_count() != members * len(self._tile):
                return 0
            if once == twice:
                break
            for beat in _bits(once & ~twice):  # only one point can strike it
                if only := self._strikers[beat] & points:
                    points, members = points & ~self._near[only.bit_length() - 1], members - 1
        total = 1
        for piece in sorted(self._pieces(points), key=int.bit_count):
            if not (total := total * self._count(piece)):
                break
        return total

    def _count(self, piece: int) -> int:
        if time.monotonic() > self._deadline:
            raise _OutOfTime
        beats, _ = self._struck(piece)
        members, spare = divmod(beats.bit_count(), len(self._tile))
        if spare or members == 1:
            return 0 if spare else piece.bit_count()
        if (key := (members, self._tidied(piece))) in self._counted:
            return self._counted[key]
        found: dict[int, int] = {}
        for x in _bits(self._options(piece, beats)):
            twin = next((y for y in found if self._exchanged(piece, x, y) == piece), None)
            found[x] = self._ways(piece & ~self._near[x], members - 1) if twin is None else found[twin]
        self._counted[key] = total = sum(found.values())
        return total

    def _options(self, piece: int, beats: int) -> int:
        """The points that can strike a beat: few kinds of them, each with many neighbours. Any beat would be right."""
        by_degree: dict[int, int] = defaultdict(int)
        for x in _bits(piece):
            by_degree[(self._near[x] & piece).bit_count()] |= 1 << x
        prices = [(points, 100 + 100 * piece.bit_count() // degree) for degree, points in by_degree.items()]

        def price(options: int) -> int:
            return 100 * options.bit_count() + sum(each for points, each in prices if points & options)

        return min({self._strikers[beat] & piece for beat in _bits(beats)}, key=price)

    def _pieces(self, points: int) -> Iterator[int]:
        while points:
            piece = new = points & -points
            while new and piece != points:
                reached = 0
                for x in _bits(new):
                    reached |= self._near[x]
                new = reached & points & ~piece
                piece |= new
            points ^= piece
            yield piece

    def _struck(self, points: int) -> tuple[int, int]:
        """The beats that at least one of the points strikes, and at least two."""
        once = twice = 0
        doubled = points | points << self._n
        for a in self._tile:
            beats = doubled >> self._n - a
            twice |= once & beats
            once |= beats
        return once & self._all, twice & self._all

    def _tidied(self, points: int) -> int:
        """An image that similar pieces tend to share: the p classes within each class are sorted by their points."""
        for _, unit, classes in self._trees * 2:
            for (coarse, _), (fine, multiples) in reversed(list(pairwise([(1, 0), *classes]))):
                tidy = 0
                for first in range(coarse):
                    places = range(first, fine, coarse)
                    parts = [self._turned(points & multiples << r, -r * unit % self._n) for r in places]
                    parts.sort(key=lambda part: (part.bit_count(), part), reverse=True)
                    for r, part in zip(places, parts, strict=True):
                        tidy |= self._turned(part, r * unit % self._n)
                points = tidy
        return points

    def _exchanged(self, points: int, x: int, y: int) -> int:
        """The image under a map that keeps all gcds and takes x to y.

        For each prime, it exchanges their classes modulo the least power at which they differ.
        """
        for power, unit, classes in self._trees:
            if step := (y - x) % power:
                modulus, multiples = next((m, bits) for m, bits in classes if step % m)
                here, there = points & multiples << x % modulus, points & multiples << y % modulus
                shift = step * unit % self._n
                points = points ^ here ^ there | self._turned(here, shift) | self._turned(there, self._n - shift)
        return points

    @cached_property
    def _trees(self) -> list[tuple[int, int, list[tuple[int, int]]]]:
        """For each prime: its full power, the number that is 1 modulo that and 0 modulo the rest, and multiples."""
        n, trees = self._n, []
        for p in primes(n):
            powers = [d for d in divisors(n) if primes(d) == [p]]
            rest = n // powers[-1]
            trees.append((powers[-1], rest * pow(rest, -1, powers[-1]), [(m, self._all // (2**m - 1)) for m in powers]))
        return trees

    def _turned(self, points: int, shift: int) -> int:
        return (points << shift | points >> self._n - shift) & self._all


def _bits(points: int) -> Iterator[int]:
    while points:
        yield (x := points.bit_length() - 1)
        points ^= 1 << x

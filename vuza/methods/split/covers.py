"""Counting the exact covers of Z_n by translates of A, on Python integers used as sets.

Forced entries are placed, what remains falls into independent components, and their counts multiply.
An entry is `live` while it may still be placed. A `ring` is a set written twice, so that a right shift
by n - t rotates it by t.
"""

from collections.abc import Generator, Iterator
from math import log2

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import divisors, primes
from vuza.methods.split.cosets import free_part

_MEMO_BYTES = 200 << 20
_RANKS_TRIED = 6

_Steps = Generator["_Steps", int, int]
"""A recursive call, run by `_run` so that depth is no limit: it yields its own calls."""


class Covers:
    """The complements of one rhythm."""

    def __init__(self, n: int, onsets: tuple[int, ...]) -> None:
        self.n, self.onsets = n, onsets
        self.nodes = 0
        self._all = (1 << n) - 1
        self._negated = tuple(-a % n for a in onsets)
        voice = self._spread(1, onsets)
        clashes = self._spread(voice, self._negated)
        self._forbidden = _forbidden_differences(n, len(onsets), _to_array(clashes, n))
        self._allowed = self._ring(_to_mask(~self._forbidden))
        self._silent = self._ring(self._all ^ voice)
        self._clashes = self._ring(clashes)
        self._striking = self._ring(self._spread(1, self._negated))
        self._image: list[int] | None = None
        self._memo: dict[int, int] = {}

    def total(self) -> int:
        """The number of complements: |A| times the number that contain 0."""
        self._image, self._memo = None, {}
        return len(self.onsets) * _run(self._count_after(1, self._all, self._all, viable=True))

    def invariant(self, u: int, t: int) -> int:
        """The number of complements that x -> ux + t maps to themselves."""
        x = np.arange(self.n)
        image = (u * x + t) % self.n
        usable, y = np.ones(self.n, dtype=bool), image
        while len(x):  # an entry is usable if its orbit holds no forbidden difference
            moving = y != x
            x, y = x[moving], y[moving]
            usable[x[self._forbidden[y - x]]] = False
            x, y = x[usable[x]], image[y[usable[x]]]
        self._image, self._memo = image.tolist(), {}
        return _run(self._count_after(0, _to_mask(usable), self._all, viable=True))

    def _count_after(self, entries: int, live: int, uncovered: int, viable: bool) -> _Steps:
        """The covers of `uncovered` by `live` entries that include `entries`."""
        self.nodes += 1
        while True:
            placed = self._place(self._with_orbits(entries), live, uncovered)
            if placed is None:
                return 0
            live, uncovered = placed
            once, twice = self._struck(live)
            if uncovered & ~once:
                return 0
            if not (forced := uncovered & ~twice):
                break
            entries = live & self._spread(forced, self._negated)
        product, components = 1, sorted(self._components(live), key=int.bit_count)
        for component in components:
            product *= yield self._count_component(component, viable and component is components[-1])
            if not product:
                break
        return product

    def _count_component(self, live: int, viable: bool) -> _Steps:
        """Forbidden differences prune only covers that are in no complement. So if all the other beats can
        be covered (`viable`), the count is exact and is remembered for these beats, however they were
        reached. Otherwise it may be too low, and holds only for this very set of live entries."""
        beats = self._spread(live, self.onsets)
        exact, thinned = (beats, -live) if self._image else (beats >> _lowest(beats), -(live >> _lowest(live)))
        count = self._memo.get(exact, self._memo.get(thinned))
        if count is None:
            count = 0
            for entry in _members(self._options(live, beats)):
                count += yield self._count_after(1 << entry, live, beats, viable)
            if len(self._memo) * (self.n // 7 + 150) > _MEMO_BYTES:
                self._memo.clear()
            self._memo[exact if viable else thinned] = count
        return count

    def _place(self, entries: int, live: int, uncovered: int) -> tuple[int, int] | None:
        """What is live and uncovered once the entries are placed. None if they do not all fit."""
        if entries & ~live:
            return None
        if entries.bit_count() > 8 * len(self.onsets):  # all at once; skipping the pruning is harmless
            beats = self._spread(entries, self.onsets)
            if beats.bit_count() != entries.bit_count() * len(self.onsets):
                return None
            return live & ~self._spread(beats, self._negated), uncovered & ~beats
        for entry in _members(entries):
            if not live >> entry & 1:
                return None
            live &= self._allowed >> (self.n - entry)
            uncovered &= self._silent >> (self.n - entry)
        return live, uncovered

    def _struck(self, live: int) -> tuple[int, int]:
        """The beats that at least one, and at least two, live entries strike."""
        once = twice = 0
        ring = self._ring(live)
        for a in self.onsets:
            beats = ring >> (self.n - a)
            twice |= once & beats
            once |= beats
        return once, twice

    def _options(self, live: int, beats: int) -> int:
        """The live entries that strike the beat to branch on.

        The least rank is a poor guide: it favours free local choices, and leaves for last the few
        choices that make a component fall apart. So try a beat of each rank, and take the one that rules
        out the most entries for each bit of choice.
        """
        digits: list[int] = []  # digits[k] holds bit k of every beat's rank
        ring = self._ring(live)
        for a in self.onsets:
            carry = ring >> (self.n - a) & beats
            for k, digit in enumerate(digits):
                digits[k], carry = digit ^ carry, digit & carry
            if carry:
                digits.append(carry)
        groups = [beats]
        for digit in reversed(digits):
            groups = [part for group in groups for part in (group & ~digit, group & digit) if part]
        candidates = [live & self._striking >> (self.n - _lowest(group)) for group in groups[:_RANKS_TRIED]]
        size = live.bit_count()

        def cost(options: int) -> float:
            removed = [size - (live & self._allowed >> (self.n - entry)).bit_count() for entry in _members(options)]
            return log2(len(removed)) * sum(1 / count for count in removed) / len(removed)

        return min(candidates, key=cost) if len(candidates) > 1 else candidates[0]

    def _components(self, live: int) -> Iterator[int]:
        """Split the entries into groups that share no beat and no orbit."""
        while live:
            before, frontier = live, live & -live
            live ^= frontier
            while frontier and live:
                entry = frontier.bit_length() - 1
                reached = self._clashes >> (self.n - entry)
                if self._image:
                    reached |= self._with_orbits(1 << entry)
                reached &= live
                live ^= reached
                frontier ^= reached | 1 << entry
            yield before ^ live

    def _with_orbits(self, entries: int) -> int:
        if self._image:
            for entry in _members(entries):
                while not entries >> (entry := self._image[entry]) & 1:
                    entries |= 1 << entry
        return entries

    def _spread(self, members: int, shifts: tuple[int, ...]) -> int:
        """The sumset."""
        total = 0
        for shift in shifts:
            total |= members << shift
        return (total | total >> self.n) & self._all

    def _ring(self, members: int) -> int:
        return members << self.n | members


def _forbidden_differences(n: int, size: int, clashes: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """No difference in B has the gcd with n of a difference in rA, for r coprime to |A| (Sands, Tijdeman)."""
    gcds = np.empty(n, dtype=np.int64)
    for d in divisors(n):
        gcds[::d] = d
    banned = np.zeros(n + 1, dtype=bool)
    banned[gcds[clashes]] = True
    free = primes(free_part(n, size))
    for d in divisors(n):
        if banned[d]:
            banned[[d * p for p in free if n % (d * p) == 0]] = True
    return banned[gcds]


def _run(call: _Steps) -> int:
    stack, value = [call], None
    while stack:
        try:
            stack.append(stack[-1].send(value))  # type: ignore[arg-type]
            value = None
        except StopIteration as finished:
            stack.pop()
            value = finished.value
    return value or 0


def _lowest(members: int) -> int:
    return (members & -members).bit_length() - 1


def _members(members: int) -> Iterator[int]:
    while members:
        yield (highest := members.bit_length() - 1)
        members ^= 1 << highest


def _to_array(members: int, n: int) -> NDArray[np.bool_]:
    packed = np.frombuffer(members.to_bytes((n + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=n, bitorder="little").astype(bool)


def _to_mask(members: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(members, bitorder="little").tobytes(), "little")

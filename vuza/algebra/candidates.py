"""Sets that satisfy (T1) and fail (T2). If one of them tiled, the conjecture of Coven and Meyerowitz would be false.

Z_n is the product of the Z_(p^e), so a beat is a row of residues, and each residue has e digits in base p. Phi_(p^a)
divides A(x) just if, among the onsets that agree in the digits below the a-th, that digit takes each value equally
often. So (T1) concerns one column of residues at a time, and two onsets may exchange their residues of one prime. Such
exchanges soon break (T2), which ties the columns together.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import prod

from vuza.algebra.arithmetic import full_power, prime_powers, primes
from vuza.algebra.classes import normal_form
from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError

_EXCHANGES_PER_ONSET = 4
_MOST_TRIES_IN_VAIN = 300


def checked_powers(n: int, powers: Sequence[int] | None) -> list[int]:
    """The set S of the candidates. By default it has the highest power of each prime, as far as that leaves any."""
    highest = [full_power(n, p) for p in primes(n)]
    if len(highest) < 2 or (len(highest) == 2 and n == prod(primes(n))):
        kind = "a product of two primes" if len(highest) == 2 else "a power of one prime"
        raise InputError(f"Z_{n} has no candidate: {n} is {kind}, and there (T1) implies (T2)")
    if powers is None:
        return sorted(highest[:-1] if n == prod(primes(n)) else highest)
    if strangers := [s for s in powers if s not in prime_powers(n)]:
        raise InputError(f"{strangers[0]} is no prime power that divides {n}; choose among {_listed(prime_powers(n))}")
    chosen = sorted(set(powers))
    if len(primes(prod(chosen))) < 2:
        raise InputError("these powers admit no candidate: (T2) asks nothing unless there are powers of two primes")
    if len(chosen) == len(prime_powers(n)):
        raise InputError(f"these powers admit no candidate: the only set that has them all is the whole of Z_{n}")
    return chosen


def drawn_candidates(n: int, powers: Sequence[int], near_misses: bool, seed: int) -> Iterator[Rhythm]:
    """Candidates of which none is a translate of another. They end when many tries in a row give no new one.

    A near miss is the sum of a candidate for two of the powers and the standard tile for the others. That tile has
    every product which holds one of its powers. So just one factor of (T2) is missing, the product of the two.
    """
    chance, seen, in_vain = random.Random(f"{n} {list(powers)} {near_misses} {seed}"), set(), 0
    pairs = [pair for pair in combinations(powers, 2) if len(primes(prod(pair))) == 2]
    while in_vain < _MOST_TRIES_IN_VAIN:
        mixed = chance.choice(pairs) if near_misses else powers
        rest = _grid(n, [s for s in powers if s not in mixed], [], chance)
        core = _exchanged(_grid(n, mixed, [s for s in prime_powers(n) if s not in powers], chance), chance)
        onsets = normal_form(n, [(_beat(n, a) + _beat(n, b)) % n for a in core for b in rest])
        facts, in_vain = facts_of(rhythm := Rhythm(n, onsets)), in_vain + 1
        if facts.t1 and not facts.t2 and onsets not in seen:
            seen.add(onsets)
            in_vain = 0
            yield rhythm


def _grid(n: int, powers: Sequence[int], spare: Sequence[int], chance: random.Random) -> list[tuple[int, ...]]:
    """The digits of `powers` in all combinations. A `spare` digit is drawn, alike for all that differ only above it."""
    rows, drawn = [], dict[tuple[int, ...], int]()
    for values in product(*(range(_prime_of(s)) for s in powers)):
        digits = dict(zip(powers, values, strict=True))
        for s in spare:
            apart = (s, *(digits[other] for other in powers if other % s))
            digits[s] = drawn.setdefault(apart, chance.randrange(_prime_of(s)))
        rows.append(tuple(sum(digit * (s // p) for s, digit in digits.items() if s % p == 0) for p in primes(n)))
    return rows


def _exchanged(rows: list[tuple[int, ...]], chance: random.Random) -> list[tuple[int, ...]]:
    present = set(rows)
    for _ in range(_EXCHANGES_PER_ONSET * len(rows)):
        (i, j), column = chance.sample(range(len(rows)), 2), chance.randrange(len(rows[0]))
        new = [(*rows[a][:column], rows[b][column], *rows[a][column + 1 :]) for a, b in ((i, j), (j, i))]
        if present.isdisjoint(new):
            present.symmetric_difference_update([rows[i], rows[j], *new])
            rows[i], rows[j] = new
    return rows


def _beat(n: int, residues: Sequence[int]) -> int:
    """A beat whose residues are these, each times a unit. That keeps every cyclotomic factor."""
    return sum(residue * (n // full_power(n, p)) for residue, p in zip(residues, primes(n), strict=True)) % n


def _prime_of(power: int) -> int:
    return primes(power)[0]


def _listed(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers))

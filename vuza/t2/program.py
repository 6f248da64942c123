"""An integer program that every tiling of Z_n with a given split satisfies: one function for each constraint.

The two tiles are numbered 0 and 1. The program does not choose their onsets. It only counts, for each tile and each
proper divisor d of n, the unordered pairs of onsets whose difference has the gcd d with n. So a solution need not come
from sets, but if there is none, there is no such tiling.
"""

from collections.abc import Collection
from itertools import combinations
from math import comb, prod

from ortools.sat.python import cp_model

from vuza.algebra.arithmetic import divisors, full_power, moebius_terms, prime_powers, primes, totient

TILES = (0, 1)
_MOST_FACTORS_AT_ONCE = 3


class Program:
    """The variables for the tilings in which tile 0 has the prime powers `powers`, and tile 1 the others."""

    def __init__(self, n: int, powers: Collection[int]) -> None:
        self.n, self.model = n, cp_model.CpModel()
        self.powers = [sorted(powers), [s for s in prime_powers(n) if s not in powers]]
        self.sizes = [prod(primes(s)[0] for s in own) for own in self.powers]
        self.pairs = [
            {d: self.model.new_int_var(0, most_pairs(n, size, d), f"pairs_{i}_{d}") for d in divisors(n)[:-1]}
            for i, size in enumerate(self.sizes)
        ]
        """For each tile and gcd, how many pairs of onsets have it."""
        self.divides = [{s: self.model.new_bool_var(f"divides_{i}_{s}") for s in divisors(n)[1:]} for i in TILES]
        """For each tile and s, whether the cyclotomic polynomial Phi_s divides the tile's polynomial."""

    def energy(self, tile: int, s: int) -> cp_model.LinearExprT:
        """The sum of |A(z)|^2 over the primitive s-th roots of unity z, expanded into the onsets and pairs of A."""
        from_pairs = sum(ramanujan_sum(s, d) * count for d, count in self.pairs[tile].items())
        return self.sizes[tile] * totient(s) + 2 * from_pairs


def tiling_program(n: int, powers: Collection[int]) -> Program:
    """The constraints that hold for every tiling with this split."""
    program = Program(n, powers)
    count_all_pairs(program)
    share_no_gcd(program)
    link_pairs_to_factors(program)
    raise_energy_below_factors(program)
    share_out_factors(program)
    return program


def most_pairs(n: int, size: int, d: int) -> int:
    """A bound on the pairs with the gcd d: each onset has at most one partner for each residue with that gcd."""
    return min(comb(size, 2), size * totient(n // d) // 2)


def count_all_pairs(program: Program) -> None:
    """Require the pairs with each gcd to add up to all the pairs of onsets."""
    for pairs, size in zip(program.pairs, program.sizes, strict=True):
        program.model.add(sum(pairs.values()) == comb(size, 2))


def share_no_gcd(program: Program) -> None:
    """For each gcd, one of the tiles has no pair with it (Sands)."""
    for d in divisors(program.n)[:-1]:
        left_to_first = program.model.new_bool_var(f"left_to_first_{d}")
        program.model.add(program.pairs[1][d] == 0).only_enforce_if(left_to_first)
        program.model.add(program.pairs[0][d] == 0).only_enforce_if(~left_to_first)


def link_pairs_to_factors(program: Program) -> None:
    """The energy at s is 0 if Phi_s divides the tile A, and otherwise at least phi(s).

    In the second case the product of the phi(s) numbers A(z) is a whole number other than 0. Their squared sizes then
    have a geometric mean of at least 1, and the arithmetic mean is no less.
    """
    for i in TILES:
        for s, is_factor in program.divides[i].items():
            program.model.add(program.energy(i, s) >= totient(s) * (1 - is_factor))
            program.model.add(program.energy(i, s) == 0).only_enforce_if(is_factor)


def raise_energy_below_factors(program: Program) -> None:
    """Each factor Phi_t of the tile, with t / s a power of a prime p, multiplies that least energy at s by p^2.

    The product of Phi_t(z) over the primitive s-th roots z is p^phi(s), so the product of the A(z) is a multiple of it.
    """
    for i in TILES:
        divides = program.divides[i]
        for s in divides:
            above = [t for t in divides if t % s == 0 and len(primes(t // s)) == 1]
            for count in range(1, _MOST_FACTORS_AT_ONCE + 1):
                for factors in combinations(above, count):
                    least = totient(s) * prod(primes(t // s)[0] for t in factors) ** 2
                    condition = [~divides[s], *(divides[t] for t in factors)]
                    program.model.add(program.energy(i, s) >= least).only_enforce_if(condition)


def share_out_factors(program: Program) -> None:
    """Each Phi_s divides one of the tiles. A prime power divides only the tile that the split gives it to."""
    for s in divisors(program.n)[1:]:
        program.model.add_bool_or(program.divides[i][s] for i in TILES)
    for i in TILES:
        for s in program.powers[1 - i]:
            program.model.add(program.divides[i][s] == 0)


def leave_every_subgroup(program: Program) -> None:
    """Neither tile lies in a coset of pZ, for any prime p of n: each has a difference that p does not divide."""
    for pairs in program.pairs:
        for p in primes(program.n):
            program.model.add(sum(count for d, count in pairs.items() if d % p) >= 1)


def fail_t2(program: Program) -> None:
    """Tile 0 lacks one of the factors that (T2) asks of it."""
    program.model.add_bool_or(~program.divides[0][s] for s in products_of(program.n, program.powers[0]))


def products_of(n: int, powers: Collection[int]) -> list[int]:
    """The products of two or more of these prime powers of n, with no prime twice.

    >>> products_of(72, [2, 8, 9])
    [18, 72]
    """
    return [s for s in divisors(n) if len(primes(s)) > 1 and all(full_power(s, p) in powers for p in primes(s))]


def ramanujan_sum(s: int, x: int) -> int:
    """The sum of z^x over the primitive s-th roots of unity z. It depends only on the gcd of x and s.

    >>> [ramanujan_sum(6, x) for x in range(6)]
    [2, 1, -1, -2, -1, 1]
    """
    return sum(sign * d for d, sign in moebius_terms(s) if x % d == 0)

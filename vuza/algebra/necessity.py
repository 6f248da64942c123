"""Where it is proved that a tile satisfies (T2), and by whom. Preprints that claim it for every n are not counted."""

from math import gcd, prod

from vuza.algebra.arithmetic import primes

SETTLED_BY_OUR_PROGRAM = (900, 1764, 1800)
"""The periods for which results/reference/t2 holds a proof of (T2). A test compares the two."""


def proof_of_t2(n: int, size: int) -> str:
    """The theorem or proof by which every tile of Z_n with so many onsets satisfies (T2). Empty if there is none.

    >>> proof_of_t2(27225, 165)
    'Łaba and Londner prove (T2) for odd n = (pqr)² (arXiv 2106.14044)'
    >>> proof_of_t2(6300, 210)
    ''
    """
    if len(primes(size)) <= 2:
        return "the size has at most two prime factors"
    if len(primes(gcd(size, n // size))) <= 2:
        return "Łaba and Londner prove (T2) where at most two primes divide both sizes (arXiv 2106.14042)"
    if n in SETTLED_BY_OUR_PROGRAM:
        return f"the integer program of `vuza t2 {n}` proves (T2) for Z_{n}, trusting CP-SAT"
    if len(primes(n)) == 3 and n == prod(primes(n)) ** 2:
        kind, paper = ("odd", "2106.14044") if n % 2 else ("even", "2207.11809")
        return f"Łaba and Londner prove (T2) for {kind} n = (pqr)² (arXiv {paper})"
    return ""

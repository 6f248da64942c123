"""What the claim that no canon of a period is missing rests on."""

from math import prod

from vuza.algebra.arithmetic import primes
from vuza.algebra.constructions import is_vuza_period
from vuza.algebra.integers import PREPRINTS
from vuza.algebra.necessity import SETTLED_BY_OUR_PROGRAM


def basis_of(n: int) -> str:
    """Name the theorem or proof on which the completeness of this period's census rests.

    The census needs (T2) for each split. Three primes divide both sizes of one just if their squares divide n.
    """
    squared = [p for p in primes(n) if n % p**2 == 0]
    if not is_vuza_period(n):
        return "the classification of the periods without Vuza canons, by Hajós, de Bruijn and Sands"
    if len(squared) < 3:
        return "(T2) where at most two primes divide both sizes, refereed work by Łaba and Londner (arXiv 2106.14042)"
    if n in SETTLED_BY_OUR_PROGRAM:
        return f"(T2) for Z_{n}, proved by the integer program of `vuza t2 {n}`, which trusts CP-SAT"
    if len(squared) == 3 and n == prod(squared) ** 2 and n % 2 == 0:
        return (
            "(T2) for even n = (pqr)², by Łaba and Londner (arXiv 2207.11809), whose journal version we have not seen"
        )
    return f"(T2), which for this n needs {PREPRINTS}"

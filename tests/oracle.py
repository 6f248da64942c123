"""Brute force from the definitions, and random rhythms to try it on. Imports nothing of ours."""

from functools import cache
from itertools import combinations
from math import gcd

from hypothesis import strategies as st

Z72 = (0, 8, 16, 18, 26, 34)


def tiles(n, a, b):
    return sorted((x + y) % n for x in a for y in b) == list(range(n))


def aperiodic(n, b):
    return all({(x + t) % n for x in b} != set(b) for t in range(1, n))


def units(n):
    return [u for u in range(1, n + 1) if gcd(u, n) == 1]


def least(n, b, up_to):
    multipliers = units(n) if up_to == "affine" else [1]
    # The least image holds 0.
    return min(tuple(sorted([u * (x - zero) % n for x in b])) for u in multipliers for zero in b)


@cache
def complements_with_zero(n, a):
    """Try every subset of the right size, of the entries whose voice misses the first one."""
    if n % len(a):
        return []
    voices = [{(x + b) % n for x in a} for b in range(n)]
    entries = [b for b in range(1, n) if not voices[b] & voices[0]]
    subsets = combinations(entries, n // len(a) - 1)
    return [(0, *rest) for rest in subsets if len(voices[0].union(*[voices[b] for b in rest])) == n]


def exact_covers(n, a):
    """The complements that contain 0, by covering the first silent beat in every way."""
    voices = [frozenset((x + b) % n for x in a) for b in range(n)]
    stack = [] if n % len(a) else [((0,), voices[0])]
    while stack:
        entries, covered = stack.pop()
        if len(covered) == n:
            yield tuple(sorted(entries))
            continue
        beat = next(x for x in range(n) if x not in covered)
        options = ((beat - x) % n for x in a)
        stack += [((*entries, b), covered | voices[b]) for b in options if not covered & voices[b]]


def small_sets_with_zero(n):
    """One side of every tiling is a translate of one of these."""
    sizes = [size for size in range(1, n + 1) if n % size == 0 and size * size <= n]
    return [(0, *rest) for size in sizes for rest in combinations(range(1, n), size - 1)]


def classes(n, a, up_to):
    return sorted({least(n, b, up_to) for b in complements_with_zero(n, tuple(a)) if aperiodic(n, b)})


@cache
def one_of(*values):
    """Building a strategy anew for each draw would take longer than most checks."""
    return st.sampled_from(values)


@st.composite
def random_tiles(draw, periods):
    """Grow a tile along a chain of subgroups, with random coset representatives; then an affine image."""
    n = draw(one_of(*periods))
    tile, m = [0], 1
    while m < n:
        p = draw(one_of(*[p for p in range(2, n + 1) if n // m % p == 0 and all(p % q for q in range(2, p))]))
        step = draw(one_of("stretch", "lift", "repeat", "interleave"))
        if step == "stretch":
            tile = [p * a for a in tile]
        elif step == "lift":
            tile = [a + m * draw(st.integers(0, p - 1)) for a in tile]
        elif step == "repeat":
            tile = [a + m * k for a in tile for k in range(p)]
        else:
            shifts = [draw(st.integers(0, m - 1)) for _ in range(p)]
            tile = [(p * (a + shifts[k]) + k) % (m * p) for a in tile for k in range(p)]
        m *= p
    u, t = draw(one_of(*units(n))), draw(st.integers(0, n - 1))
    return n, tuple(sorted((u * a + t) % n for a in tile))


@st.composite
def random_sets(draw, periods):
    """Mostly non-tiles, of a size that divides n at least half of the time."""
    n = draw(one_of(*periods))
    size = draw(one_of(*[d for d in range(1, n + 1) if n % d == 0]) | st.integers(1, n))
    left = list(range(n))
    return n, tuple(sorted(left.pop(draw(st.integers(0, len(left) - 1))) for _ in range(size)))


def rhythms(periods):
    return random_tiles(periods) | random_sets(periods)

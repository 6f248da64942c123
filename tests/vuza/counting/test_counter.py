from functools import cache
from itertools import combinations, product
from math import comb, gcd, prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vuza
from harness.spec.load import load_spec
from tests import oracle
from vuza.algebra import gcds
from vuza.algebra.arithmetic import divisors, primes
from vuza.counting import memo
from vuza.counting.count import Counts, Unfinished
from vuza.counting.covers import Covers
from vuza.counting.numbers import add_top, multiply_top, value_on_top
from vuza.jit import kernel

HARD = load_spec("hard")
SZABO_900 = vuza.as_rhythm("{0,225}+{0,100,200}+{0,36,72,108,144}", 900)


def brute_gcds(n, onsets):
    return {gcd(difference, n) for difference in {a - b for a, b in combinations(onsets, 2)}}


@cache
def brute_complements(n, a):
    """The gcds and the least translate of each. A rhythm comes again with other gcds to avoid."""
    return [(brute_gcds(n, b), oracle.least(n, b, "translation")) for b in oracle.exact_covers(n, a)]


@settings(max_examples=200)
@given(oracle.rhythms([8, 12, 16, 18, 20, 24, 30]), st.data())
def test_further_forbidden_gcds_against_brute_force(case, data):
    n, a = case
    avoid = data.draw(st.frozensets(st.sampled_from(divisors(n)[:-1]), max_size=2))
    sets = [b for own, b in brute_complements(n, a) if not own & avoid]
    counts = Counts(vuza.Rhythm(n, a), avoid)
    assert counts.complements(n) == len(sets) * len(a)
    forms = set(sets)
    affine = {b: oracle.least(n, b, "affine") for b in forms}
    for periodic in (False, True):
        wanted = [b for b in forms if periodic or oracle.aperiodic(n, b)]
        assert counts.translation_classes(periodic) == len(wanted)
        assert counts.affine_classes(periodic) == len({affine[b] for b in wanted})


@given(oracle.rhythms([36, 60, 64]))
def test_both_ways_to_find_the_gcds(case):
    with pytest.MonkeyPatch.context() as patch:
        listed = gcds.gcds_of(*case)
        patch.setattr(gcds, "_MOST_PAIRS_LISTED", 0)
        assert listed == gcds.gcds_of(*case) == brute_gcds(*case)


@kernel
def combined(stack, top, multiply):
    return multiply_top(stack, top) if multiply else add_top(stack, top)


@given(
    st.lists(st.integers(0, 2**200) | st.sampled_from([0, 2**32 - 1, 2**96 - 1]), min_size=2, max_size=2), st.booleans()
)
def test_numbers_of_any_size(values, multiply):
    cells = []
    for value in values:
        digits = [value >> shift & 2**32 - 1 for shift in range(0, value.bit_length(), 32)]
        cells += [*digits, len(digits)]
    stack = np.array(cells + [2**64 - 1] * 20, dtype=np.uint64)
    assert value_on_top(stack, combined(stack, len(cells), multiply)) == (prod if multiply else sum)(values)


def test_a_size_that_divides_the_period_but_not_the_subgroup_that_the_rhythm_lies_in():
    assert vuza.count_all([0, 2, 4, 6], 12) == 0
    rhythm = "0 4 66 92 112 148 154 164 200 216 236 242 256 262 282 298 314 350 386 406 432 488 498 580 638 648 714"
    rhythm += " 730 750 864"
    assert vuza.count(rhythm, 900) == sum(map(len, vuza.complement_blocks(rhythm, 900)))  # this is so modulo 90


def brick_tilings(p, q, r):
    """The aperiodic classes of complements of a p x q x r brick in Z_(p^2 q^2 r^2), by a closed formula.

    In each direction an entry has a residue modulo the prime, its *offset*, and one of as many *places*. Two entries
    must share the offset and differ in the place in some direction. Either all entries have one offset in some
    direction, and the tiling is a stack of plane ones. Or it is the grid of one common offset, with disjoint lines of
    bricks moved to other offsets, some in each of the three directions (Szabó's construction).
    """
    turns = [(p, q, r), (q, r, p), (r, p, q)]

    def plane(a, b):
        return a * b**a + b * a**b - a * b

    def moved_lines(rows, columns, offsets):
        """The ways to move lines of a rows x columns array so that each row and column has one."""
        sizes = product(range(rows + 1), range(columns + 1))
        return sum(
            (-1) ** (rows + columns - i - j) * comb(rows, i) * comb(columns, j) * offsets ** (i * j) for i, j in sizes
        )

    def shares(places):
        """Lines of two directions must differ in their place in the third."""
        return [
            (i, j, comb(places, i) * comb(places - i, j)) for i in range(1, places) for j in range(1, places - i + 1)
        ]

    stacks = sum(a * plane(b, c) ** a - a * b * c ** (a * b) for a, b, c in turns) + p * q * r
    others = (
        p
        * q
        * r
        * sum(
            u * v * w * moved_lines(qp, rp, p) * moved_lines(pq, rq, q) * moved_lines(pr, qr, r)
            for (pq, pr, u), (qp, qr, v), (rp, rq, w) in product(shares(p), shares(q), shares(r))
        )
    )
    periodic = sum(plane(b, c) * a ** (b * c) - c * (a * b) ** c for a, b, c in turns) + p * q * r
    return (stacks + others - periodic) // (p * q * r) ** 2


@pytest.mark.parametrize("instance", [i for i in HARD.instances if i.task is None], ids=lambda instance: instance.id)
def test_the_hard_counts(instance):
    n, expected = instance.n, instance.expect.translation_classes
    assert vuza.count(instance.rhythm, n) == expected
    if instance.id.startswith("szabo") and n == prod(primes(n)) ** 2:
        assert brick_tilings(*primes(n)) == expected


def test_a_count_of_hundreds_of_digits_without_cosets():
    """Each of the 400 entries of one of two progressions lifts in two ways."""
    assert vuza.count_all([0, 1, 800, 801], 1600) == 2 * 2**400


def test_a_full_memo_is_forgotten_and_the_count_stays(monkeypatch):
    rhythm = vuza.as_rhythm("{0,441}+{0,196,392}+{0,36,72,108,144,180,216}", 1764)
    roomy = Counts(rhythm)
    expected = roomy.translation_classes()
    monkeypatch.setattr(memo, "MOST_WORDS", 1)
    cramped = Counts(rhythm)
    assert cramped.translation_classes() == expected
    assert cramped.nodes > roomy.nodes


def test_a_count_in_instalments():
    counts, whole, stops = Counts(SZABO_900, most_nodes=7), Counts(SZABO_900), 0
    while True:
        try:
            assert counts.translation_classes() == whole.translation_classes()
            break
        except Unfinished:
            stops += 1
    assert stops > 10 and counts.nodes == whole.nodes


@pytest.mark.parametrize(("n", "a"), [(24, (0, 2, 11, 23)), (24, (0, 1)), (36, (0, 6, 12)), (36, (0, 1, 2, 9, 10, 11))])
def test_the_reductions_keep_the_count_whatever_gcds_are_avoided(n, a):
    own = gcds.forbidden_gcds(n, a)
    others = [d for d in divisors(n)[:-1] if d not in own]
    for avoid in (frozenset(chosen) for size in range(len(others) + 1) for chosen in combinations(others, size)):
        searched = Covers(a, gcds.differences_with(n, own | avoid | {n})).count()
        assert Counts(vuza.Rhythm(n, a), avoid).complements(n) == searched

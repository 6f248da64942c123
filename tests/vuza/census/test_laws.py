"""Patterns that the whole committed census shows. They are observed, not proved, and share nothing with its method."""

from collections import Counter, defaultdict
from itertools import permutations, product
from math import comb, gcd, prod

import pytest
import sympy

from harness.dataset import CENSUSES
from harness.store.folder import read_folder


@pytest.fixture(scope="module")
def census():
    periods = defaultdict(dict)
    for folder in CENSUSES:
        for row in read_folder(folder).details.families:
            periods[row.n][row.id] = row.family
    assert len(periods) == 191
    return periods


def exponents(n):
    return tuple(sorted(sympy.factorint(n).values(), reverse=True))


def test_the_numbers_of_families_and_of_pairs_depend_only_on_the_exponents(census):
    shapes = defaultdict(list)
    for n, families in census.items():
        shapes[exponents(n)].append((len(families), sum(len(family.tiles_with) for family in families.values())))
    assert (len(shapes), sum(len(own) > 1 for own in shapes.values())) == (24, 17)
    assert all(len(set(own)) == 1 for own in shapes.values())


def test_the_number_of_families_of_a_prime_power_times_a_square_or_two_primes(census):
    seen = set()
    for n, families in census.items():
        a, *rest = exponents(n)
        if a >= 3 and rest in ([2], [1, 1]):
            assert len(families) == len(rest) * ((a - 3) * 2 ** (a - 1) + 2)
            seen.add((a, len(rest)))
    assert seen >= {(a, 1) for a in range(3, 8)} | {(a, 2) for a in range(3, 7)}


def shapes_of_one_factor(p, m):
    """The translation classes of a factor of m onsets whose partner has p."""
    return p ** (p - 2) if p == m else (p ** (m - 1) - 1) // m


def by_formula(n):
    """For n = p1 n1 p2 n2 n3 with five primes: the size and classes of one family, and the classes of its partner."""
    for p1, n1, p2, n2, n3 in set(permutations(sympy.factorint(n, multiple=True))):
        if gcd(p1 * n1, p2 * n2) == 1 and p1 * n1 < p2 * n2:
            u, v, w = n1 * n2**p1, n2 * n1**p2, n1 * n2
            partner = ((u + v - w) ** n3 - u**n3 - v**n3 + w**n3) // n
            yield n1 * n2, shapes_of_one_factor(p1, n1) * shapes_of_one_factor(p2, n2), partner


def test_one_formula_gives_every_family_of_the_periods_with_five_prime_factors(census):
    periods = [n for n in census if sum(exponents(n)) == 5]
    for n in periods:
        found, expected = Counter(), Counter()
        for family in census[n].values():
            (partner,) = family.tiles_with
            found[family.size, family.translation_classes, census[n][partner].translation_classes] += 1
        for size, classes, partner in by_formula(n):
            expected.update([(size, classes, partner), (n // size, partner, classes)])
        assert found == expected, n
    assert Counter(map(exponents, periods)) == {(3, 2): 11, (3, 1, 1): 55, (2, 2, 1): 24, (2, 1, 1, 1): 23}


def szabo_classes(sizes, places):
    """Szabó's construction moves disjoint lines of a grid of bricks, some in each of the three directions.

    In direction i the grid has `places[i]` bricks, and a line can have any of `sizes[i]` offsets.
    """

    def moved_lines(rows, columns, offsets):
        """The ways to move lines of a rows x columns array so that each row and column has one."""
        pairs = product(range(rows + 1), range(columns + 1))
        return sum(
            (-1) ** (rows + columns - i - j) * comb(rows, i) * comb(columns, j) * offsets ** (i * j) for i, j in pairs
        )

    def shares(k):
        """Lines of two directions must differ in their place in the third."""
        return [(i, j, comb(k, i) * comb(k - i, j)) for i in range(1, k) for j in range(1, k - i + 1)]

    p, q, r = sizes
    ways = sum(
        u * v * w * moved_lines(qp, rp, p) * moved_lines(pq, rq, q) * moved_lines(pr, qr, r)
        for (pq, pr, u), (qp, qr, v), (rp, rq, w) in product(*map(shares, places))
    )
    return ways // prod(places)


def test_the_canons_in_which_neither_rhythm_lies_in_a_subgroup_are_szabos(census):
    found = set()
    for n, families in census.items():
        spread = {name: f for name, f in families.items() if gcd(n, *f.representative) == 1}
        for family in spread.values():
            for partner in (spread[name] for name in family.tiles_with if name in spread):
                if family.S < partner.S:
                    found.add((n, family.translation_classes, partner.translation_classes))
    grids = [((2, 3, 5), (2, 3, 5)), ((2, 3, 5), (2, 3, 7)), ((2, 3, 7), (2, 3, 5)), ((2, 3, 7), (2, 3, 7))]
    assert found == {
        (prod(sizes + places), prod(map(shapes_of_one_factor, places, sizes)), szabo_classes(sizes, places))
        for sizes, places in grids
    }

import sys
from itertools import islice

import pytest
from hypothesis import assume, given, settings

import fillout
from fillout import compiled, textbook
from tests import oracle


def compiled_walk(n, a):
    search = compiled.Search(n, a)
    return [tuple(row) for block in search.blocks() for row in block.tolist()], search.nodes


def nodes_by_the_rule(n, a, packing=(0,)):
    """The rule as the docs state it, with sets."""
    covered = {(x + b) % n for x in a for b in packing}
    options = [
        sorted(b for b in ((x - y) % n for y in a) if not covered & {(y + b) % n for y in a})
        for x in range(n)
        if x not in covered
    ]
    return 1 + sum(nodes_by_the_rule(n, a, (*packing, b)) for b in min(options, key=len, default=[]))


@given(oracle.rhythms([6, 8, 12, 16, 18]))
def test_finds_every_complement_with_zero_by_the_stated_rule(case):
    n, a = case
    search = fillout.Search(n, a)
    assert sorted(search) == oracle.complements_with_zero(n, a)
    assert search.nodes == (0 if n % len(a) else nodes_by_the_rule(n, a))
    plain = textbook.Search(n, a)
    assert (list(plain), plain.nodes) == (list(fillout.Search(n, a)), search.nodes)


@settings(max_examples=200)
@given(oracle.rhythms([12, 36, 60, 64, 72, 128, 150]).filter(lambda case: case[0] // len(case[1]) <= 12))
def test_both_versions_walk_the_same_tree(case):
    search = fillout.Search(*case)
    found = list(islice(search, 3000))
    assume(len(found) < 3000)
    assert compiled_walk(*case) == (found, search.nodes)


@pytest.mark.parametrize("walk", [lambda n, a: list(fillout.Search(n, a)), lambda n, a: compiled_walk(n, a)[0]])
def test_depth_is_not_bound_by_the_recursion_limit(walk):
    n = 4 * sys.getrecursionlimit()
    assert walk(n, [0, 1]) == [tuple(range(0, n, 2))]

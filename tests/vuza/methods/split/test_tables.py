"""The search that remembers endgames, on the tiles that need it: those of gcd 1 with many complements."""

import random
from functools import cache
from math import gcd

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vuza.census.shipped import shipped_families
from vuza.counting.bits import words_of
from vuza.jit import always_compile
from vuza.methods.split import endgames
from vuza.methods.split import table as tables
from vuza.methods.split.forms import normal_forms
from vuza.methods.split.glue import batch_of
from vuza.methods.split.table import Table

NO_UNITS = np.zeros(0, dtype=np.int32)


@cache
def tiles_of_gcd_1(n):
    """Representatives with the number of their aperiodic complements, which the census has from its counter."""
    classes = {family.id: family.translation_classes for family in shipped_families(n)}
    tiles = [(f.representative, sum(map(classes.get, f.tiles_with))) for f in shipped_families(n)]
    return [(tile, count) for tile, count in tiles if gcd(n, *tile) == 1 and 50 <= count <= 30_000]


def classes_in(table):
    pages = []
    while not table.exhausted:
        if len(page := table.page()):
            forms = normal_forms(table.period, page.shape[1], *batch_of(table.period, page), NO_UNITS)
            assert len(forms) == len(page), "a periodic set came up"
            pages.append(forms)
    return sorted(row.tobytes() for page in pages for row in page)


@pytest.mark.parametrize("n", [360, 420, 432, 720, 900, 1680])
def test_both_orders_give_each_class_of_the_census_once(n):
    always_compile()
    for tile, count in random.Random(n).sample(tiles_of_gcd_1(n), 6):
        classes = classes_in(Table(n, tile.onsets))
        assert len(set(classes)) == len(classes) == count
        assert classes == classes_in(Table(n, tile.onsets, ascending=True))


@pytest.mark.parametrize("seed", range(4))
def test_any_order_of_the_entries_gives_each_class_once(seed):
    always_compile()
    chance = random.Random(seed)
    tile, count = chance.choice(tiles_of_gcd_1(360))
    keys = np.array([chance.randrange(3) for _ in range(360)])
    classes = classes_in(Table(360, tile.onsets, order=np.array([words_of(keys == key) for key in range(3)])))
    assert len(set(classes)) == len(classes) == count


def test_a_memory_that_is_emptied_again_and_again_loses_nothing(monkeypatch):
    always_compile()
    monkeypatch.setattr(endgames, "_MOST_BYTES", 1)
    for tile, count in random.Random(0).sample(tiles_of_gcd_1(720), 6):
        classes = classes_in(Table(720, tile.onsets))
        assert len(set(classes)) == len(classes) == count


def test_ties_without_room_for_their_changes_repeat_no_class(monkeypatch):
    always_compile()
    roomy = tables.no_ties
    monkeypatch.setattr(tables, "no_ties", lambda *sizes: roomy(*sizes)._replace(changes=np.empty((3, 2), np.int32)))
    for tile, count in random.Random(0).sample(tiles_of_gcd_1(720), 6):
        classes = classes_in(Table(720, tile.onsets))
        assert len(set(classes)) == len(classes) == count


@settings(max_examples=300)
@given(st.integers(1, 24), st.sets(st.integers(0, 23), min_size=1), st.sampled_from([1, 1, 2, 3]), st.integers(0, 23))
def test_the_least_translate_of_a_nearly_periodic_set(period, pattern, repeats, extra):
    n = period * repeats
    onsets = sorted({x % period + k * period for x in pattern for k in range(repeats)} | {extra % n})
    translates = [sorted((x - start) % n for x in onsets) for start in onsets]
    forms = normal_forms(n, len(onsets), *batch_of(n, np.array([onsets], dtype=np.int32)), NO_UNITS)
    assert forms.tolist() == ([min(translates)] if translates.count(min(translates)) == 1 else [])


def test_an_ascending_search_that_finds_nothing_at_first_starts_again():
    """Ascending, this table has no row for millions of nodes."""
    always_compile()
    table = Table(414, (0, 37, 137, 207, 244, 344), ascending=True)
    assert [len(table.page()) > 0 for _ in range(2)] == [False, True]


def test_starting_again_loses_no_class(monkeypatch):
    always_compile()
    monkeypatch.setattr(tables, "_PAGE_WORK", 1)
    table = Table(72, (0, 1, 5, 6, 25, 29, 30, 36, 42, 49, 53, 66), ascending=True)
    classes = classes_in(table)
    assert len(set(classes)) == len(classes) == 3 and table._abandoned_nodes == 1

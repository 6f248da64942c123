"""The race between orders of the entries: it loses no class, and it finds the cheap order."""

import random
from itertools import count
from math import inf

import pytest

import vuza
from tests.vuza.methods.split.test_tables import classes_in, tiles_of_gcd_1
from vuza.census.shipped import shipped_families
from vuza.jit import always_compile
from vuza.methods.split import race
from vuza.methods.split.race import Race
from vuza.methods.split.table import Table


def tile_of(n, family_id):
    return next(family.representative for family in shipped_families(n) if family.id == family_id)


@pytest.mark.parametrize("winner", range(4))
def test_whichever_order_wins_each_class_comes_once(monkeypatch, winner):
    always_compile()
    run = race._Trial.cost_up_to
    for tile, classes in random.Random(winner).sample(tiles_of_gcd_1(720), 3):
        trials = []

        def rigged(trial, work, trials=trials):
            run(trial, work // 100)
            trials += [trial] * (trial not in trials)
            return 1000 if trials.index(trial) == winner else inf

        monkeypatch.setattr(race._Trial, "cost_up_to", rigged)
        found = classes_in(raced := Race(720, tile.onsets))
        assert len(set(found)) == len(found) == classes
        assert raced._best is trials[winner] and raced.nodes == sum(trial.table.nodes for trial in trials)


@pytest.mark.parametrize(("n", "family_id"), [(1680, "2.7.16-14"), (1344, "2.7.64-3"), (1512, "2.3.4.8.27-1")])
def test_the_race_saves_most_of_the_work_on_tiles_that_the_usual_order_does_not_suit(n, family_id):
    always_compile()
    usual, raced = Table(n, tile_of(n, family_id).onsets), Race(n, tile_of(n, family_id).onsets)
    for table in usual, raced:
        rows = 0
        while rows < 50_000:
            rows += len(table.page())
    assert raced._best.table.work < usual.work / 3


def test_a_raced_listing_is_complete_and_the_same_each_time():
    tile = tile_of(1008, "2.4.8.9.16-1")
    first, again = ([block.tobytes() for block in vuza.complement_blocks(tile, threads=k)] for k in (1, 2))
    rows = {row.tobytes() for block in vuza.complement_blocks(tile) for row in block}
    assert b"".join(first) == b"".join(again) and len(rows) == vuza.count(tile)


def test_deciding_waits_for_no_race(monkeypatch):
    races = count()
    monkeypatch.setattr(Race, "_decide", lambda _: next(races))
    tile = tile_of(1344, "2.7.64-3")
    assert vuza.decide(tile) and next(races) == 0
    assert next(vuza.complements(tile)) and next(races) == 2

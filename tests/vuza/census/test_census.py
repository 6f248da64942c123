"""The census against brute force, known values, and walks that know nothing of it.

In expected.csv, the periods 72, 108, 120, 144 and 168 are the published censuses (Fripertinger; Amiot; Kolountzakis
and Matolcsi). The others come from an independent prototype, on a SAT solver and a counter in C++.
"""

import csv
import random
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
import sympy

import vuza
from tests import oracle
from vuza.census import against_representatives, settle
from vuza.census.affine import with_affine_classes
from vuza.census.families import canons_among
from vuza.census.period import Deadline, census_from, settled_splits
from vuza.census.splits import Side, split_with, splits_of
from vuza.errors import VerificationError
from vuza.verify.complements import verify_classes

with Path(__file__).with_name("expected.csv").open() as file:
    EXPECTED = list(csv.DictReader(file))

census_of = cache(vuza.census_of)


def numbers(text):
    return tuple(map(int, text.split()))


@pytest.mark.parametrize("n", sorted({int(row["n"]) for row in EXPECTED}))
def test_the_known_censuses_come_out(n):
    census, expected = census_of(n), [row for row in EXPECTED if int(row["n"]) == n]
    assert {family.S for family in census.families} == {numbers(row[s]) for row in expected for s in ("S_A", "S_B")}
    for row in expected:
        both = []
        for side in "AB":
            own = [family for family in census.families if numbers(row[f"S_{side}"]) == family.S]
            classes = tuple(family.translation_classes for family in own)
            assert sum(classes) == int(row[f"{side}s"])
            assert numbers(row[f"{side}_families"]) in (classes, ())
            assert {family.size for family in own} == {int(row[f"size_{side}"])}
            both += own
        assert canons_among(both) == int(row["canons"])
    assert census.canons == sum(int(row["canons"]) for row in expected)


def test_the_search_finds_no_canon_in_any_other_period_up_to_200():
    with_canons = [n for n in range(1, 201) if census_of(n).canons]
    assert with_canons == [72, 108, 120, 144, 168, 180, 200]
    assert census_of(96) == vuza.Census(96, ()) and census_of(96).rhythms == 0


def all_tilings(n):
    """Each class of tiles with the classes of its complements: brute force for the smaller side of every tiling."""
    partners = defaultdict(set)
    for a in oracle.small_sets_with_zero(n):
        if a == oracle.least(n, a, "translation"):
            for b in {oracle.least(n, b, "translation") for b in oracle.exact_covers(n, a)}:
                partners[a].add(b)
                partners[b].add(a)
    return partners


@pytest.mark.parametrize("n", [2, 4, 6, 8, 9, 12, 16, 18, 20, 24, 27, 28])
def test_with_periodic_sets_let_in_it_equals_brute_force(n):
    partners = all_tilings(n)
    sizes = Counter(map(frozenset, partners.values()))
    families = [family for side in splits_of(n, periodic=True) for family in settle.settle(side).families]
    found = {frozenset(partners[family.representative.onsets]): family.translation_classes for family in families}
    assert found == sizes and len(families) == len(sizes)
    assert 2 * canons_among(families) == sum(map(len, partners.values()))


@pytest.mark.parametrize("n", [144, 216, 240, 288, 360])
def test_walks_from_complement_to_complement_stay_in_the_census(n):
    chance, families = random.Random(n), census_of(n).families

    def family_of(rhythm):
        tiles = {other.id for other in families if oracle.tiles(n, rhythm, other.representative)}
        (family,) = [family for family in families if set(family.tiles_with) == tiles]
        return family

    for rhythm in [*vuza.vuza_rhythms(n), *(family.representative for family in chance.sample(families, 6))]:
        for _ in range(4):
            rows = np.concatenate(list(islice(vuza.complement_blocks(rhythm), 4)))
            following = vuza.Rhythm(n, rows[chance.randrange(len(rows))])
            assert family_of(following).id in family_of(rhythm).tiles_with
            rhythm = following


@pytest.mark.parametrize(("n", "powers"), [(144, (2, 9, 16)), (144, (3, 8)), (216, (2, 4, 9)), (240, (3, 4, 8))])
@pytest.mark.parametrize("up_to", ["translation", "affine"])
def test_searching_and_sifting_list_the_same_members(n, powers, up_to):
    split = settle.settle(split_with(n, powers))
    for family in split.families:
        lister = split.lister(family)
        searched, sifted = (np.concatenate(list(blocks(up_to))) for blocks in (lister.searched, lister.sifted))
        partner = next(other for other in split.families if other.id in family.tiles_with).representative
        ordered, translations = verify_classes(n, partner.onsets, searched, up_to == "affine")
        assert translations == family.translation_classes
        assert ordered.tolist() == sorted(sifted.tolist())
        assert len(ordered) == getattr(family, f"{up_to}_classes")


@pytest.mark.parametrize("up_to", ["translation", "affine"])
def test_the_first_members_of_a_vast_family_arrive(up_to):
    family = max(census_of(360).families, key=lambda family: family.translation_classes)
    members = list(islice(vuza.family_members(360, family.id, up_to=up_to), 30))
    assert family.translation_classes > 10**12 and family.affine_classes is None
    assert len({member.normal_form(up_to) for member in members} & set(members)) == 30


def test_threads_change_nothing():
    assert vuza.census_of(144, threads=2) == census_of(144)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_census_that_is_cut_short_has_no_totals(threads):
    census = vuza.census_of(840, timeout=0.01, threads=threads)
    assert (census.complete, census.rhythms, census.canons) == (False, None, None)
    assert ((3, 5), (2, 4, 7, 8)) in census.open_splits


def test_the_open_splits_are_those_not_settled():
    census = census_from(72, islice(settled_splits(72, Deadline(None)), 3))
    assert census.open_splits == tuple((side.S, side.other.S) for side in splits_of(72)[3:])


@pytest.mark.parametrize(
    ("periods", "source"),
    [
        ([7, 36, 1799, 1801], "Hajós"),
        ([72, 1680, 1920, 2310], "refereed work by Łaba"),
        ([900, 1764, 1800], "which trusts CP-SAT"),
        ([4356, 4900], "2207.11809), whose journal version we have not seen"),
        ([2700, 3528, 3600], "unrefereed preprints"),
    ],
)
def test_what_completeness_rests_on(periods, source):
    assert all(source in vuza.Census(n, ()).rests_on for n in periods)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: vuza.census_of(5040), "limit of 5,000"),
        (lambda: vuza.census_of(0), "at least 1"),
        (lambda: vuza.census_of(72, threads=0), "threads"),
        (lambda: vuza.family_members(72, "3.5-1"), "not the id"),
        (lambda: vuza.family_members(72, "3.4-2"), "no family 3.4-2"),
    ],
)
def test_bad_calls_fail_at_once(call, cause):
    with pytest.raises(vuza.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda families: {"translation_classes": families[0].translation_classes + 1}, "not as many"),
        (lambda families: {"tiles_with": families[0].tiles_with[:1]}, "whether"),
        (lambda families: {"representative": families[1].representative}, "whether"),
        (lambda families: {"representative": Side(144, (2, 9, 16)).standard}, "periodic"),
        (lambda families: {"S": (2, 3, 4)}, "another S"),
    ],
)
def test_the_audit_catches_planted_faults(fault, cause):
    families = settle.settle(Side(144, (2, 9, 16))).families
    with pytest.raises(VerificationError, match=cause):
        against_representatives.audit([replace(families[0], **fault(families)), *families[1:]])


def test_the_audit_fixes_every_family():
    """These counts can change in a way that leaves the sum over each family's partners as it is."""
    families = list(settle.settle(split_with(720, (2, 4, 9, 16))).families)
    tiles = sympy.Matrix([[int(other.id in family.tiles_with) for other in families] for family in families])
    change = tiles.nullspace()[0]
    changed = [
        replace(f, translation_classes=f.translation_classes + int(d)) for f, d in zip(families, change, strict=True)
    ]
    assert changed != families and all(d.is_integer for d in change)
    with pytest.raises(VerificationError, match="not as many"):
        against_representatives.audit(changed)


def test_burnside_gives_every_family_the_affine_classes_that_listing_gives():
    plain, full = census_of(360), vuza.census_of(360, affine=True)
    pairs = [(a.affine_classes, b.affine_classes) for a, b in zip(plain.families, full.families, strict=True)]
    assert all(counted and listed in (None, counted) for listed, counted in pairs) and (None, 13483) in pairs
    wrong = [replace(family, affine_classes=7) for family in census_of(72).families]
    with pytest.raises(VerificationError, match="Burnside"):
        list(with_affine_classes(wrong))

"""Ids and representatives do not depend on how the search goes."""

import pytest

from vuza.census import boxes, representatives, shipped
from vuza.census.lookup import families_of_split
from vuza.census.settle import settle
from vuza.census.shipped import shipped_families
from vuza.census.splits import split_with


def rows(families):
    return [(f.id, f.translation_classes, f.tiles_with, f.representative) for f in families]


@pytest.fixture(scope="module")
def split_with_equal_counts():
    families = shipped_families(720)
    counts = [(family.S, family.translation_classes) for family in families]
    return split_with(720, next(powers for powers, count in counts if counts.count((powers, count)) > 1))


@pytest.mark.parametrize("first_nodes", [1, 5000])
def test_a_committed_split_comes_out_the_same_however_it_is_searched(monkeypatch, split_with_equal_counts, first_nodes):
    monkeypatch.setattr(boxes, "_FIRST_NODES", first_nodes)
    assert rows(settle(split_with_equal_counts).families) == rows(families_of_split(720, split_with_equal_counts.S))


def test_no_count_is_copied_from_the_committed_census(monkeypatch, tmp_path):
    table = shipped._file("census").read_text(encoding="utf-8")
    assert "\n72,3.4-1,3 4,6,3,1," in table
    (tmp_path / "families.csv").write_text(table.replace("\n72,3.4-1,3 4,6,3,1,", "\n72,3.4-1,3 4,6,99,98,"))
    monkeypatch.setattr(shipped, "_file", lambda name: tmp_path / "families.csv")
    family = settle(split_with(72, (3, 4))).families[0]
    assert (family.id, family.translation_classes, family.affine_classes) == ("3.4-1", 3, 1)


def test_in_other_periods_equal_counts_are_told_apart_by_the_least_members(monkeypatch, split_with_equal_counts):
    monkeypatch.setattr(representatives, "shipped_representatives", lambda side: [])
    split = settle(split_with_equal_counts)
    counts = [(family.S, family.translation_classes) for family in split.families]
    tied = [family for family, count in zip(split.families, counts, strict=True) if counts.count(count) > 1]
    assert len(tied) >= 2
    for family in tied:
        members = [row for block in split.lister(family).searched("translation") for row in block.tolist()]
        assert list(family.representative) == min(members)

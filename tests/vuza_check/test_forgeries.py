"""Certificates that are false, but in which every part agrees with the others. None may be called proved."""

import copy
import json
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vuza
from tests.support import run_checker
from vuza_check import counts as checking
from vuza_check.coverage import lemma_from, narrowed
from vuza_check.errors import Wrong
from vuza_check.period import Effort, prove
from vuza_check.splits import Side, gcds_of

EFFORT = Effort(conflicts=2000, seconds=60)


@cache
def true_certificate(n):
    return json.loads(vuza.certificate_of(n))


def counted(classes):
    return {"translation_classes": classes, "translation_classes_text": str(classes)}


def own_classes(split, side):
    """Each cell of the side, with the classes that are in no smaller cell."""
    own = {}
    for entry in sorted((e for e in split["counts"] if e["side"] == side), key=lambda entry: len(entry["gcds"])):
        cell = frozenset(entry["gcds"])
        own[cell] = entry["translation_classes"] - sum(classes for inner, classes in own.items() if inner < cell)
    return own


def forge(n, split, own):
    """Rewrite the counts and the families of a split to follow from these classes of each cell of each side."""
    sides, boxes = [Side(n, frozenset(S)) for S in split["S"]], [list(map(frozenset, box)) for box in split["boxes"]]

    def partners(i, gcds):
        reach = [box[1 - i] for box in boxes if gcds <= box[i]]
        return frozenset(cell for cell, classes in own[1 - i].items() if classes and any(cell <= r for r in reach))

    for i in (0, 1, 0):  # a tile without partners is no Vuza rhythm
        own[i] = {cell: classes if partners(i, cell) else 0 for cell, classes in own[i].items()}
    true_families, split["counts"], split["families"] = split["families"], [], []
    for i, side in enumerate(sides):
        lemmas = [lemma_from(side, entry) for entry in split["lemmas"] if entry["side"] == i]
        waiting, within = [box[i] for box in boxes], {}
        for gcds in waiting:
            if (cell := narrowed(lemmas, gcds)) not in within and all(cell & wanted for wanted in side.required):
                within[cell] = sum(classes for inner, classes in own[i].items() if inner <= cell)
                waiting += [cell & box[i] for box in boxes if within[cell]]
        split["counts"] += [{"side": i, "gcds": sorted(cell), **counted(classes)} for cell, classes in within.items()]
        members = [family["representative"] for family in true_families if family["side"] == i]
        by_partners = {partners(i, gcds_of(n, member) - side.own): member for member in members}
        sizes = {key: sum(c for cell, c in own[i].items() if partners(i, cell) == key) for key in by_partners}
        ranked = sorted((size, by_partners[key]) for key, size in sizes.items() if size)
        for place, (size, member) in enumerate(ranked, start=1):
            name = f"{'.'.join(map(str, sorted(side.S)))}-{place}"
            split["families"].append({"id": name, "side": i, "representative": member, **counted(size)})
    for family in split["families"]:
        others = [other for other in split["families"] if other["side"] != family["side"]]
        own_gcds = gcds_of(n, family["representative"])
        family["tiles_with"] = [o["id"] for o in others if own_gcds.isdisjoint(gcds_of(n, o["representative"]))]


def without_canons(n, powers):
    certificate = copy.deepcopy(true_certificate(n))
    split = next(split for split in certificate["splits"] if powers in split["S"])
    forge(n, split, [{}, {}])
    return certificate


def families_in(certificate):
    families = (family for split in certificate["splits"] for family in split["families"])
    return {(f["id"], f["translation_classes"], tuple(sorted(f["tiles_with"]))) for f in families}


@pytest.mark.parametrize(("n", "powers", "left"), [(72, [3, 4], 0), (144, [2, 9, 16], 6)])
def test_a_count_of_zero_is_not_trusted(tmp_path, n, powers, left):
    forged = without_canons(n, powers)
    assert len(families_in(forged)) == left
    (path := tmp_path / "forged.json").write_text(json.dumps(forged))
    for flags, code in ([], 1), (["--patience", 0], 1), (["--patience", 0, "--conflicts", 0], 3):
        done = run_checker(path, *flags)
        assert done.returncode == code and "Proved" not in done.stdout and "is proved" not in done.stdout


@st.composite
def forgeries(draw):
    """One split of a real certificate, with the classes of some cells hidden, changed or moved to another cell."""
    n = draw(st.sampled_from([72, 120, 144, 180, 216]))
    certificate = copy.deepcopy(true_certificate(n))
    split = draw(st.sampled_from([split for split in certificate["splits"] if split["families"]]))
    own = [own_classes(split, side) for side in (0, 1)]
    for _ in range(draw(st.integers(0, 3))):
        cells = own[draw(st.integers(0, 1))]
        cell, other = (draw(st.sampled_from(list(cells))) for _ in range(2))
        moved = draw(st.just(cells[cell]) | st.integers(0, cells[cell]))
        cells[cell] -= moved
        cells[other] += draw(st.sampled_from([0, 0, moved, 1]))
    forge(n, split, own)
    return certificate


@settings(max_examples=120)
@given(forgeries())
def test_whatever_passes_gives_the_true_families(forged):
    is_true = families_in(forged) == families_in(true_certificate(forged["n"]))
    with suppress(Wrong):
        assert not prove(forged, EFFORT).undecided and is_true


@settings(max_examples=60)
@given(forgeries())
def test_no_family_can_be_hidden_where_the_second_counter_gives_up(forged):
    """Sizes may then be false, and with them the order of the ids. The families themselves may not."""

    def members(certificate):
        return sorted(family["representative"] for split in certificate["splits"] for family in split["families"])

    with suppress(Wrong), pytest.MonkeyPatch.context() as patch:
        patch.setattr(checking, "count_again", lambda *_: None)
        proved = prove(forged, Effort(conflicts=100_000, seconds=0.1))
        assert proved.undecided or members(forged) == members(true_certificate(forged["n"]))
        assert not any(proved.is_recounted(family["side"]) for family in proved.families)


def test_the_forger_is_good_enough_to_fool_a_checker_that_trusts_counts(monkeypatch):
    monkeypatch.setattr(checking.BoxCounts, "attempt", lambda self, cells, *_: self.confirmed.update(cells))
    certificate = copy.deepcopy(true_certificate(216))
    split = max(certificate["splits"], key=lambda split: len(split["families"]))
    own = [own_classes(split, side) for side in (0, 1)]
    own[0][max(own[0], key=lambda cell: (own[0][cell] > 0, len(cell)))] = 0
    forge(216, split, own)
    assert 0 < len(prove(certificate, EFFORT).families) < 18

"""Naming the family of a rhythm."""

import json
import random

import pytest

import vuza
from tests import oracle, support
from vuza.algebra.arithmetic import units
from vuza.census import shipped


def moved(rhythm, chance):
    u, t = chance.choice(units(rhythm.n)), chance.randrange(rhythm.n)
    return [(u * a + t) % rhythm.n for a in rhythm]


def test_representatives_under_an_affine_map_keep_their_family():
    chance = random.Random(0)
    for n in chance.sample(sorted(shipped.shipped_sizes()), 30):
        for family in chance.choices(shipped.shipped_families(n), k=4):
            assert vuza.identify(moved(family.representative, chance), n).family == family


def test_every_member_of_a_split_has_its_family():
    for name in "2.9.16-1", "2.9.16-2", "3.4.8-1", "3.4.8-2":
        assert {vuza.identify(member).family.id for member in vuza.family_members(144, name)} == {name}


def test_without_the_shipped_census_only_the_own_split_is_settled(monkeypatch):
    expected = vuza.identify(oracle.Z72, 72)
    monkeypatch.setattr(shipped, "shipped_families", lambda n: None)
    assert vuza.identify(oracle.Z72, 72) == expected and expected.family.id == "3.4-1"
    assert vuza.identify(vuza.vuza_rhythms(1860)[0]).family.size == 6


@pytest.mark.parametrize(
    ("n", "rhythm", "reason"),
    [
        (72, [0, 36], "it is periodic, with period 36"),
        (72, [0, 1, 3], "no tile"),
        (72, [0, 1, 2, 3, 4], "no tile"),
        (6300, "0,2,4,5,6,7,8,10,12,350,352,354,355,356,357,358,360,362", "no tile of Z_6300, as (T2) fails"),
        (72, [0, 1, 2], "only periodic complements"),
        (12, [0, 1, 2], "only periodic complements"),
        (2**16, [0, 1], "only periodic complements"),
    ],
)
def test_the_reason_for_no_family(n, rhythm, reason):
    identity = vuza.identify(rhythm, n)
    assert not identity and reason in identity.reason


def test_a_tile_beyond_the_limit_of_the_census_is_refused():
    with pytest.raises(vuza.InputError, match="limit of 5,000"):
        vuza.identify(vuza.vuza_rhythms(5040)[0])


def test_the_command():
    answer = json.loads(support.vuza("identify", 72, "{0,8,16} + {0,18}", "0,36", "--json").stdout)
    assert (answer["family"], answer["reason"], answer["tiles_with"]) == ("3.4-1", None, ["2.8.9-1"])
    assert (answer["pair"]["family"], answer["pair"]["tiles"]) == (None, False) and "periodic" in answer["pair"][
        "reason"
    ]
    done = support.vuza("identify", 72, "-", "--each", input="name;rhythm\nmine;8I_3 + 18I_2\nscale;0,1,2\n")
    assert [line.split(":")[0] for line in done.stdout.splitlines()] == ["mine\t3.4-1", "scale\tno Vuza rhythm"]


def test_counts_in_json_have_their_text():
    def check(value):
        counts = {"count", "complements", "translation_classes", "affine_classes", "rhythms", "canons", "As", "Bs"}
        for key in counts & set(value):
            twin = json.dumps(value[f"{key}_text"]).replace('"', "")
            assert twin == json.dumps(value[key]) and type(value[f"{key}_text"]) is not int
        return value

    commands = [
        ["count", 200, "0,100", "--all"],
        ["count", 8, "0,4"],
        ["census", 72, "--by-R"],
        ["identify", 72, "8I_3+18I_2"],
    ]
    for command in commands:
        text = support.vuza_here(*command, "--json").stdout
        assert json.loads(text, object_hook=check) and "_text" in text

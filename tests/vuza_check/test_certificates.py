"""The checker proves true certificates, and refuses one that is damaged in any part."""

import gzip
import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import vuza
from tests.support import CHECKER, rows, run_checker
from vuza_check.errors import Wrong
from vuza_check.period import Effort, prove
from vuza_check.reading import MOST_BYTES

EFFORT = Effort(conflicts=2000, seconds=60)


@cache
def text_of(n):
    return vuza.certificate_of(n)


def split_with(certificate, powers):
    return next(split for split in certificate["splits"] if powers in split["S"])


def alone(split):
    """Z_144 with this split in place of its own."""
    certificate = json.loads(text_of(144))
    split_with(certificate, split["S"][0]).update(split)
    return certificate


@pytest.mark.parametrize("n", [1, 7, 36, 72, 144, 180])
def test_a_true_certificate_is_proved(n):
    proved = prove(json.loads(text_of(n)), EFFORT)
    assert {family["id"] for family in proved.families} == {family.id for family in vuza.census_of(n).families}
    assert not proved.undecided


def test_without_python_sat_all_lemmas_are_kept_and_it_is_proved_too(monkeypatch):
    trimmed = text_of(144)
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "pysat.solvers", None)
        whole = vuza.certificate_of(144)
    assert len(whole) > len(trimmed) and len(prove(json.loads(whole), EFFORT).families) == 10


def recounted(entry, change):
    entry["translation_classes"] += change
    entry["translation_classes_text"] = str(entry["translation_classes"])


def lose_a_box_and_all_that_it_gave(split):
    split.update(boxes=[], counts=[], families=[])


def refute_the_boxes(split):
    split["refutations"] += [{"side": 0, "gcds": box[0]} for box in split["boxes"]]
    lose_a_box_and_all_that_it_gave(split)


def lose_a_family(split):
    lost = split["families"].pop()["id"]
    for family in split["families"]:
        family["tiles_with"] = [other for other in family["tiles_with"] if other != lost]


def exchange(split, key):
    first, second = split["families"][:2]
    first[key], second[key] = second[key], first[key]


def move_an_onset(split):
    split["families"][0]["representative"][-1] += 1


def translate(split):
    onsets = split["families"][0]["representative"]
    onsets[:] = sorted((onset - onsets[1]) % 144 for onset in onsets)


DAMAGE = {
    "a lost box": (lambda s: s["boxes"].pop(), "no intersection|no box|families"),
    "a lost box, with its counts and families": (lose_a_box_and_all_that_it_gave, "is in no box"),
    "overlapping halves": (lambda s: s["boxes"][0][1].extend(s["boxes"][0][0]), "share a gcd"),
    "a gcd that is not free": (lambda s: s["boxes"][0][0].append(144), "not all free"),
    "lost lemmas": (lambda s: s["lemmas"].clear(), "no box|no count"),
    "no weights": (lambda s: [lemma["weights"].clear() for lemma in s["lemmas"]], "no box|no count"),
    "a changed weight": (lambda s: s["lemmas"][0]["weights"][0].__setitem__(1, 10**9), "prove nothing"),
    "a negative weight": (lambda s: s["lemmas"][0]["weights"].append([1, -1]), "invalid weight"),
    "a weight for no divisor": (lambda s: s["lemmas"][0]["weights"].append([5, 1]), "invalid weight"),
    "a false refutation": (refute_the_boxes, "is false"),
    "a lost count": (lambda s: s["counts"].pop(), "no count"),
    "a changed box count": (lambda s: recounted(s["counts"][0], 1), "box counts give"),
    "a changed family count": (lambda s: recounted(s["families"][0], 1), "box counts give"),
    "a changed text": (lambda s: s["families"][0].update(translation_classes_text="1"), "its text"),
    "a lost family": (lose_a_family, "2 families"),
    "a family twice": (lambda s: s["families"].__setitem__(1, s["families"][0]), "no family of its own"),
    "exchanged ids": (lambda s: exchange(s, "id"), "numbered by size"),
    "exchanged representatives": (lambda s: exchange(s, "representative"), "box counts give"),
    "exchanged partners": (lambda s: exchange(s, "tiles_with"), "tiles with"),
    "a moved onset": (move_an_onset, "is no tile"),
    "a translate": (translate, "no normal form"),
    "a periodic representative": (
        lambda s: s["families"][0].update(representative=list(vuza.coven_meyerowitz_tile([2, 9, 16], 144))),
        "is periodic",
    ),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_damage_is_refused(name):
    damage, cause = DAMAGE[name]
    damage(split := split_with(json.loads(text_of(144)), [2, 9, 16]))
    with pytest.raises(Wrong, match=cause):
        prove(alone(split), EFFORT)


def test_a_lost_split_and_a_lost_refutation_are_refused():
    certificate = json.loads(text_of(144))
    for splits in certificate["splits"][1:], [*certificate["splits"][1:], certificate["splits"][1]]:
        with pytest.raises(Wrong, match="not the 32 splits"):
            prove(certificate | {"splits": splits}, EFFORT)
    split = next(split for split in certificate["splits"] if split["refutations"])
    with pytest.raises(Wrong, match="is in no box"):
        prove(alone(split | {"refutations": []}), EFFORT)


def test_a_single_lost_lemma_is_refused():
    split = split_with(json.loads(text_of(72)), [3, 4])
    certificate = json.loads(text_of(72))
    split_with(certificate, [3, 4])["lemmas"] = split["lemmas"][1:]
    with pytest.raises(Wrong, match="is in no box"):
        prove(certificate, EFFORT)


def test_the_command_with_python_sat_alone(tmp_path):
    """Python is started without its site-packages, on a copy of the checker."""
    import pysat

    library = Path(pysat.__file__).parents[1]
    for part in [
        *library.glob("pysat"),
        *library.glob("pysolvers*"),
        *library.glob("pycard*"),
        *library.glob("six.py"),
    ]:
        (tmp_path / part.name).symlink_to(part)
    shutil.copytree(CHECKER, tmp_path / "vuza_check")
    (tmp_path / "144.json.gz").write_bytes(gzip.compress(text_of(144).encode()))
    command = [sys.executable, "-S", "-E", "vuza_check", "144.json.gz"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "12 of 12 box counts are confirmed" in done.stdout and "(T2)" in done.stdout


def test_what_is_not_proved_shows_in_the_exit_code(tmp_path):
    (path := tmp_path / "144.json").write_text(text_of(144))
    done = run_checker(path, "--recount", 60, "--report", tmp_path / "report.csv", "--jobs", 2)
    assert done.returncode == 0 and "12 of 12 box counts are confirmed, which fix the sizes of 10" in done.stdout
    assert [row["recounted"] for row in rows(tmp_path, "report.csv")] == ["true"] * 10
    assert run_checker(path, "--patience", 0, "--recount", 0).returncode == 3
    done = run_checker(path, "--conflicts", 0, "--patience", 0)
    assert done.returncode == 3 and "Z_144: the refutation of" in done.stdout and "Proved" not in done.stdout

    certificate = json.loads(text_of(144))  # counts that are false, but agree with each other
    split = split_with(certificate, [3, 8])
    for entry in split["counts"] + split["families"]:
        recounted(entry, 1)
    (forged := tmp_path / "forged.json").write_text(json.dumps(certificate))
    for flags in [], ["--patience", 0, "--recount", 60]:
        done = run_checker(forged, path, *flags)
        assert done.returncode == 1 and "{3,8} has 3 classes" in done.stdout
        assert "Proved" not in done.stdout and "trusted" not in done.stdout
    forged.write_text(json.dumps(certificate | {"n": 72}))
    assert run_checker(path, forged).returncode == 1


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("cut.json", lambda: text_of(72).encode()[:-20], "cut short"),
        ("cut.json.gz", lambda: gzip.compress(text_of(72).encode())[:-20], "cut short"),
        ("plain.json.gz", lambda: text_of(72).encode(), "Not a gzipped file"),
        ("huge.json.gz", lambda: gzip.compress(b" " * (MOST_BYTES + 1), 1), "limit of 64 MB"),
        ("deep.json", lambda: b"[" * 100_000, "not JSON"),
        ("vast.json", lambda: b'{"format": 1, "n": 1000000000, "splits": []}', "n must be"),
        ("later.json", lambda: b'{"format": 2}', "format must be 1"),
        (
            "float.json",
            lambda: text_of(72).replace('"scale":12', '"scale":12.0').encode(),
            "scale is missing, or is no",
        ),
        ("absent.json", None, "No such file"),
    ],
)
def test_a_file_that_is_no_certificate_gets_a_clear_error(tmp_path, name, content, cause):
    if content:
        (tmp_path / name).write_bytes(content())
    done = run_checker(tmp_path / name)
    assert done.returncode == 2 and cause in done.stdout and "Traceback" not in done.stderr

"""Joining the shards of an experiment."""

import json
import shutil
from pathlib import Path

import pytest

import harness
from tests.support import FAULTY, Z72, faulty, rows, vuza_here
from vuza import InputError

Z16 = {"id": "z16", "n": 16, "rhythm": [0, 2, 8, 10]}
SPEC = {"methods": ["fillout", "csa-highs"], "instances": [Z72, Z16], "seeds": [0, 1], "plots": []}


def content(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


@pytest.fixture(scope="module")
def shards(tmp_path_factory):
    """Between them they hold every run of the spec once."""
    folder = tmp_path_factory.mktemp("shards")
    choices = [{"seed": 0, "only": "z72"}, {"seed": 0, "only": "z16"}]
    choices += [{"seed": 1, "methods": "fillout"}, {"seed": 1, "methods": "csa-highs"}]
    return [harness.run(SPEC, folder / str(i), report=False, **own).path for i, own in enumerate(choices)]


def test_shards_give_the_whole_experiment_and_stay_as_they_are(shards, tmp_path):
    before = list(map(content, shards))
    assert vuza_here("merge", *shards, "--out", tmp_path).returncode == 0
    merged = harness.load(tmp_path)
    assert len(merged.runs) == 8 and set(merged.runs.agreement) == {"agree"} and not merged.warnings
    assert len(merged.iterations) == sum(len(rows(shard, "iterations.csv")) for shard in shards) > 0
    assert all((tmp_path / "solutions" / name).exists() for name in merged.runs.solutions if name)
    assert (tmp_path / "report.html").exists() and list(map(content, shards)) == before
    assert harness.run(SPEC, tmp_path, report=False).runs.wall_s.tolist() == merged.runs.wall_s.tolist()


def test_identical_rows_count_once_and_other_measurements_are_further_repeats(shards, tmp_path):
    again = harness.run(SPEC, tmp_path / "again", seed=0, only="z72", report=False).path
    merged = harness.merge([shards[0], shards[0], again], tmp_path / "out", report=False)
    assert merged.runs.repeat.tolist() == [1, 1, 2, 2] and set(merged.iterations.repeat) == {1, 2}
    assert "Incomplete" in merged.warnings[0] and not merged.faults
    twice = harness.merge([merged.path, again], tmp_path / "twice", report=False)
    assert twice.runs.equals(merged.runs) and twice.iterations.equals(merged.iterations)


def test_rows_that_contradict_each_other_are_a_fault(shards, tmp_path):
    copy = Path(shutil.copytree(shards[2], tmp_path / "copy"))
    edit(copy / "runs.csv", ",ok,6,2,", ",ok,7,2,")
    done = vuza_here("merge", shards[2], copy, "--out", tmp_path / "out", "--no-report")
    assert done.returncode == 1 and "6 from fillout; 7 from fillout" in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"timeout": 600.0', '"timeout": 5.0', "`timeout`: 600.0 against 5.0"),
        ("[0, 2, 8, 10]", "[0, 1, 8, 9]", "the instance 'z16': its `rhythm`"),
        ('"name": "csa-highs", "options": {}', '"name": "csa-highs", "options": {"disjoint": true}', "the method"),
        ('"code": "', '"code": "x', "different code"),
    ],
)
def test_other_settings_are_refused(shards, tmp_path, old, new, cause):
    copy = Path(shutil.copytree(shards[1], tmp_path / "copy"))
    edit(copy / "manifest.json", old, new)
    with pytest.raises(InputError, match=cause):
        harness.merge([shards[0], copy], tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_other_plug_in_code_is_refused_even_on_other_instances(tmp_path):
    plugin, spec = tmp_path / "plugin.py", {"methods": faulty("none"), "instances": [Z72, Z16]}
    for name in "z72", "z16":
        plugin.write_text(FAULTY.read_text() + f"\nVERSION = {name!r}")
        harness.run(spec, tmp_path / name, only=name, plugins=plugin, report=False)
    with pytest.raises(InputError, match="different plug-in code"):
        harness.merge([tmp_path / "z72", tmp_path / "z16"], tmp_path / "out")


def test_another_machine_is_marked(shards, tmp_path):
    copy = Path(shutil.copytree(shards[1], tmp_path / "copy"))
    cores = json.loads((copy / "manifest.json").read_text())["sessions"][0]["machine"]["cores"]
    edit(copy / "manifest.json", f'"cores": {cores}', '"cores": 999')
    assert "different machines" in harness.merge([shards[0], copy], tmp_path / "out", report=False).warnings[0]


def test_no_source_is_written_to_and_nothing_in_the_target_is_lost(shards, tmp_path):
    for out in shards[0], shards[0] / "inside":
        with pytest.raises(InputError, match="must lie outside"):
            harness.merge(shards, out)
    harness.merge(shards[:1], tmp_path, report=False)
    harness.merge(shards[1:2], tmp_path, report=False)
    assert [{row["instance"] for row in rows(folder)} for folder in (tmp_path, tmp_path / "previous/001")] == [
        {"z16"},
        {"z72"},
    ]


def test_the_shards_of_a_census_give_its_certificate(tmp_path):
    spec = {"methods": "split", "instances": {"family": "census", "periods": 72}}
    shards = [harness.run(spec, tmp_path / only[4], only=only, report=False).path for only in ("z72-2*", "z72-[!2]*")]
    merged = harness.merge(shards, tmp_path / "out", report=False)
    assert sorted(merged.families.translation_classes) == [3, 6] and (merged.path / "certificates/72.json.gz").exists()

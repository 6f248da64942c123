"""The census through the harness, and its committed results."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import vuza as library
from harness.analysis.census import censuses
from harness.analysis.checked_runs import CheckedRuns
from harness.dataset.affine import fill_in
from harness.spec.load import load_spec
from harness.store.folder import read_folder
from harness.store.rows import FamilyRow, header, lines
from tests.support import rows, vuza, vuza_here, write_spec
from vuza.census.period import Deadline

REFERENCE = Path(__file__).parents[2] / "results/reference"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Z_72 and Z_144 in two commands, and one split of Z_108."""
    folder = tmp_path_factory.mktemp("census")
    spec = write_spec(folder, methods="split", instances={"family": "census", "periods": [144, 100, 108, 72]})
    for flags in ["--only", "z144-2.*", "--no-report"], ["--only", "z72-*,z144-*,z108-2.9", "--jobs", 2]:
        done = vuza_here("run", spec, "--out", folder / "out", *flags)
        assert done.returncode == 0, done.stderr
    assert "stored already" in done.stderr and "Open in Z_108" in done.stdout
    return folder / "out"


def test_the_folder_holds_the_census_and_no_total_for_an_open_period(out):
    z72, z108, z144 = censuses(CheckedRuns(read_folder(out)))
    assert [z72, z144] == [library.census_of(72), library.census_of(144)]
    assert len(z108.families) == 2 and len(z108.open_splits) == 15
    assert [(row["n"], row["canons"]) for row in rows(out / "tables", "periods.csv")] == [
        ("72", "18"),
        ("108", ""),
        ("144", "30312"),
    ]
    assert len(rows(out, "families.csv")) == 14 and rows(out, "refutations.csv")


def test_cheap_periods_come_first():
    periods = list(dict.fromkeys(instance.n for instance in load_spec("census").instances))
    assert (len(periods), periods[0], periods[-2:]) == (88, 72, [720, 840])


def test_the_folder_and_the_command_write_the_same_certificates(out, tmp_path):
    assert sorted(file.name for file in (out / "certificates").iterdir()) == ["144.json.gz", "72.json.gz"]
    for name in "proof.json", "proof.json.gz":
        assert vuza("census", 144, "--certificate", tmp_path / name, "--threads", 2).returncode == 0
    assert (tmp_path / "proof.json.gz").read_bytes() == (out / "certificates/144.json.gz").read_bytes()
    assert (tmp_path / "proof.json").read_text() == library.certificate_of(144)


def test_a_census_that_is_cut_short_writes_no_certificate(tmp_path):
    done = vuza("census", 840, "--certificate", tmp_path / "proof.json", "--timeout", "0.01")
    assert done.returncode == 1 and "is not written" in done.stderr and not list(tmp_path.iterdir())


def test_ids_stay_text_in_a_spreadsheet(out):
    assert {"z72-3.4", "z72-none", "z144-2"} <= {row["instance"] for row in rows(out)}
    assert all(row["instance"][0] == "z" for row in rows(out))


def test_only_split_takes_a_census(tmp_path):
    spec = write_spec(tmp_path, methods="fillout", instances={"family": "census", "periods": 72})
    vuza_here("run", spec, "--out", tmp_path / "out", "--only", "z72-3.4", "--no-report")
    assert [(row["status"], row["canons"]) for row in rows(tmp_path / "out")] == [("unavailable", "")]


def test_the_committed_census_is_complete_and_is_what_the_code_finds():
    stored = {census.n: census for census in censuses(CheckedRuns(read_folder(REFERENCE / "census")))}
    assert list(stored) == [n for n in range(1, 1001) if library.is_vuza_period(n)]
    assert all(census.complete for census in stored.values())
    assert [stored[n] for n in (168, 500, 968)] == [library.census_of(n, affine=True) for n in (168, 500, 968)]


def test_affine_leaves_no_family_without_its_classes():
    plain, full = (json.loads(vuza_here("census", 216, "--json", *flag).stdout) for flag in ([], ["--affine"]))
    assert None in [family["affine_classes"] for family in plain["families"]]
    assert full["complete"] and all(family["affine_classes"] for family in full["families"])


def test_filling_in_the_affine_classes_changes_nothing_else(out, tmp_path):
    folder = shutil.copytree(out, tmp_path / "out")
    stored = read_folder(folder)
    emptied = [replace(row, affine_classes=None) for row in stored.details.families]
    (folder / "families.csv").write_bytes(header(FamilyRow) + lines(emptied))
    assert fill_in(folder, Deadline(-1), {}) == 14
    assert fill_in(folder, Deadline(None), {}) == 0
    assert all((folder / name).read_bytes() == (out / name).read_bytes() for name in ("families.csv", "runs.csv"))

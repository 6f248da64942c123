"""The committed census as a data set."""

import csv
import gzip
import hashlib
import json

import pytest

import vuza
from harness.dataset import CENSUSES, REFERENCE
from harness.dataset.package import package_text
from tests.support import rows

# Of the lines "n,id,representative" as they were first released. These labels are permanent.
LABELS = "9e0dc3adb91b045c690381b983be1243d74dca1859b3eb35c389f9769c36abbf"


@pytest.fixture(scope="module")
def families():
    return [row for folder in CENSUSES for row in rows(folder, "families.csv")]


def test_no_id_or_representative_has_changed(families):
    text = "".join(f"{row['n']},{row['id']},{row['representative']}\n" for row in families)
    assert hashlib.sha256(text.encode()).hexdigest() == LABELS


def test_the_certificates_prove_what_the_tables_say(families):
    files = [file for folder in CENSUSES for file in (folder / "certificates").iterdir()]
    periods, proved = [], set()
    for file in files:  # one at a time, as they are large
        certificate = json.loads(gzip.decompress(file.read_bytes()))
        periods.append(n := certificate["n"])
        proved |= {
            (str(n), f["id"], str(f["translation_classes"]), " ".join(f["tiles_with"]), *map(str, f["representative"]))
            for split in certificate["splits"]
            for f in split["families"]
        }
    assert sorted(periods) == [n for n in range(1, 1800) if vuza.is_vuza_period(n)]
    assert sum(file.stat().st_size for file in files) <= 10**7
    keys = ("n", "id", "translation_classes", "tiles_with")
    assert proved == {(*(row[key] for key in keys), *row["representative"].split()) for row in families}


def test_every_family_has_affine_classes_and_a_verdict_of_the_recount(families):
    for row in families:
        classes, affine = int(row["translation_classes"]), int(row["affine_classes"])
        assert affine <= classes <= affine * int(row["n"])
    assert {(row["n"], row["id"]) for row in rows(REFERENCE, "recounted.csv")} == {(f["n"], f["id"]) for f in families}


def test_the_data_package_describes_the_files_as_they_are():
    assert (REFERENCE / "datapackage.json").read_text() == package_text()
    tables = [resource for resource in json.loads(package_text())["resources"] if "schema" in resource]
    for table in tables:
        with (REFERENCE / table["path"]).open() as file:
            assert next(csv.reader(file)) == [field["name"] for field in table["schema"]["fields"]]
    assert len(tables) == 3

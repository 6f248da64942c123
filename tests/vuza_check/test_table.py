"""`--families` and `--up-to`: the published table must be exactly what the certificates prove."""

from pathlib import Path

import pytest

import vuza
from tests.support import run_checker
from vuza_check.table import is_vuza_period

CENSUS = Path(__file__).parents[2] / "results/reference/census"
CERTIFICATES = [CENSUS / f"certificates/{n}.json.gz" for n in (72, 108)]
HEADER, *LINES = (CENSUS / "families.csv").read_text().splitlines()
TRUE = [line for line in LINES if line.split(",")[0] in ("72", "108")]


def check(tmp_path, lines, *flags, certificates=CERTIFICATES):
    (tmp_path / "table.csv").write_text("\n".join([HEADER, *lines, ""]))
    return run_checker(*certificates, "--families", tmp_path / "table.csv", *flags)


def test_the_true_table_passes(tmp_path):
    done = check(tmp_path, TRUE, "--up-to", 119)
    assert done.returncode == 0 and "4 rows are exactly" in done.stdout and "up to 119 is among" in done.stdout


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (TRUE[1:], "lacks the families 3.4-1 of Z_72"),
        (TRUE[:2], "lacks the families"),
        ([*TRUE, TRUE[0]], "twice"),
        ([*TRUE, TRUE[0].replace("3.4-1", "3.4-2")], "does not exist"),
        ([*TRUE, TRUE[0].replace("72,", "120,", 1)], "no certificate proves the table's period(s) 120"),
        ([TRUE[0].replace(",6,3,", ",6,4,"), *TRUE[1:]], "`translation_classes`"),
        ([TRUE[0].replace(",6,3,", ",12,3,"), *TRUE[1:]], "`size`"),
        ([TRUE[0].replace(",3 4,", ",3 8,"), *TRUE[1:]], "`S`"),
        ([TRUE[0].replace("2.8.9-1", ""), *TRUE[1:]], "`tiles_with`"),
        ([TRUE[0].replace(" 56 ", " 57 "), *TRUE[1:]], "`representative`"),
    ],
)
def test_a_table_that_differs_fails(tmp_path, lines, cause):
    done = check(tmp_path, lines)
    assert done.returncode == 1 and cause in done.stdout and "Proved" not in done.stdout


def test_a_period_that_both_lack_is_named_and_fails_on_request(tmp_path):
    done = check(tmp_path, TRUE[2:], certificates=CERTIFICATES[1:])
    assert done.returncode == 0 and "Not among them are the Vuza periods 72." in done.stdout
    done = check(tmp_path, TRUE, "--up-to", 150)
    assert done.returncode == 1 and "Vuza period(s) 120, 144" in done.stdout


def test_a_table_that_cannot_be_read_says_so(tmp_path):
    assert "one cell for each column" in check(tmp_path, ["72,3.4-1"]).stdout
    assert run_checker(*CERTIFICATES, "--families", tmp_path / "none.csv").returncode == 2
    assert "one column 'id'" in run_checker(*CERTIFICATES, "--families", CENSUS / "runs.csv").stdout


def test_the_checker_and_the_library_agree_on_the_vuza_periods():
    assert [n for n in range(1, 2400) if is_vuza_period(n) != vuza.is_vuza_period(n)] == []


def test_impossible_affine_classes_are_refused(tmp_path):
    cells = TRUE[0].split(",")
    cells[HEADER.split(",").index("affine_classes")] = "999"
    done = check(tmp_path, [",".join(cells), *TRUE[1:]])
    assert done.returncode == 1 and "cannot have 999 affine classes" in done.stdout


def test_a_certificate_that_is_given_twice_counts_once(tmp_path):
    done = check(tmp_path, TRUE, certificates=[*CERTIFICATES, CERTIFICATES[0]])
    assert done.returncode == 0 and "the boxes give these 4," in done.stdout


def test_the_last_line_says_which_sizes_were_trusted(tmp_path):
    done = check(tmp_path, TRUE, "--patience", 0, "--conflicts", 100_000)
    assert "of 4 are TRUSTED" in done.stdout.splitlines()[-1]
    assert "exactly these" not in done.stdout and "All that was asked" not in done.stdout

"""The sentences with which a report begins agree with its tables, and claim nothing for runs that are missing."""

from dataclasses import replace

from harness.analysis.checked_runs import CheckedRuns
from harness.reporting.findings import findings_of
from harness.store.folder import read_folder
from tests.support import ROOT, SAMPLES, rows

REFERENCE = ROOT / "results/reference"


def said(stored):
    return " ".join(findings_of(CheckedRuns(stored)))


def cut_short(run):
    return replace(run, status="timeout", aperiodic_complement=None, lower_bound=True)


def test_the_ratios_are_those_of_the_table_and_a_timeout_makes_one_a_bound():
    text = said(read_folder(REFERENCE / "fairness"))
    table = rows(REFERENCE / "fairness/tables", "fillout-against-csa.csv")[:-1]
    assert table and all(f"({row['against']}) needs {row['geometric mean']} times" in text for row in table)
    assert "ganak needs at least " in said(read_folder(REFERENCE / "peers-count"))


def test_an_undecided_rhythm_does_not_count_as_one_without_a_complement():
    stored = read_folder(REFERENCE / "table1")
    assert said(stored).startswith("An aperiodic complement is found for none of the 4 rhythms. (T2) fails for 1 of")
    runs = [cut_short(run) if run.n == 1050 else run for run in stored.runs]
    text = said(replace(stored, runs=runs))
    assert "stays open for 1" in text and "complete answer for 3 of the 4" in text


def test_a_census_with_an_open_split_is_not_called_complete():
    stored = read_folder(SAMPLES / "format-2")
    assert said(stored) == "The census is complete for the one period, with 2 families of Vuza rhythms."
    runs = [cut_short(stored.runs[0]), *stored.runs[1:]]
    assert "complete for no period" in said(replace(stored, runs=runs))


def test_each_report_begins_with_its_own_question():
    first = {name: findings_of(CheckedRuns(read_folder(REFERENCE / name))) for name in ("reversal", "survey", "table2")}
    assert first["reversal"][0].startswith(
        "The CSA on SCIP (csa-scip) beats Fill-Out on lists (fillout-textbook), as in"
    )
    assert "turns the order" in first["reversal"][1]
    assert first["survey"][0].startswith("Fill-Out on bit sets (fillout) beats the CSA on CP-SAT (csa-cpsat) on ")
    assert "*" not in first["table2"][0] and "machine-read copy" in first["table2"][0]
    assert "an exponential at" in said(read_folder(REFERENCE / "tail-effect"))

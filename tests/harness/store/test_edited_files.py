"""People open runs.csv in a spreadsheet, and save it."""

import csv
import io
import shutil
from dataclasses import replace

import pytest

import harness
from harness.store.folder import read_folder
from tests.support import Z72, rows, vuza_here
from vuza import InputError

BIG = {"id": "big", "n": 128, "rhythm": [0, 64], "task": "count", "up_to": "translation"}
OTHER = {"id": "café→", "n": 72, "rhythm": "{0,8,16} + {0,54}"}
SPEC = {"methods": "split", "instances": [Z72 | {"id": "007"}, OTHER, BIG]}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return harness.run(SPEC, tmp_path_factory.mktemp("original"), report=False).path


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "out")


def save(folder, change=lambda row: row, encoding="utf-8", end=lambda text: text, **dialect):
    changed, text = [change(row) for row in rows(folder)], io.StringIO()
    writer = csv.DictWriter(text, list(changed[0]), **{"lineterminator": "\r\n"} | dialect)
    writer.writeheader()
    writer.writerows(changed)
    (folder / "runs.csv").write_bytes(end(text.getvalue()).encode(encoding, errors="replace"))


def in_german(row):
    cells = {name: cell.replace(".", ",") if name.endswith(("_s", "_mb")) else cell for name, cell in row.items()}
    return cells | {"lower_bound": "FALSCH"}


def with_count(text):
    return lambda row: (
        row | {"translation_classes": text(row["translation_classes"])} if row["instance"] == "big" else row
    )


def rounded(count):
    assert count[15:].strip("0")
    return count[:15].ljust(len(count), "0")


WAYS = {
    "CR": {"lineterminator": "\r"},
    "no last newline": {"lineterminator": "\n", "end": str.rstrip},
    "an added column": {"lineterminator": "\n", "change": lambda row: row | {"my note": "two\nlines"}},
    "an index first": {"change": lambda row: {"": "0"} | row},
    "UTF-16 with tabs": {"encoding": "utf-16", "delimiter": "\t"},
    "semicolons and decimal commas": {"delimiter": ";", "change": in_german, "end": lambda text: "sep=;\r\n" + text},
    "empty rows": {"end": lambda text: text + ",,,\r\n\r\n"},
    "Windows-1252": {"encoding": "cp1252"},
    "007 as a number": {"change": lambda row: row | {"instance": row["instance"].lstrip("0")}},
    "15 digits": {"lineterminator": "\n", "change": with_count(rounded)},
    "scientific": {"change": with_count(lambda count: f"{int(count):.2E}")},
}


@pytest.mark.parametrize("way", WAYS)
def test_no_run_is_lost_or_changed_and_the_saved_file_is_kept(original, folder, way):
    save(folder, **WAYS[way])
    saved = (folder / "runs.csv").read_bytes()
    assert read_folder(folder).runs == read_folder(original).runs
    if way in ("CR", "an added column", "15 digits"):
        harness.run(SPEC, folder, report=False)
        assert (folder / "runs.csv").read_bytes() == (original / "runs.csv").read_bytes()
        assert (folder / "previous/001/runs.csv").read_bytes() == saved
    assert not read_folder(folder).is_as_written or way in ("CR", "an added column", "15 digits")


@pytest.mark.parametrize(
    ("way", "where"), [("15 digits", "line 4: translation_classes"), ("007 as a number", "line 2: the instance '7'")]
)
def test_an_altered_cell_is_named(folder, way, where):
    save(folder, **WAYS[way])
    assert any(where in warning for warning in harness.load(folder).warnings)


@pytest.mark.parametrize("text", [rounded, lambda count: f"{int(count):.2E}"])
def test_a_rounded_count_without_its_exact_copy_is_refused(folder, text):
    save(folder, lambda row: {name: cell for name, cell in with_count(text)(row).items() if name != "exact_counts"})
    with pytest.raises(InputError, match=r"line 4: column translation_classes: .* rounded by a spreadsheet"):
        read_folder(folder)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda row: {name.replace("wall_s", "time"): cell for name, cell in row.items()}, "wall_s: is missing"),
        (lambda row: {name.replace("cpu_s", "cpu time"): cell for name, cell in row.items()}, "cpu_s: is missing"),
        (lambda row: row | {"wall_s": "inf"}, "wall_s: inf is no measurement"),
        (lambda row: row | {"wall_s": ""}, "wall_s: is empty"),
        (lambda row: row | {"cpu_s": "nan"}, "cpu_s: nan"),
        (lambda row: row | {"peak_rss_mb": "-1"}, "peak_rss_mb: -1"),
        (lambda row: row | {"counters": "{broken"}, "counters: '{broken' is no JSON object"),
        (lambda row: row | {"options": "[]"}, "options: '[]' is no JSON object"),
    ],
)
def test_a_cell_that_we_cannot_have_written_is_refused_by_row_and_column(original, folder, change, said):
    save(folder, change)
    done = vuza_here("compare", original, folder)
    assert done.returncode == 2
    assert f"runs.csv, line 2: column {said}" in done.stderr


def test_a_renamed_label_is_one_method(folder):
    before = read_folder(folder).runs
    harness.run(SPEC | {"methods": [{"name": "split", "label": "ours"}]}, folder, only="007", report=False)
    stored = read_folder(folder)
    assert sorted(stored.runs, key=str) == sorted((replace(run, method="ours") for run in before), key=str)
    assert list(stored.manifest["methods"]) == ["ours"]


def test_two_labels_of_one_measurement_do_not_confirm_each_other(folder):
    runs = harness.run(SPEC | {"methods": ["split", {"name": "split", "label": "again"}]}, folder, report=False).runs
    assert len(runs) == 6 and "agree" not in set(runs.agreement)


def test_fresh_sets_aside_only_the_searches_that_were_chosen(original, folder):
    harness.run(SPEC, folder, only="007", fresh=True, report=False)
    before, after = ({run.instance: run for run in read_folder(one).runs} for one in (original, folder))
    assert [name for name in before if before[name] != after[name]] == ["007"]
    assert read_folder(folder / "previous/001").runs == list(before.values())

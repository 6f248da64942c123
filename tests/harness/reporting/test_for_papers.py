"""Scores, profiles, ladders, and the files that go into a paper."""

import csv
import io
from pathlib import Path

import pytest

import harness
from harness.analysis.checked_runs import CheckedRuns
from harness.formats.cells import Cell
from harness.formats.table import Table
from harness.reporting.plots.kinds import PLOTS
from harness.reporting.tables.files import table_files, tables_of
from harness.spec.load import load_spec
from harness.spec.schema import PlotSpec
from harness.store.details import Details
from harness.store.folder import Stored
from harness.store.rows import Run
from tests.support import Z72
from vuza import InputError
from vuza.render.export import rendered

OUT = None
TIMES = {  # for each method and instance, the repeats of each seed
    "split": {"a": [[1, 1, 7], [3, OUT, 3], [9, 9, 9]], "b": [[OUT, OUT, 1]] * 3, "c": [[8, 8, 8]] * 3},
    "fillout": {"a": [[7, 7, 7]] * 3, "b": [[1, 1, 1]] * 3, "c": [[2, 2, 2]] * 3},
}


def made_up(wrong=False, **more):
    instances = [Z72 | {"id": name, "published": {"one": "60", "other": "6"}} for name in "abc"]
    instances[2]["expect"] = {"translation_classes": 6}
    spec = load_spec(
        {"methods": list(TIMES), "instances": instances, "timeout": 15, "seeds": [0, 1, 2], "repeat": 3} | more
    )
    runs = [
        Run(
            name,
            72,
            "0",
            method,
            repeat,
            "ok" if time else "timeout",
            5 if wrong and (method, name) == ("fillout", "c") else 6,
            wall_s=float(time or 15),
            timeout_s=15,
            seed=seed,
        )
        for method, own in TIMES.items()
        for name, seeds in own.items()
        for seed, times in enumerate(seeds)
        for repeat, time in enumerate(times, start=1)
    ]
    return CheckedRuns(Stored(Path("none"), {}, spec, runs, Details()))


def read(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


def test_scores_agree_with_a_computation_by_hand():
    """split has 3, unsolved and 8. fillout has 7, 1 and 2."""
    expected = {
        "split": (2, (3 + 30 + 8) / 3, (4 * 16 * 9) ** (1 / 3) - 1),
        "fillout": (3, (7 + 1 + 2) / 3, (8 * 2 * 3) ** (1 / 3) - 1),
        "virtual best": (3, (3 + 1 + 2) / 3, (4 * 2 * 3) ** (1 / 3) - 1),
    }
    rows = read(table_files(made_up(tables="scores"))["tables/scores.csv"])
    assert [row["method"] for row in rows] == list(expected)
    for row in rows:
        found = [float(row[column]) for column in ("solved", "par2", "shifted_geomean")]
        assert found == pytest.approx(expected[row["method"]], abs=1e-6)


def test_the_profile_steps_at_each_ratio_and_its_pdf_has_no_type_3_font():
    figure = PLOTS["profile"].draw(made_up(), PlotSpec(kind="profile"))
    split, fillout = figure.axes[0].lines
    assert list(fillout.get_xdata()[:4]) == [1, 1, 1, 7 / 3] and list(fillout.get_ydata()) == [0, 1 / 3, 2 / 3, 1, 1]
    assert list(split.get_xdata()[:3]) == [1, 1, 4] and b"/Type3" not in rendered(figure, "pdf")


def test_ladders_use_the_instances_that_all_finish_and_never_set_printed_times_against_ours():
    table = {"kind": "ladders", "ladders": {"one": ["split"], "other": ["fillout"]}}
    assert tables_of(made_up(tables=[table]))["ladders"].rows == [
        ["one", "as printed", "3", "60.0", "", "", ""],
        ["one", "split", "2", "4.90", "12.2", "", ""],
        ["other", "as printed", "3", "6.00", "", "10.0", ""],
        ["other", "fillout", "3", "3.74", "1.60", "", "1.31 [1 : 0]"],
    ]


def test_a_table_comes_as_plain_numbers_and_as_latex_with_the_best_in_bold():
    files = table_files(made_up(wrong=True))
    _, b, c = read(files["tables/summary.numbers.csv"])
    assert (b["split"], b["split bound"], b["fillout"], c["fillout remark"]) == ("15", ">", "1.0", "WRONG")
    latex = files["tables/summary.tex"].decode()
    assert all(part in latex for part in (r"\toprule", r"\label{tab:experiment-summary}", r"\textbf{8} & \textbf{.00"))
    assert r"\textbf{2}" not in latex  # the fastest on c is wrong
    assert r"\textbf{1}" not in latex  # and so it wins on b neither


def test_exported_numbers_are_not_rounded_and_a_name_that_looks_like_one_stays_text():
    table = Table("", ["id", "time"], [["1 / 2 / 3", Cell(1 / 3, "≥")], ["> 5", "crashed"]])
    assert read(table.numbers()) == [
        {"id": "1 / 2 / 3", "time": repr(1 / 3), "time bound": "≥", "time remark": ""},
        {"id": "> 5", "time": "", "time bound": "", "time remark": "crashed"},
    ]
    (row,) = read(table_files(made_up(tables="speedup"))["tables/speedup.numbers.csv"])
    assert float(row["least"]) == pytest.approx(2 / 8, rel=1e-12)


def test_a_run_records_its_start_and_the_load_and_the_machine_gets_a_sentence(tmp_path):
    results = harness.run({"methods": "split", "instances": Z72, "tables": "scores", "plots": []}, tmp_path)
    assert results.runs.started[0] >= results.manifest["sessions"][0]["started"][:19] and results.runs.load[0] >= 0
    sentence = (tmp_path / "tables/machine.txt").read_text()
    assert results.manifest["sessions"][0]["platform"] in sentence and "numba " in sentence
    assert results.manifest["format_version"] == 5


def test_a_draw_from_the_census_is_seeded_fits_its_spans_and_has_true_counts(tmp_path):
    def drawn(**changes):
        draw = {"family": "drawn", "periods": {"first": 200, "last": 400}, "count": 4}
        draw |= {"sizes": {"last": 20}, "classes": {"first": 10, "last": 999}}
        return {"methods": "split", "instances": [draw | changes]}

    ids = [set(load_spec(spec).by_id) for spec in (drawn(), drawn(count=8), drawn(seed=1))]
    assert len(ids[0]) == 4 and ids[0] < ids[1] and ids[0] != ids[2]
    runs = harness.run(drawn(), tmp_path, report=False).runs
    assert set(runs.check) == {"match"} and runs.translation_classes.between(10, 999).all()
    assert runs.n.between(200, 400).all() and all(len(rhythm.split()) <= 20 for rhythm in runs.rhythm)
    with pytest.raises(InputError, match="families of the census fit"):
        load_spec(drawn(count=10_000))

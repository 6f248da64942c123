"""The table and the plot of where each method wins."""

from pathlib import Path

import pytest

from harness.analysis.checked_runs import CheckedRuns
from harness.reporting.plots.wins import wins_plot
from harness.reporting.tables.wins import wins_table
from harness.spec.schema import PlotSpec, Spec, TableSpec
from harness.store.details import Details
from harness.store.folder import Stored
from harness.store.rows import Run

# The period, the classes, and the seconds of `ours` and `other`. None is a timeout at 10 s.
CASES = [(10, 1, 1, 4), (20, 2, 1, 1.1), (30, 3, 3, 1), (40, 4, 1, None), (50, 5, 9, None), (60, 6, None, None)]


def results(wrong=()):
    instances = [{"id": str(n), "n": n, "rhythm": [0, 1], "expect": {"translation_classes": k}} for n, k, *_ in CASES]
    runs = []
    for n, classes, *times in CASES:
        for method, seconds in zip(("ours", "other"), times, strict=True):
            status, found = ("ok", classes + ((n, method) in wrong)) if seconds else ("timeout", 0)
            runs.append(Run(str(n), n, "0 1", method, 1, status, found, wall_s=seconds or 10, timeout_s=10))
    spec = Spec.model_validate({"name": "s", "methods": ["ours", "other"], "instances": instances})
    return CheckedRuns(Stored(Path("folder"), {}, spec, runs, Details()))


def test_the_table_counts_each_outcome_over_all_and_by_thirds():
    rows = {name: cells for name, *cells in wins_table(results(), TableSpec(kind="wins")).rows}
    assert rows["all"] == ["6", "2 / 1 / 1 / 2"]
    assert [rows[f"n from {n} to {n + 10}"][1] for n in (10, 30, 50)] == [
        "1 / 1 / 0 / 0",
        "1 / 0 / 1 / 0",
        "0 / 0 / 0 / 2",
    ]
    assert sum(int(cells[0]) for name, cells in rows.items() if name.startswith("classes")) == 5  # one is unknown
    assert wins_table(results(), TableSpec(kind="wins", method="other")).rows[0][2] == "1 / 1 / 2 / 2"


def test_a_wrong_answer_wins_nothing_and_is_drawn_as_no_ratio():
    spoilt = results(wrong=[(10, "ours")])
    assert wins_table(spoilt, TableSpec(kind="wins")).rows[0][2] == "0 / 0 / 0 / 6"
    assert not wins_plot(spoilt, PlotSpec(kind="wins")).axes[1].lines


def test_the_plot_puts_each_ratio_at_its_period_in_the_winners_colour():
    by_size, by_period = wins_plot(results(), PlotSpec(kind="wins")).axes
    points = {line.get_xdata()[0]: line for line in by_period.lines}
    assert {n: line.get_ydata()[0] for n, line in points.items()} == pytest.approx(
        {10: 4, 20: 1.1, 30: 1 / 3, 40: 10, 50: 10 / 9}
    )
    assert [line.get_marker() for line in points.values()] == ["o", "o", "o", "^", "^"]
    legend = by_size.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["ours wins: 2", "level: 1", "other wins: 1", "open: 1"]
    ours, level, other, _ = (key.get_color() for key in legend.legend_handles)
    assert [line.get_color() for line in points.values()] == [ours, level, other, ours, level] and ours != other

"""The table `versus`, and comparing by another measure than the time."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from harness.analysis.checked_runs import CheckedRuns
from harness.reporting.findings import findings_of
from harness.reporting.tables.files import table_files
from harness.results import Results
from harness.spec.load import load_spec
from harness.store.details import Details
from harness.store.folder import Stored
from harness.store.rows import Run
from tests.support import Z72
from vuza import InputError

COUNT = 12
OURS, RIVAL = np.random.default_rng(5).lognormal([[0], [0.6]], 0.5, (2, COUNT)).tolist()


def stored(timeouts=(), wrong=(), **outputs):
    """The rival needs a third of our CPU time, 5 times our nodes and 7 times our backtracks."""
    instances = [Z72 | {"id": str(i), "expect": {"translation_classes": 6}} for i in range(COUNT)]
    spec = load_spec({"methods": ["split", "fillout", "sat"], "instances": instances, "timeout": 50} | outputs)
    runs = []
    for method, times, cpu, nodes, backtracks in ("split", OURS, 3.0, 2, 1), ("fillout", RIVAL, 1.0, 10, 7):
        for i, seconds in enumerate(times):
            status, classes = "timeout" if (method, i) in timeouts else "ok", 5 if (method, i) in wrong else 6
            costs = {
                "wall_s": seconds,
                "cpu_s": cpu,
                "nodes": nodes,
                "counters": json.dumps({"backtracks": backtracks}),
            }
            runs.append(Run(str(i), 72, "0", method, 1, status, classes, timeout_s=50, **costs))
    return Stored(Path("none"), {}, spec, runs, Details())


def row_of(made_up):
    (row,) = csv.DictReader(io.StringIO(table_files(CheckedRuns(made_up))["tables/versus.numbers.csv"].decode()))
    return {name: float(cell) for name, cell in row.items() if name != "against" and cell}


def versus(**keys):
    return {"kind": "versus", "method": "split", "against": "fillout"} | keys


def test_the_figures_are_those_of_scipy():
    row, ratios = row_of(stored(tables=versus())), np.divide(RIVAL, OURS)
    interval = stats.ttest_1samp(np.log(ratios), 0).confidence_interval(0.95)
    assert [row["ratio"], row["low"], row["high"]] == pytest.approx([stats.gmean(ratios), *np.exp(interval)], rel=1e-12)
    assert row["p"] == pytest.approx(stats.wilcoxon(np.log(RIVAL), np.log(OURS)).pvalue, rel=1e-12)
    assert (row["wins"], row["losses"]) == ((ratios > 1.3).sum(), (ratios < 1 / 1.3).sum())


def test_a_timeout_counts_at_its_limit_unless_both_have_one():
    row = row_of(stored([("fillout", 0), ("fillout", 1), ("split", 1)], tables=versus()))
    assert (row["instances"], row["timeouts"]) == (COUNT - 1, 1)
    assert row["ratio"] == pytest.approx(stats.gmean([50 / OURS[0], *np.divide(RIVAL, OURS)[2:]]))


def test_a_method_with_a_wrong_answer_gets_no_ratio():
    assert row_of(stored(wrong=[("split", 3)], tables=versus())) == {"instances": 0}


@pytest.mark.parametrize(("measure", "ratio"), [("cpu", 1 / 3), ("nodes", 5), ("backtracks", 7)])
def test_another_measure_decides_the_table_and_the_finding(measure, ratio):
    made_up = stored(tables=versus(measure=measure))
    assert row_of(made_up)["ratio"] == pytest.approx(ratio)
    assert row_of(made_up)["wins" if ratio > 1 else "losses"] == COUNT
    assert f"times the {measure}".lower() in findings_of(CheckedRuns(made_up))[0].lower()


@pytest.mark.parametrize("kind", ["scatter", "cactus", "scaling", "periods", "seeds"])
def test_a_plot_draws_the_measure_and_names_it(kind):
    axes = Results(stored(plots={"kind": kind, "measure": "nodes"})).plot(kind).axes[0]
    assert "nodes" in axes.get_ylabel()
    assert axes.dataLim.y1 == 10 or kind == "scatter"


def test_a_summary_by_a_counter_and_one_that_no_run_has():
    results = Results(stored(tables=[{"kind": "summary", "measure": "nodes"}, versus(measure="restarts")]))
    assert results.tables["summary"].rows[0][-3:] == ["2", "10", "not run"]
    assert any("No run has recorded 'restarts'" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (versus(measure="node"), "did you mean 'nodes'"),
        (versus(measure="instructions"), "never two methods"),
        (versus(against="filout"), "not in this spec"),
        (versus(against="split"), "its own rival"),
        ({"kind": "scores", "measure": "memory"}, "time or cpu"),
        ({"kind": "effort", "measure": "cpu"}, "takes no `measure`"),
    ],
)
def test_what_cannot_be_compared_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        stored(tables=table)

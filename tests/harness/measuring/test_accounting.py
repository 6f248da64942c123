"""What a run is charged for, and what it may say of itself."""

import json

import pytest

from harness.solvers.fingerprints import own_files
from tests.support import ROOT, Z72, compiled, faulty, rows, run, write_spec

HOG = """
#include <sys/mman.h>
int main(void) { return mmap(0, 150 << 20, 3, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0) == MAP_FAILED; }
"""


def the_run(folder, method, **spec):
    done = run(write_spec(folder, **{"methods": [method], "instances": Z72} | spec))
    (row,) = rows(folder / "out")
    return done, row


@pytest.mark.parametrize(("memory", "status"), [(140, "memout"), (2000, "ok")])
def test_the_memory_of_a_child_that_lives_for_a_moment_counts(tmp_path, memory, status):
    method = faulty("hog_for_a_moment", file=str(compiled(tmp_path, "hog", HOG)))
    _, row = the_run(tmp_path, method, memory=memory)
    assert row["status"] == status
    assert float(row["peak_rss_mb"]) >= min(memory, 150)


@pytest.mark.parametrize("fault", ["rest_while_a_child_works", "leave_a_child_at_work"])
def test_the_work_of_a_child_is_on_both_clocks(tmp_path, fault):
    _, row = the_run(tmp_path, faulty(fault))
    assert row["status"] == "ok"
    assert float(row["wall_s"]) >= 0.45
    assert float(row["cpu_s"]) >= 0.45


def test_a_listing_is_counted_by_its_rows_and_other_counters_are_kept(tmp_path):
    instance = Z72 | {"expect": {"translation_classes": 6}}
    done, row = the_run(tmp_path, faulty("boast"), up_to="translation", instances=instance)
    assert (done.returncode, row["status"], row["translation_classes"], row["check"]) == (1, "ok", "1", "mismatch")
    assert float(row["wall_s"]) > 0
    assert json.loads(row["counters"]) == {
        "backtracks": 7,
        "depth": 2.5,
        "phase": "late",
        "status": "fine",
        "wall_s": 0,
    }


def test_a_negative_count_is_an_error(tmp_path):
    done, row = the_run(tmp_path, faulty("negative"), task="count")
    assert (done.returncode, row["status"], row["affine_classes"]) == (1, "error", "0")
    assert "negative: -1" in row["message"]


def test_a_run_that_prints_without_end_is_stopped_and_not_called_wrong(tmp_path):
    done, row = the_run(tmp_path, faulty("print_without_end"))
    assert (done.returncode, row["status"], row["affine_classes"]) == (0, "output_limit", "1")
    assert "printed more than the limit" in row["message"]


def test_the_key_covers_all_the_code_that_runs_and_measures():
    folders = ["vuza", "fillout", "harness/solvers", "harness/measuring", "harness/executors"]
    for folder in folders:
        assert (files := set((ROOT / folder).rglob("*.py")))
        assert files <= set(own_files())

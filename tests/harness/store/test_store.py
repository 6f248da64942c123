"""Nothing is lost, and nothing stale is reused."""

import json
import resource
import shutil
import signal
import time
from pathlib import Path

import pytest

from harness.solvers.fingerprints import bare_code
from harness.store.folder import read_folder
from tests.support import (
    FAULTY,
    SAMPLES,
    VUZA,
    Z72,
    faulty,
    rows,
    run,
    run_arguments,
    vuza,
    vuza_here,
    wait_until,
    write_spec,
)

TINY = [{"id": f"z{2 * k}", "n": 2 * k, "rhythm": [0, k]} for k in (2, 3, 4, 5)]
MEASURED = {
    "wall_s",
    "cpu_s",
    "peak_rss_mb",
    "probe_s",
    "solver_s",
    "seconds",
    "solve_s",
    "started",
    "load",
    "waited_s",
}


def content(folder):
    """All but the measurements."""
    tables = [rows(folder), rows(folder, "iterations.csv")]
    solutions = {file.name: file.read_bytes() for file in (folder / "solutions").glob("[!.]*")}
    return [[{k: v for k, v in row.items() if k not in MEASURED} for row in table] for table in tables], solutions


def times(folder):
    if not (folder / "runs.csv").exists():
        return {}
    return {(run.instance, run.method, run.repeat): run.wall_s for run in read_folder(folder).runs}


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    spec = write_spec(folder, methods=[faulty("slow"), "csa-highs"], instances=[*TINY, Z72], repeat=2)
    assert run(spec).returncode == 0
    return spec, content(folder / "out")


def test_kills_at_varied_moments_lose_nothing(tmp_path, family, uninterrupted):
    spec, out = Path(shutil.copy(uninterrupted[0], tmp_path)), tmp_path / "out"
    finished = {}
    for stored, delay in (0, 0.2), (0, 0.9), (1, 0), (5, 0.013), (9, 0.05), (14, 0.002), (19, 0):
        harness = family.start(*VUZA, *run_arguments(spec))
        wait_until(lambda: len(times(out)) >= stored)  # noqa: B023
        time.sleep(delay)
        harness.kill()
        harness.communicate()
        wait_until(lambda: not family.alive(), 2)
        assert finished.items() <= times(out).items()
        finished = times(out)
    assert run(spec).returncode == 0
    assert finished.items() <= times(out).items()
    assert content(out) == uninterrupted[1]


def test_a_full_disk_and_torn_lines_lose_nothing(tmp_path, uninterrupted, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    spec, out = Path(shutil.copy(uninterrupted[0], tmp_path)), tmp_path / "out"
    done = vuza(*run_arguments(spec), "--method", "csa-highs", preexec_fn=small_disk)
    assert done.returncode == 1 and "runs.csv" in done.stderr and "Traceback" not in done.stderr
    finished = times(out)
    assert 0 < len(finished) == len(rows(out)) < 20
    for name in ("runs.csv", "iterations.csv"):
        with open(out / name, "a") as file:
            file.write('z72,csa-highs,2,"1')
    assert run(spec).returncode == 0
    assert finished.items() <= times(out).items()
    assert content(out) == uninterrupted[1]


def test_reordering_and_renaming_reuse_and_repeats_are_interleaved(tmp_path):
    run(write_spec(tmp_path, methods="fillout", instances=TINY[:2], repeat=2))
    before = times(tmp_path / "out")
    assert [(name, repeat) for name, _, repeat in before] == [("z4", 1), ("z6", 1), ("z4", 2), ("z6", 2)]
    twin = TINY[2] | {"id": "twin"}
    run(write_spec(tmp_path, methods="FillOut", instances=[TINY[2], twin, TINY[1] | {"id": "six"}, TINY[0]], repeat=2))
    after = times(tmp_path / "out")
    assert len(after) == 8 and not (tmp_path / "out/previous").exists()
    assert after["z4", "fillout", 2] == before["z4", "fillout", 2]
    assert after["six", "fillout", 1] == before["z6", "fillout", 1]
    assert after["twin", "fillout", 1] == after["z8", "fillout", 1]  # identical searches run once


def test_a_selection_adds_to_the_folder(tmp_path):
    spec = write_spec(tmp_path, methods="fillout", instances=TINY[:2])
    run(spec, "--only", "z4")
    assert read_folder(tmp_path / "out").missing == 1
    run(spec, "--only", "z6", "--method", "faulty")
    assert set(times(tmp_path / "out")) == {("z4", "fillout", 1), ("z6", "faulty", 1)}


@pytest.mark.parametrize("change", ["--timeout=5", "--memory=2GB", "--seed=1", "--fresh", "code"])
def test_results_of_another_setting_are_set_aside_and_not_mixed_in(tmp_path, change):
    spec, out = write_spec(tmp_path, methods="faulty", instances=TINY[:2]), tmp_path / "out"
    run(spec)
    before = times(out)
    if change == "code":
        (tmp_path / "edited.py").write_text(FAULTY.read_text() + "EDITED = True\n")
        done = vuza_here(*run_arguments(spec)[:-1], tmp_path / "edited.py", "--only", "z4")
    else:
        done = run(spec, change, "--only", "z4")
    assert done.returncode == 0 and "previous/001" in done.stderr
    assert times(out / "previous/001") == before
    kept = {slot: time for slot, time in before.items() if slot[0] == "z6" and change == "--fresh"}
    assert times(out).keys() == {("z4", "faulty", 1), *kept} and times(out).items() & before.items() == kept.items()
    assert all((out / "previous/001/solutions" / row["solutions"]).exists() for row in rows(out / "previous/001"))


@pytest.mark.parametrize(
    ("fault", "timeout", "status", "raised", "other"),
    [
        ("hang_once", 1.5, "timeout", "--timeout=30", "--memory=900"),
        ("hog_once", 20, "memout", "--memory=900", "--timeout=30"),  # Filling 300 MB can take seconds.
    ],
)
def test_raising_a_limit_repeats_only_the_runs_that_hit_it(tmp_path, fault, timeout, status, raised, other):
    methods, out = [faulty(fault, file=str(tmp_path / "tried"))], tmp_path / "out"
    spec = write_spec(tmp_path, methods=methods, instances=[TINY[0], Z72], timeout=timeout, memory=300)
    run(spec)
    before = times(out)
    assert [row["status"] for row in rows(out)] == ["ok", status]
    run(spec, other)
    assert times(out) == before
    run(spec, raised)
    assert [row["status"] for row in rows(out)] == ["ok", "ok"]
    assert times(out)["z4", fault, 1] == before["z4", fault, 1] and not (out / "previous").exists()


def test_editing_the_code_of_a_solver_changes_the_key_and_editing_its_prose_does_not(tmp_path):
    for package in ("vuza", "fillout", "harness"):
        shutil.copytree(FAULTY.parents[2] / package, tmp_path / package, ignore=shutil.ignore_patterns("*.nb?"))
    spec = write_spec(tmp_path, methods="fillout", instances=TINY[0])
    run(spec)
    solver = tmp_path / "fillout/search.py"
    solver.write_text("# A comment.\n" + solver.read_text().replace('"""', '"""Reworded. ', 1))
    assert "stored already" in vuza(*run_arguments(spec), cwd=tmp_path).stderr
    solver.write_text(solver.read_text() + "EDITED = True\n")
    assert "other code" in vuza(*run_arguments(spec), cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("class A:\n    x: int\n    'Its size.'", "class A:\n    'An A.'\n    x: int  # size", True),
        ("try: f()\nexcept E:\n    def g():\n        'G.'\n        h()", "try: f()\nexcept E:\n    def g(): h()", True),
        ("f(\n    'a'\n)", "f(\n    'b'\n)", False),
        ("x = '# a'", "x = '# b'", False),
        ("f'{a()}'", "f'{b()}'", False),
        ("if a:\n    b\n    c", "if a:\n    b\nc", False),
        ("if a:\n    'A.'\nelse:\n    b", "if a:\n    b\nelse:\n    'A.'", False),
        ("x = 1", "x = 1.0", False),
        ("def (", "def ((", False),
    ],
)
def test_only_prose_is_left_out_of_the_key(one, other, same):
    assert (bare_code(one) == bare_code(other)) == same


@pytest.mark.parametrize(("flags", "said"), [(["--jobs", 2], "other --jobs"), ([], "another processor")])
def test_new_times_are_not_mixed_with_those_of_other_conditions(tmp_path, flags, said):
    spec, out = write_spec(tmp_path, methods="fillout", instances=TINY[0]), tmp_path / "out"
    run(spec)
    if not flags:
        (out / "runs.csv").write_text((out / "runs.csv").read_text().replace(rows(out)[0]["cpu"], "an abacus"))
    before = times(out)
    assert "stored already" in run(spec, *flags).stderr
    assert said in run(spec, *flags, "--repeat", 2).stderr
    assert len({(row["cpu"], row["jobs"]) for row in rows(out)}) == 1
    assert times(out / "previous/001") == before


def test_errors_are_retried(tmp_path):
    spec = write_spec(tmp_path, methods=[faulty("fail_once", file=str(tmp_path / "tried"))], instances=Z72)
    assert [run(spec).returncode for _ in range(2)] == [1, 0]
    assert [row["status"] for row in rows(tmp_path / "out")] == ["ok"]


def test_a_second_writer_is_refused(tmp_path, family):
    spec = write_spec(tmp_path, methods=[faulty("hang", file=str(tmp_path / "busy"))], instances=Z72)
    family.start(*VUZA, *run_arguments(spec), stderr=None)
    wait_until((tmp_path / "busy").exists)
    done = run(spec, "--fresh")
    assert done.returncode == 2 and "another vuza is writing" in done.stderr


def test_foreign_files_and_newer_formats_are_left_alone(tmp_path):
    spec, out = write_spec(tmp_path, methods="fillout", instances=TINY[0]), tmp_path / "out"
    out.mkdir()
    (out / "runs.csv").write_text("mine\n")
    assert "not a results folder" in run(spec).stderr
    (out / "manifest.json").write_text(json.dumps({"format_version": 99}))
    done = run(spec)
    assert done.returncode == 2 and "format version 99" in done.stderr
    assert run(spec, "--fresh").returncode == 0
    assert (out / "previous/001/runs.csv").read_text() == "mine\n"


def test_the_stored_sample_of_format_2_opens_whole(tmp_path):
    """Never regenerate this one either."""
    sample = Path(shutil.copytree(SAMPLES / "format-2", tmp_path / "sample"))
    details = read_folder(sample).details
    assert [len(details.families), len(details.refutations)] == [
        len(rows(sample, name)) for name in ("families.csv", "refutations.csv")
    ]
    assert vuza_here("report", sample).returncode == 0
    assert [(row["n"], row["canons"]) for row in rows(sample / "tables", "periods.csv")] == [("72", "18")]


def test_the_stored_sample_of_format_1_opens_whole(tmp_path):
    """Never regenerate the sample: it stands for the folders and specs that users have."""
    sample = Path(shutil.copytree(SAMPLES / "format-1", tmp_path / "sample"))
    stored = read_folder(sample)
    assert (len(stored.runs), len(stored.details.solves), stored.missing) == (
        len(rows(sample)),
        len(rows(sample, "iterations.csv")),
        0,
    )
    assert {run.status for run in stored.runs} == {"ok", "timeout"}
    assert {run.translation_classes for run in stored.runs if run.instance == "z72"} == {6}
    assert vuza_here("report", sample).returncode == 0
    assert "6 (2)" in (sample / "report.html").read_text()
    assert (
        vuza_here("run", sample / "spec.yaml", "--only", "z72", "--out", tmp_path / "now", "--no-report").returncode
        == 0
    )
    assert vuza_here("compare", sample, tmp_path / "now", "--ratio", 1000).returncode == 0


def test_the_stored_sample_of_format_5_opens_whole(tmp_path):
    """Never regenerate this one either."""
    sample = Path(shutil.copytree(SAMPLES / "format-5", tmp_path / "sample"))
    stored = read_folder(sample)
    assert stored.manifest["format_version"] == 5 and len(stored.details.rulings) == len(rows(sample, "referee.csv"))
    assert [(run.referee, run.missing) for run in stored.runs] == [("confirmed", None), ("wrong", 5)]
    vuza_here("report", sample)
    assert "5 are missing" in (sample / "report.html").read_text()


def test_the_stored_sample_of_format_4_opens_whole(tmp_path):
    """Never regenerate this one either."""
    sample = Path(shutil.copytree(SAMPLES / "format-4", tmp_path / "sample"))
    stored = read_folder(sample)
    assert stored.manifest["format_version"] == 4 and len(stored.runs) == 3
    assert [run.instructions for run in stored.runs] == [int(row["instructions"]) for row in rows(sample)]
    assert vuza_here("report", sample).returncode == 0
    assert len(rows(sample / "tables", "ladders.csv")) == 5 and (sample / "plots/profile.png").exists()

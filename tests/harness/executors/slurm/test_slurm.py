"""`--slurm` with stand-ins for SLURM's commands. real_slurm.py has the checks against a real one."""

import os
import re
import subprocess
import sys

import pytest

import harness
from harness.executors.slurm import jobs as slurm_jobs
from harness.executors.slurm.jobs import Jobs
from harness.executors.slurm.request import request_for
from harness.spec.load import load_spec
from tests.programs import example_in
from tests.support import Z72, rows, vuza, write_spec
from vuza import InputError, VuzaError

SPEC = {"methods": "fillout", "instances": Z72}


def job_for(options=None, runs=100, **changes):
    return request_for(load_spec(SPEC | changes), runs, 4, options or {}).job


def test_memory_wall_time_and_cores_follow_from_the_spec():
    small, large = job_for(memory=500, timeout=60, runs=4), job_for(memory="8GB", timeout="5h", threads=3)
    assert [small[key] for key in ("job_cpu", "job_mem", "walltime")] == [1, "1050M", "00:11:00"]
    assert [large[key] for key in ("job_cpu", "job_mem", "walltime")] == [3, "8742M", "10:10:00"]


def test_options_have_sbatchs_names_or_those_of_dask_jobqueue():
    ours = job_for({"partition": "short", "time": "30:00", "mem": "4G", "qos": "long", "exclusive": ""})
    assert [ours[key] for key in ("queue", "walltime", "job_mem")] == ["short", "30:00", "4096M"]
    assert ours["job_extra_directives"] == ['--qos="long"', "--exclusive"]
    assert job_for({"queue": "short", "walltime": "30:00", "memory": "4GB", "qos": "long", "exclusive": ""}) == ours


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"slurm": 0}, "slurm must be"),
        ({"slurm": 1, "scheduler": "tcp://127.0.0.1:1"}, "does not go with"),
        ({"slurm_options": {"time": 5}}, "needs --slurm"),
        ({"slurm": 1, "slurm_options": {"security": "False"}}, "cannot be changed"),
        ({"slurm": 1, "slurm_options": {"qos": "a\nb"}}, "one line"),
        ({"slurm": 1, "slurm_options": {"mem": "much"}}, "not an amount of memory"),
    ],
)
def test_bad_settings_are_refused(tmp_path, settings, cause):
    with pytest.raises(InputError, match=cause):
        harness.run(SPEC, tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()


def test_a_dry_run_says_what_would_be_asked_for(tmp_path):
    assert "2 job(s), each with 1 core" in " ".join(harness.run(SPEC, tmp_path, slurm=5, repeat=2, dry_run=True).notes)


def test_ended_jobs_are_replaced_until_that_proves_useless(tmp_path, monkeypatch):
    queue, submitted = [""], []
    monkeypatch.setattr(slurm_jobs, "_POLL_SECONDS", 0)
    monkeypatch.setattr(slurm_jobs, "_slurm", lambda *command: queue[0])
    jobs = Jobs("name", 2, lambda: submitted.append(None) or str(len(submitted)), tmp_path)
    for answer, expected in [("", 2), ("1|RUNNING|None\n2|PENDING|Priority", 2), (None, 2), ("2|RUNNING|None", 3)]:
        queue[0] = answer
        jobs.tend(joined=0, runs_left=9)
        assert len(submitted) == expected
    queue[0] = ""
    jobs.tend(joined=0, runs_left=9)
    (tmp_path / "4.log").write_text("No module named 'harness'\n")
    with pytest.raises(VuzaError, match=r"5 SLURM jobs in a row.*No module named 'harness'"):
        jobs.tend(joined=0, runs_left=9)


@pytest.mark.parametrize("refuses", [False, True], ids=["accepted", "refused"])
def test_the_command_submits_runs_and_cancels(tmp_path, family, refuses):
    sbatch = 'cp "$1" job.sh; bash job.sh >/dev/null 2>&1 & echo $! >pid; echo Submitted batch job 7'
    programs = {
        "sbatch": "echo 'sbatch: error: Invalid account' >&2; exit 1" if refuses else sbatch,
        "squeue": "echo '7|RUNNING|None'",
        "scancel": 'echo "$@" >cancelled; test ! -f pid || kill $(cat pid)',
    }
    for name, text in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    env = family.env | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    flags = ["--slurm", 1, "--slurm-option", "host=127.0.0.1", "--no-report", "--out", "out"]
    flags += ["--plugin", example_in(tmp_path / "program")]
    done = vuza("run", write_spec(tmp_path, **SPEC), *flags, cwd=tmp_path, env=env)
    assert "--name=vuza-" in (tmp_path / "cancelled").read_text() and not list(tmp_path.glob("out/.credentials*"))
    if refuses:
        assert done.returncode == 2 and "Invalid account" in done.stderr and "Traceback" not in done.stderr
    else:
        assert done.returncode == 0, done.stderr
        assert [row["translation_classes"] for row in rows(tmp_path / "out")] == ["6", "6"]
        assert " tls://127.0.0.1:" in (tmp_path / "job.sh").read_text()


def test_ctrl_c_is_still_an_interrupt_once_dask_jobqueue_is_loaded():
    program = (
        "import signal; from harness.executors.slurm.executor import load_jobqueue; load_jobqueue(); "
        "signal.raise_signal(signal.SIGINT)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode != 0 and "KeyboardInterrupt" in done.stderr


@pytest.mark.parametrize(("given", "asked"), [("1T", "1048576M"), ("0", "0M"), ("2048K", "2M")])
def test_memory_takes_the_units_of_sbatch(given, asked):
    assert request_for(load_spec(SPEC), 1, 1, {"mem": given}).job["job_mem"] == asked


def test_slurms_variables_neither_overrule_the_script_nor_hide_a_job(tmp_path, family):
    programs = {
        "sbatch": 'env >sbatch.env; cp "$1" job.sh; (sleep 6; exec bash job.sh) >/dev/null 2>&1 & echo $! >pid; echo 7',
        "squeue": 'echo "$@" >squeue.words; env >squeue.env; echo "7|PENDING|Priority"',
        "scancel": 'echo "$@" >>cancelled; kill $(cat pid) 2>/dev/null; true',
    }
    for name, text in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    variables = {"SBATCH_JOB_NAME": "x", "SBATCH_PARTITION": "y", "SBATCH_ACCOUNT": "mine", "SQUEUE_PARTITION": "z"}
    env = family.env | variables | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    flags = [
        word
        for option in ("host=127.0.0.1", "partition=short", "clusters=far", "mem=0")
        for word in ("--slurm-option", option)
    ]
    done = vuza("run", write_spec(tmp_path, **SPEC), "--slurm", 1, *flags, "--no-report", cwd=tmp_path, env=env)
    assert done.returncode == 0 and "SBATCH_JOB_NAME, SBATCH_PARTITION" in done.stderr
    seen = (tmp_path / "sbatch.env").read_text() + (tmp_path / "squeue.env").read_text()
    assert re.findall("^SBATCH_.*", (tmp_path / "sbatch.env").read_text(), re.MULTILINE) == ["SBATCH_ACCOUNT=mine"]
    assert seen.count("SQUEUE_PARTITION") == 1 and "--clusters=far --all" in (tmp_path / "squeue.words").read_text()
    assert re.match(r"--clusters=far --user=\S+ 7\n", (tmp_path / "cancelled").read_text())
    assert "\nexec " in (tmp_path / "job.sh").read_text()

"""The Makefile's own logic."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import wait_until
from vuza import cores

ROOT = Path(__file__).parents[1]


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system binds no process to cores")
def test_jobs_are_the_cores_that_the_process_may_use():
    one = {min(os.sched_getaffinity(0))}
    shown = subprocess.check_output(["make", "-n", "census"], cwd=ROOT, preexec_fn=lambda: os.sched_setaffinity(0, one))
    assert b"--jobs 1 " in shown


def test_slurms_grant_and_a_containers_quota_count_too(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(cores, "_CGROUP", tmp_path)
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "8")
    for quota, expected in ("max 100000", 8), ("250000 100000", 3):
        (tmp_path / "cpu.max").write_text(quota)
        assert cores.usable_cores() == expected


def test_a_failing_pip_stops_the_compiler(tmp_path, family):
    for name in "Makefile", "pyproject.toml", "constraints.txt":
        shutil.copy(ROOT / name, tmp_path)
    (tools := tmp_path / ".venv/bin").mkdir(parents=True)
    pip = 'case "$*" in *numba) ;; *) until [ -e compiling ]; do sleep 0.05; done; exit 1 ;; esac'
    for name, text in ("python", "touch compiling; exec sleep 100"), ("pip", pip):
        (tools / name).write_text(f"#!/bin/sh\n{text}\n")
        (tools / name).chmod(0o755)
    make = family.start("make", "PYTHON=true", ".venv/.ready", cwd=tmp_path, stderr=subprocess.DEVNULL)
    assert make.wait(30) == 2 and (tmp_path / "compiling").exists() and not (tmp_path / ".venv/.ready").exists()
    assert wait_until(lambda: not family.alive(), 5)

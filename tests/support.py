"""What several test files need: running a method, and running the command."""

import csv
import io
import json
import logging
import os
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import chdir, suppress
from pathlib import Path
from unittest.mock import patch

import psutil
import pytest

from harness.cli import main
from vuza.algebra.rhythm import Rhythm
from vuza.logger import notes
from vuza.methods.interface import Log
from vuza.methods.registry import REGISTRY, create

VUZA = [sys.executable, "-m", "harness"]
ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "tests/harness/samples"
FAULTY = ROOT / "tests/harness/faulty_methods.py"
CHECKER = ROOT / "vuza_check"
Z72 = {"id": "z72", "n": 72, "rhythm": [0, 8, 16, 18, 26, 34]}


class KeptLog(Log):
    def __init__(self):
        self.facts, self.solves, self.solver_s = {}, [], 0

    def record(self, **facts):
        self.facts |= facts

    def iteration(self, iteration):
        self.solves.append(iteration)

    def solver_took(self, seconds):
        self.solver_s += seconds


def usable(name, **options):
    """The method. Gurobi may be missing, as its free licence expires, and OR-Tools on the newest Python."""
    method = create(name, **options)
    if name in ("csa-gurobi", "csa-cpsat") and (problem := method.availability().problem):
        pytest.skip(problem)
    return method


def listed(method, n, a, up_to="translation", log=None):
    """The normal forms in the order in which the method gives them."""
    return [tuple(row) for block in method.classes(Rhythm(n, a), up_to, log or Log()) for row in block.tolist()]


def vuza(*arguments, **options):
    return subprocess.run([*VUZA, *map(str, arguments)], capture_output=True, text=True, timeout=170, **options)


def run_checker(*arguments):
    return subprocess.run([sys.executable, CHECKER, *map(str, arguments)], capture_output=True, text=True, timeout=170)


def vuza_here(*arguments, input="", cwd="."):
    """The command in this process, which spares its imports. It starts its servers as ever.

    Use `vuza` where the process matters: its environment, its signals, its kernels, or what its servers print.
    """
    out, errors = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    given = io.TextIOWrapper(io.BytesIO(input.encode()), encoding="utf-8")
    with (
        chdir(cwd),
        patch.multiple(sys, argv=["vuza", *map(str, arguments)], stdin=given, stdout=out, stderr=errors),
        patch.multiple(notes, handlers=[], propagate=True),
        patch.dict(REGISTRY),
        patch("gc.freeze"),
        pytest.raises(SystemExit) as ending,
    ):
        main()
    notes.setLevel(logging.NOTSET)
    printed = [stream.buffer.getvalue().decode() for stream in (out, errors)]
    return subprocess.CompletedProcess(arguments, ending.value.code, *printed)


def write_spec(folder, **spec):
    """JSON is YAML."""
    path = folder / "spec.yaml"
    path.write_text(json.dumps(spec, indent=1, ensure_ascii=False))
    return path


def rows(folder, name="runs.csv"):
    with open(folder / name, newline="") as file:
        return list(csv.DictReader(file))


def faulty(fault, **options):
    return {"name": "faulty", "label": fault, "fault": fault, **options}


def run(spec, *arguments):
    """`vuza run` in this process, into the folder `out` beside the spec."""
    return vuza_here(*run_arguments(spec), *arguments)


def run_arguments(spec):
    return ["run", spec, "--out", spec.parent / "out", "--no-report", "--plugin", FAULTY]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.02)
    return value


class Family:
    """Starts processes, and finds all their descendants by a mark in the environment, orphans too."""

    def __init__(self):
        self.mark = uuid.uuid4().hex
        self.env = os.environ | {"VUZA_TEST_FAMILY": self.mark}

    def start(self, *command, **options):
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True} | options
        return subprocess.Popen(list(map(str, command)), env=self.env, start_new_session=True, **options)

    def alive(self):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("VUZA_TEST_FAMILY") == self.mark:
                    found.append(process)
        return found


_TELL_KERNELS = """
import sys, vuza.jit.dispatch as dispatch
load = dispatch.entry_for
def told(kernel, arguments, on_miss):
    print(kernel.__module__, kernel.__name__, dispatch.signature_of(arguments))
    return load(kernel, arguments, on_miss)
dispatch.entry_for = told
import vuza.kernels
exec(sys.argv[1])
"""


def kernels_loaded_by(code):
    """The module, name and signature of each kernel that this code loads or compiles in a fresh process."""
    return set(subprocess.check_output([sys.executable, "-c", _TELL_KERNELS, code], text=True).splitlines())


def compiled(folder, name, source):
    """Compile a C program into the folder, and return its path."""
    (folder / f"{name}.c").write_text(source)
    subprocess.run(["cc", "-O1", "-o", name, f"{name}.c"], cwd=folder, check=True)
    return folder / name


def needs(program):
    """Skips a test where this free program is missing. In CI the test runs and fails, as .ci/run must install it."""
    return pytest.mark.skipif(not shutil.which(program) and not os.environ.get("CI"), reason=f"needs {program}")


needs_valgrind = needs("valgrind")

"""What several test files need: running a method, and running the command."""

import csv
import json
import subprocess
import sys

import pytest

from vuza.method import Log
from vuza.methods import create
from vuza.rhythm import Rhythm

VUZA = [sys.executable, "-m", "harness"]


class KeptLog(Log):
    def __init__(self):
        self.facts, self.solves = {}, []

    def record(self, **facts):
        self.facts |= facts

    def iteration(self, iteration):
        self.solves.append(iteration)


def usable(name, **options):
    """The method. Only Gurobi may be missing, as its free licence expires."""
    method = create(name, **options)
    if name == "csa-gurobi" and (problem := method.availability().problem):
        pytest.skip(problem)
    return method


def listed(method, n, a, up_to="translation", log=None):
    """The normal forms in the order in which the method gives them."""
    return [tuple(row) for block in method.classes(Rhythm(n, a), up_to, log or Log()) for row in block.tolist()]


def vuza(*arguments, **options):
    return subprocess.run([*VUZA, *map(str, arguments)], capture_output=True, text=True, timeout=170, **options)


def write_spec(folder, **spec):
    """JSON is YAML."""
    path = folder / "spec.yaml"
    path.write_text(json.dumps(spec, indent=1, ensure_ascii=False))
    return path


def rows(folder, name="runs.csv"):
    with open(folder / name, newline="") as file:
        return list(csv.DictReader(file))

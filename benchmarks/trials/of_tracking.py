"""A trial of `regress`, `history` and `bisect` by each measure, on a machine whose cores are all busy.

Each try makes a new repository, and runs the real commands with their default settings. More tries run at a time than
there are cores, so each is the load of the others.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import ceil
from pathlib import Path
from statistics import median
from typing import Any

import psutil

from benchmarks.common import VUZA, record
from benchmarks.trials.planted import COMMITS, FUNCTIONS, Work, kernel_history, solver_history
from harness.formats.cells import figure
from harness.formats.table import Table

_TRIES = 20
_IN_C, _IN_PYTHON = Work(steps=2_000_000), Work(steps=20_000)
_TIMED = Work(steps=200_000)


@dataclass(frozen=True)
class Case:
    measure: str
    change: str
    language: str
    commands: tuple[str, ...]
    before: Work = _IN_PYTHON
    after: Work = _IN_PYTHON
    tries: int = _TRIES

    @property
    def is_planted(self) -> bool:
        return self.change != "none"


_CASES = [
    Case("instructions", "a kernel of split", "vuza", ("history",), tries=1),
    Case("instructions", "2%", "C", ("history",), _IN_C, replace(_IN_C, more_steps=122_000)),
    Case("instructions", "2%", "Python", ("bisect",), _IN_PYTHON, replace(_IN_PYTHON, more_steps=1_800)),
    Case("instructions", "none", "C", ("history",), _IN_C, _IN_C, _TRIES // 2),
    Case("instructions", "none", "Python", ("history",), _IN_PYTHON, _IN_PYTHON, _TRIES // 2),
    Case("time", "×1.6", "Python", ("regress", "history"), _TIMED, replace(_TIMED, more_steps=390_000)),
    Case("time", "none", "Python", ("regress", "history"), _TIMED, _TIMED),
    Case("memory", "×2", "Python", ("regress",), Work(1, megabytes=50), Work(1, megabytes=130), _TRIES // 2),
    Case("memory", "×2", "C", ("regress",), Work(1, megabytes=50), Work(1, megabytes=102), _TRIES // 2),
]


@dataclass(frozen=True)
class Result:
    """Of one command in one try."""

    outcome: str
    names_the_function: bool
    ratio: float | None
    seconds: float


def scaled(tries: int) -> int:
    """The variable TRIAL_PART shortens a trial: 0.25 makes a quarter of the tries."""
    return ceil(tries * float(os.environ.get("TRIAL_PART", 1)))


def one_try(case: Case, number: int) -> dict[str, Result]:
    chance = random.Random(f"{case}{number}")
    planted, function = chance.randrange(1, COMMITS), "hoard" if case.measure == "memory" else chance.choice(FUNCTIONS)
    with tempfile.TemporaryDirectory() as scratch:
        (repo := Path(scratch, "repo")).mkdir()
        if case.language == "vuza":
            function, hashes = kernel_history(repo, planted)
            flags = ["--spec", "table2", "--only", "r13-A", "--method", "split"]
        else:
            after = replace(case.after, slowed=function)
            plugin, hashes = solver_history(repo, case.language, case.before, after, planted)
            flags = ["--only", "r01-A", "--plugin", plugin]
        flags += ["--repo", str(repo), "--measure", case.measure, "--json"]
        expected = [hashes[planted]] * case.is_planted
        results = {name: _run(name, flags, hashes, expected, function, Path(scratch)) for name in case.commands}
    print(case.measure, case.change, case.language, number, results, flush=True)
    return results


def _run(command: str, flags: list[str], hashes: list[str], expected: list[str], function: str, cwd: Path) -> Result:
    commits = {"regress": [hashes[0]], "history": [f"{hashes[0]}..HEAD"], "bisect": [hashes[0], "HEAD"]}[command]
    start, own_cache = time.perf_counter(), os.environ | {"XDG_CACHE_HOME": str(cwd / "cache")}
    done = subprocess.run([*VUZA, command, *commits, *flags], cwd=cwd, env=own_cache, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if not done.stdout:
        raise RuntimeError(f"vuza {command} failed: {done.stderr}")
    found = json.loads(done.stdout)
    finding: dict[str, Any]
    if command == "history":
        named, finding = [step["commit"] for step in found["steps"]], next(iter(found["steps"]), {})
        ratio = finding.get("ratio")
    else:
        finding, ratio = found, found["rows"][0]["figures"]["ratio"] if found["rows"] else None
        if command == "bisect":
            named = [found["culprit"]] if found["culprit"] else []
        else:
            named = (expected or ["the working tree"]) if found["regressions"] else []
    outcome = "false" if set(named) - set(expected) else "missed" if named != expected else "right"
    if outcome == "right" and not expected and found["undecided"]:
        outcome = "open"
    blamed = [entry["function"].split()[0] for entry in finding.get("where", [])[:1]]
    return Result(outcome, outcome == "right" and blamed == [function], ratio, seconds)


@contextmanager
def no_core_idle() -> Iterator[None]:
    """Loops of the lowest priority take whatever the tries leave."""
    spin = [sys.executable, "-c", "import os\nos.nice(19)\nparent = os.getppid()\nwhile os.getppid() == parent: pass"]
    loops = [subprocess.Popen(spin) for _ in range(os.cpu_count() or 1)]
    try:
        yield
    finally:
        for loop in loops:
            loop.kill()
            loop.wait()


def _row(case: Case, command: str, results: list[Result]) -> list[str]:
    outcomes, ratios = Counter(one.outcome for one in results), [one.ratio for one in results if one.ratio]
    return [
        *(case.measure, case.change, case.language, command, str(len(results))),
        f"{median(ratios):.3f}" if ratios and case.is_planted else "",
        str(outcomes["right"]),
        str(sum(one.names_the_function for one in results)) if case.is_planted else "",
        *(str(outcomes[outcome]) for outcome in ("missed", "open", "false")),
        figure(median(one.seconds for one in results)),
    ]


def main() -> None:
    at_a_time = (os.cpu_count() or 1) + 1
    tries = sorted(
        ((case, n) for case in _CASES for n in range(scaled(case.tries))), key=lambda one: one[1] / one[0].tries
    )
    psutil.cpu_times_percent()
    with no_core_idle(), ThreadPoolExecutor(at_a_time) as pool:
        results = list(pool.map(lambda one: one_try(*one), tries))
        load = psutil.cpu_times_percent()
    rows = [
        _row(case, command, [result[command] for (own, _), result in zip(tries, results, strict=True) if own is case])
        for case in _CASES
        for command in case.commands
    ]
    header = ["measure", "planted", "in", "command", "tries", "measured ratio", "right", "and its function first"]
    header += ["missed", "cannot tell", "false alarm", "median time (s)"]
    notes = [
        f"Each try has {COMMITS} commits, of which a random one makes a random function of three do more work, or one "
        "function hold more memory. A try is right if it names that commit and no other, or says that nothing is "
        "worse where nothing was planted. The settings are the defaults.",
        f"{at_a_time} tries ran at a time on {os.cpu_count()} cores. The cores were idle for {load.idle:.0f}% of the "
        f"time, and spent {load.nice:.0f}% in loops that filled the gaps.",
    ]
    record("trial_of_tracking", Table("A trial of regress, history and bisect on a busy machine", header, rows, notes))


if __name__ == "__main__":
    main()

"""A trial of `history` and `bisect`: do they trace a slowdown to its commit, and stay quiet without one?

Each try makes a new repository with a plug-in, whose helper module is slowed from a random commit on. The slowdown is
real work: Fill-Out runs its search more often. Both functions then run with their default settings.
"""

import csv
import random
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

import harness
from benchmarks.common import record
from harness.analysis.checked_runs import figure
from harness.formats.table import Table

_COMMITS, _TRIES = 16, 20
_INSTANCE = "r01-A"
_SEARCHES_AT_FIRST = 10
_SEARCHES = {"twofold": 22, "unchanged": 10, "1.3-fold": 14}
"""The first search of a process takes about three times as long as the others. The table has the measured ratios."""

_PLUGIN = """
import dataclasses
import helper
import vuza
from vuza.methods.fillout import FillOut

@dataclasses.dataclass(frozen=True)
class Subject(FillOut):
    def classes(self, rhythm, up_to, log):
        for _ in range(helper.SEARCHES - 1):
            list(super().classes(rhythm, up_to, log))
        return super().classes(rhythm, up_to, log)

vuza.register("subject", Subject)
"""


def planted_repository(folder: Path, searches: int, planted: int) -> list[str]:
    """Make a repository with a planted slowdown, and return the hashes of its commits.

    Every commit changes the helper, so that no two have the same code.
    """

    def git(*arguments: str) -> str:
        settings = ["-c", "user.name=trial", "-c", "user.email=trial@example.invalid", "-c", "commit.gpgsign=false"]
        return subprocess.run(
            ["git", *settings, *arguments], cwd=folder, check=True, capture_output=True
        ).stdout.decode()

    git("init")
    (folder / "subject.py").write_text(_PLUGIN)
    for number in range(_COMMITS):
        own = searches if number >= planted else _SEARCHES_AT_FIRST
        (folder / "helper.py").write_text(f"SEARCHES = {own}\nVERSION = {number}\n")
        git("add", "--all")
        git("commit", "-m", f"Version {number}")
    return git("rev-list", "--reverse", "HEAD").split()


def one_try(searches: int, planted: int) -> tuple[float, dict[str, tuple[str, float]]]:
    """The measured ratio of the later commits to the earlier; for `history` and `bisect`, the outcome and seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        hashes = planted_repository(repo := Path(scratch), searches, planted)
        expected = [] if searches == _SEARCHES_AT_FIRST else [hashes[planted]]
        start = time.perf_counter()
        found = harness.history(f"{hashes[0]}..", repo=repo, plugins="subject.py", only=_INSTANCE, out=repo / "out")
        middle = time.perf_counter()
        culprit = harness.bisect(hashes[0], "HEAD", repo=repo, plugins="subject.py", only=_INSTANCE).culprit
        with (found.path / "history.csv").open() as file:
            times = [float(row["least_s"]) for row in csv.DictReader(file)]
        return median(times[planted:]) / median(times[:planted]), {
            "history": (_outcome([step.commit for step in found.steps], expected), middle - start),
            "bisect": (_outcome([culprit] if culprit else [], expected), time.perf_counter() - middle),
        }


def _outcome(named: list[str], expected: list[str]) -> str:
    return "right" if named == expected else "false" if set(named) - set(expected) else "missed"


def main() -> None:
    places, rows = random.Random(0), []
    for change, searches in _SEARCHES.items():
        tries = []
        for number in range(1, _TRIES + 1):
            tries.append(one_try(searches, planted=places.randrange(1, _COMMITS)))
            print(change, number, tries[-1], flush=True)
        for command in ("history", "bisect"):
            outcomes, seconds = zip(*(one[command] for _, one in tries), strict=True)
            counts = [str(Counter(outcomes)[outcome]) for outcome in ("right", "missed", "false")]
            ratio = figure(median(ratio for ratio, _ in tries))
            rows.append([change, ratio, command, str(_TRIES), *counts, figure(median(seconds))])
    header = [
        "change",
        "measured ratio",
        "command",
        "tries",
        "right",
        "missed",
        "blames another commit",
        "median time (s)",
    ]
    note = (
        f"Each try has {_COMMITS} commits and the default settings. Fill-Out runs the search {_INSTANCE} of Table 2 "
        f"{_SEARCHES_AT_FIRST} times, and from a random commit on more often. A try is right if it names that commit "
        "and no other, or none where nothing changed."
    )
    record("trial_of_history", Table("A trial of vuza history and vuza bisect", header, rows, [note]))


if __name__ == "__main__":
    main()

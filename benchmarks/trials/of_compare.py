"""A trial of `compare`, `regress` and `history` on a spec of real size, on a machine whose cores are all busy.

The folders are measured one by one with the real command, and each is compared with every other. That is harder on
`compare` than alternating is on `regress`.
"""

import json
import os
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import permutations, product
from pathlib import Path
from typing import Any

from benchmarks.common import VUZA, record, vuza
from benchmarks.trials.of_tracking import no_core_idle, scaled
from benchmarks.trials.planted import commit_versions
from harness.analysis.thresholds import Thresholds
from harness.formats.table import Table
from harness.store.folder import Stored, read_folder
from harness.tracking.compare import compare

_SEARCHES, _REPEAT = 116, 7
_UNCHANGED_FOLDERS, _SLOWED_FOLDERS, _DUELS = 36, 12, 12
_RHYTHM = (0, 8, 16, 18, 26, 34)

_PLUGIN = """
import dataclasses
import vuza
from vuza.methods.fillout import FillOut

VERSION = {version}

@dataclasses.dataclass(frozen=True)
class Subject(FillOut):
    def classes(self, rhythm, up_to, log):
        for _ in range(3 if tuple(rhythm.onsets) == {slowed} else 0):
            list(super().classes(rhythm, up_to, log))
        return super().classes(rhythm, up_to, log)

vuza.register("subject", Subject)
"""


def _rhythms() -> list[tuple[int, ...]]:
    images = {tuple(sorted((unit * a + shift) % 72 for a in _RHYTHM)) for unit in (1, 5) for shift in range(72)}
    return sorted(images)[:_SEARCHES]


def _plugin(version: int, slowed: int | None) -> str:
    return _PLUGIN.format(version=version, slowed=None if slowed is None else _rhythms()[slowed])


def _measured(scratch: Path, number: int, slowed: int | None) -> Stored:
    plugin, out = scratch / f"plugin{number}" / "subject.py", scratch / f"folder{number}"
    plugin.parent.mkdir()
    plugin.write_text(_plugin(number, slowed))
    vuza("run", scratch / "spec.yaml", "--plugin", plugin, "--out", out, "--no-report")
    return read_folder(out)


def _outcome(regressions: list[str], blocking: list[str], slowed: int | None) -> str:
    convicted = {text.partition(",")[0] for text in regressions}
    if convicted - {f"i{slowed}"}:
        return "false alarm"
    return "convicted" if convicted else "cannot tell" if blocking else "passed"


def _compared(base: Stored, new: Stored, slowed: int | None) -> tuple[str, str]:
    """The outcome, and as a control the one that the same runs would have with the level for each search by itself."""
    found = compare(base, new, Thresholds())
    alone = [one.sentence for one in found.judged if one.verdict.is_regression or one.verdict.kind == "by chance"]
    return _outcome(found.regressions, found.blocking, slowed), _outcome(alone, found.blocking, slowed)


def _tracked(scratch: Path, number: int, command: list[str], versions: list[int | None]) -> Any:
    """What the command finds in a new repository, of whose commits each slows one search or none."""
    (repo := scratch / f"repo{number}").mkdir()
    commit_versions(repo, "subject.py", *(_plugin(version, slowed) for version, slowed in enumerate(versions)))
    flags = ["--repo", repo, "--plugin", "subject.py", "--spec", scratch / "spec.yaml", "--out", repo / "out", "--json"]
    own_cache = os.environ | {"XDG_CACHE_HOME": str(scratch / "cache")}
    return json.loads(subprocess.run([*VUZA, *command, *map(str, flags)], env=own_cache, stdout=subprocess.PIPE).stdout)


def _duel(scratch: Path, number: int, slowed: int | None) -> str:
    found = _tracked(scratch, number, ["regress", "HEAD~1"], [None, slowed])
    return _outcome(found["regressions"], found["blocking"], slowed)


def _history(scratch: Path, number: int, slowed: int | None) -> str:
    """Any step but the planted rise at the last commit is a false alarm, also a fall."""
    found = _tracked(scratch, number, ["history", "HEAD~2..HEAD"], [None, None, slowed])
    last_rise = found["commits"][-1], "slower"
    named = [one["instance"] if (one["commit"], one["kind"]) == last_rise else "another" for one in found["steps"]]
    return _outcome(named, found["blocking"], slowed)


@contextmanager
def _busy_machine() -> Iterator[tuple[Path, ThreadPoolExecutor]]:
    """A folder with the spec, and more threads for commands than there are cores."""
    instances = [{"id": f"i{k}", "n": 72, "rhythm": rhythm} for k, rhythm in enumerate(_rhythms())]
    with tempfile.TemporaryDirectory() as name, no_core_idle(), ThreadPoolExecutor((os.cpu_count() or 1) + 1) as pool:
        Path(name, "spec.yaml").write_text(
            json.dumps({"methods": "subject", "repeat": _REPEAT, "instances": instances})
        )
        yield Path(name), pool


def _record(name: str, cases: Mapping[tuple[str, str], Sequence[str]], notes: list[str]) -> None:
    kinds = ["convicted", "false alarm", "cannot tell", "passed"]
    rows = [[*case, str(len(own)), *(str(Counter(own)[kind]) for kind in kinds)] for case, own in cases.items()]
    record(
        name, Table(f"A trial on a spec of {_SEARCHES} searches", ["command", "planted", "tries", *kinds], rows, notes)
    )


def try_histories() -> None:
    planted = [None, _SEARCHES // 2] * scaled(_DUELS // 2)
    with _busy_machine() as (scratch, pool):
        outcomes = list(pool.map(lambda one: _history(scratch, *one), enumerate(planted)))
    note = "The spec is that of the trial of `compare`. Each try has three commits, default settings, and no core idle."
    _record(
        "trial_of_history", {("history", "none"): outcomes[::2], ("history", "one search ×4"): outcomes[1::2]}, [note]
    )


def try_comparisons() -> None:
    slowed = [k * _SEARCHES // scaled(_SLOWED_FOLDERS) for k in range(scaled(_SLOWED_FOLDERS))]
    unchanged, duels = [None] * max(2, scaled(_UNCHANGED_FOLDERS)), [None, _SEARCHES // 2] * scaled(_DUELS // 2)
    with _busy_machine() as (scratch, pool):
        in_duels = pool.map(lambda one: _duel(scratch, *one), enumerate(duels))
        folders = list(pool.map(lambda one: _measured(scratch, *one), enumerate([*unchanged, *slowed])))
        by_duel = list(zip(duels, in_duels, strict=True))
    plain, planted = folders[: len(unchanged)], zip(folders[len(unchanged) :], slowed, strict=True)
    pairs = [(base, new, None) for base, new in permutations(plain, 2)]
    tries = pairs + [(base, *new) for base, new in product(plain, planted)]
    with ProcessPoolExecutor() as processes:
        outcomes, controls = zip(*processes.map(_compared, *zip(*tries, strict=True), chunksize=20), strict=True)
    cases = {
        ("compare", "none"): outcomes[: len(pairs)],
        ("compare", "one search ×4"): outcomes[len(pairs) :],
        ("regress", "none"): [outcome for place, outcome in by_duel if place is None],
        ("regress", "one search ×4"): [outcome for place, outcome in by_duel if place is not None],
        ("control: each search at 0.01", "none"): controls[: len(pairs)],
    }
    notes = [
        f"Fill-Out on {_SEARCHES} affine images of one rhythm of Z_72, {_REPEAT} repeats a side, default thresholds, "
        'and no core idle. The slowdown is real: one search is done four times. "cannot tell" is the exit code 2.',
        f"The tries of `compare` are the ordered pairs of {len(unchanged)} unchanged folders, and each of those "
        f"against {len(slowed)} slowed ones. So they are not independent.",
    ]
    _record("trial_of_compare", cases, notes)

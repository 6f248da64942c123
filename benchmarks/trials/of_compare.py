"""A trial of `vuza compare`: does it catch a twofold slowdown, and stay quiet without one?

Each try measures a fresh base and then a fresh new folder with the real commands, one after the other.
That is harder on `compare` than `make regress`, which alternates.
"""

import json
import tempfile
from pathlib import Path

import harness
from benchmarks.common import record, vuza
from harness.analysis.checked_runs import figure
from harness.formats.table import Table
from harness.spec.load import load_spec

_REPEAT = 10
_INSTANCES = ["r01-A", "r03-A", "r05-A", "r12-A"]
_TRIES = {"twofold": 10, "unchanged": 20}

_PLUGIN = """
import dataclasses
import vuza
from vuza.methods.fillout import FillOut

@dataclasses.dataclass(frozen=True)
class Subject(FillOut):
    def classes(self, rhythm, up_to, log):
        for _ in range({extra}):
            list(super().classes(rhythm, up_to, log))
        return super().classes(rhythm, up_to, log)

vuza.register("subject", Subject)
"""


def one_try(folder: Path, number: int, change: str) -> list[str]:
    for side in ("base", "new"):
        plugin = folder / "subject.py"
        plugin.write_text(_PLUGIN.format(extra=int(side == "new" and change == "twofold")))
        vuza("run", folder / "spec.yaml", "--plugin", plugin, "--out", folder / side, "--fresh", "--no-report")
    code = vuza("compare", folder / "base", folder / "new", check=False)
    result = harness.compare(folder / "base", folder / "new")
    ratios = [float(row[result.table.header.index("ratio")]) for row in result.table.rows]
    flagged = f"{len(result.regressions)} of {len(ratios)}"
    return [change, str(number), str(code), flagged, f"{figure(min(ratios))}–{figure(max(ratios))}"]


def main() -> None:
    table2 = load_spec("table2")
    instances = [table2.by_id[name].model_dump(include={"id", "n", "rhythm"}) for name in _INSTANCES]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "spec.yaml").write_text(json.dumps({"methods": "subject", "repeat": _REPEAT, "instances": instances}))
        rows = [one_try(folder, number + 1, change) for change, tries in _TRIES.items() for number in range(tries)]
    alarms = {change: sum(row[0] == change and row[2] == "1" for row in rows) for change in _TRIES}
    notes = [
        "Exit code 1: " + "; ".join(f"{alarms[change]} of {tries} {change}" for change, tries in _TRIES.items()) + ".",
        f"Fill-Out on {len(_INSTANCES)} searches of Table 2, {_REPEAT} repeats a side, default thresholds. "
        "The slowdown is real: the search is done twice.",
    ]
    record(
        "trial_of_compare",
        Table("A trial of vuza compare", ["change", "try", "exit code", "flagged", "ratios"], rows, notes),
    )


if __name__ == "__main__":
    main()

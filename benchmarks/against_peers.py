"""`split` against outside solvers: the record's model on its 19 instances, and the others on hard tiles too.

python -m benchmarks.against_peers [FOLDER [PART ...]]
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.common import VUZA
from benchmarks.repeats import run_with_repeats
from harness.spec.load import load_spec

_TIMEOUT = 60
_STANDARD = ["11", "15", "22", "31", "33"]
_HINTED = {"name": "ganak", "label": "ganak-hints", "hints": True}
_HERE = Path(__file__).parent
_PARTS: dict[str, tuple[str, list[Any], Path]] = {
    "count": ("count", ["ganak", _HINTED], _HERE / "peers.py"),
    "enumerate": ("enumerate", ["fillout-jit", "xcover"], _HERE / "peers.py"),
}
"""The task, the rivals and their plug-in."""


def spec_for(part: str) -> dict[str, Any]:
    task, rivals, _ = _PARTS[part]
    hard, standard = load_spec("hard"), load_spec("standard")
    instances = [standard.by_id[name] for name in _STANDARD] + [
        i for i in hard.instances if (i.task or hard.task) == task
    ]
    return {
        "name": f"peers-{part}",
        "task": task,
        "up_to": "translation",
        "timeout": _TIMEOUT,
        "memory": "8GB",
        "methods": ["split", *rivals],
        "instances": [
            instance.model_dump(include={"id", "n", "rhythm", "expect"}, exclude_defaults=True)
            for instance in instances
        ],
        "tables": ["summary", {"kind": "speedup", "method": "split"}],
        "plots": ["cactus"],
    }


def spec_of_the_record() -> dict[str, Any]:
    """The instances that Derval and Lecoutre tabulate, with a limit that their slowest would meet."""
    instances = [one for one in load_spec("standard").instances if one.published]
    return {
        "name": "peers-m4",
        "description": "split beside our rebuild of m4, the best model of Derval and Lecoutre (AAAI 2026), on ACE.",
        "up_to": "translation",
        "timeout": "1h",
        "memory": "10GB",
        "methods": ["split", "split-command", "m4"],
        "instances": [one.model_dump(exclude_defaults=True) for one in instances],
        "tables": [
            {"kind": "versus", "name": "commands", "method": "split-command", "against": "m4"},
            {"kind": "versus", "name": "search-alone", "method": "split", "against": "m4"},
            "summary",
        ],
        "plots": ["scaling"],
    }


def main() -> int:
    folder, parts = Path(sys.argv[1] if sys.argv[1:] else "results"), sys.argv[2:] or [*_PARTS, "m4"]
    if "m4" in parts and not shutil.which("java"):
        print("m4 is left out, as ACE needs Java", file=sys.stderr)
        parts.remove("m4")
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # for the two programs
    codes = [0]
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts:
            spec, out = Path(scratch, "spec.yaml"), folder / f"peers-{part}"
            spec.write_text(json.dumps(spec_of_the_record() if part == "m4" else spec_for(part)))
            if part == "m4":  # it is too long to repeat
                flags = [f"--plugin={os.path.relpath(_HERE / name)}" for name in ("split-command.yaml", "ace/m4.yaml")]
                codes.append(subprocess.run([*VUZA, "run", str(spec), "--out", str(out), *flags]).returncode)
            else:
                codes.append(run_with_repeats(str(spec), out, "--plugin", os.path.relpath(_PARTS[part][2])))
    return max(codes)


if __name__ == "__main__":
    sys.exit(main())

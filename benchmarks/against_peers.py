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

_STANDARD = ["11", "15", "22", "31", "33"]
_HINTED = {"name": "ganak", "label": "ganak-hints", "hints": True}
_HERE = Path(__file__).parent
_RIVALS: dict[str, list[Any]] = {"count": ["ganak", _HINTED], "enumerate": ["fillout-jit", "xcover"]}
_TIMEOUTS = {"count": 60, "enumerate": 150}
_PLUGINS = {"count": ["peers.py"], "enumerate": ["peers.py"], "m4": ["split-command.yaml", "ace/m4.yaml"]}


def spec_for(task: str) -> dict[str, Any]:
    hard, standard = load_spec("hard"), load_spec("standard")
    instances = [standard.by_id[name] for name in _STANDARD] + [
        i for i in hard.instances if (i.task or hard.task) == task
    ]
    return {
        "name": f"peers-{task}",
        "task": task,
        "up_to": "translation",
        "timeout": _TIMEOUTS[task],
        "memory": "8GB",
        "methods": ["split", *_RIVALS[task]],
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
    folder, parts = Path(sys.argv[1] if sys.argv[1:] else "results"), sys.argv[2:] or list(_PLUGINS)
    if "m4" in parts and not shutil.which("java"):
        print("m4 is left out, as ACE needs Java", file=sys.stderr)
        parts.remove("m4")
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # for the two programs
    codes = [0]
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts:
            spec, out = Path(scratch, "spec.yaml"), folder / f"peers-{part}"
            spec.write_text(json.dumps(spec_of_the_record() if part == "m4" else spec_for(part)))
            flags = [f"--plugin={os.path.relpath(_HERE / name)}" for name in _PLUGINS[part]]
            if part == "count":
                codes.append(run_with_repeats(str(spec), out, *flags))
            else:  # these are too long to repeat
                codes.append(subprocess.run([*VUZA, "run", str(spec), "--out", str(out), *flags]).returncode)
    return max(codes)


if __name__ == "__main__":
    sys.exit(main())

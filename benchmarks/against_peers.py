"""`split` against outside solvers, on the hard instances and a cut of the standard ones.

python -m benchmarks.against_peers [FOLDER [PART ...]]
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.repeats import run_with_repeats
from harness.spec.load import load_spec

_TIMEOUT = 60
_STANDARD = ["11", "15", "22", "31", "33"]
_HINTED = {"name": "ganak", "label": "ganak-hints", "hints": True}
_HERE = Path(__file__).parent
_PARTS: dict[str, tuple[str, list[Any], Path]] = {
    "count": ("count", ["ganak", _HINTED], _HERE / "peers.py"),
    "enumerate": ("enumerate", ["fillout-jit", "xcover"], _HERE / "peers.py"),
    "ace": ("enumerate", ["ace"], _HERE / "ace/solver.yaml"),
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


def main() -> int:
    folder, parts = Path(sys.argv[1] if sys.argv[1:] else "results"), sys.argv[2:] or list(_PARTS)
    if "ace" in parts and not shutil.which("java"):
        print("ACE is left out, as Java is not installed", file=sys.stderr)
        parts.remove("ace")
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # for the build of ACE
    codes = [0]
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts:
            spec = Path(scratch, "spec.yaml")
            spec.write_text(json.dumps(spec_for(part)))
            codes.append(run_with_repeats(str(spec), folder / f"peers-{part}", "--plugin", str(_PARTS[part][2])))
    return max(codes)


if __name__ == "__main__":
    sys.exit(main())

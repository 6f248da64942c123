"""`split` against outside solvers, on the hard instances and a cut of the standard ones.

python -m benchmarks.against_peers [FOLDER]
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.repeats import run_with_repeats
from harness.spec.load import load_spec

_TIMEOUT = 60
_STANDARD = ["11", "15", "22", "31", "33"]
_HINTED = {"name": "ganak", "label": "ganak-hints", "hints": True}
_RIVALS: dict[str, list[Any]] = {"count": ["ganak", _HINTED], "enumerate": ["fillout-jit", "xcover"]}


def spec_for(task: str) -> dict[str, Any]:
    hard, standard = load_spec("hard"), load_spec("standard")
    instances = [standard.by_id[name] for name in _STANDARD] + [
        i for i in hard.instances if (i.task or hard.task) == task
    ]
    return {
        "name": f"peers-{task}",
        "task": task,
        "up_to": "translation",
        "timeout": _TIMEOUT,
        "memory": "8GB",
        "methods": ["split", *_RIVALS[task]],
        "instances": [
            instance.model_dump(include={"id", "n", "rhythm", "expect"}, exclude_defaults=True)
            for instance in instances
        ],
        "tables": ["summary", {"kind": "speedup", "method": "split"}],
        "plots": ["cactus"],
    }


def main() -> int:
    folder, plugin = Path(sys.argv[1] if sys.argv[1:] else "results"), Path(__file__).with_name("peers.py")
    codes = []
    with tempfile.TemporaryDirectory() as scratch:
        for task in _RIVALS:
            spec = Path(scratch, "spec.yaml")
            spec.write_text(json.dumps(spec_for(task)))
            codes.append(run_with_repeats(str(spec), folder / f"peers-{task}", "--plugin", str(plugin)))
    return max(codes)


if __name__ == "__main__":
    sys.exit(main())

"""Running a spec, and then twice more the runs that finished. To repeat a timeout would cost much and tell little.

python -m benchmarks.repeats SPEC FOLDER [FLAG ...]
"""

import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from benchmarks.common import VUZA
from harness.store.folder import read_folder

_REPEATS = 3
_A_RUN_FAILED = 1


def run_with_repeats(spec: str, folder: Path, *flags: str) -> int:
    """Run the spec, repeat what finished, and return the exit code of `vuza run`.

    A run that fails costs the others neither their repeats nor the report.
    """
    command = [*VUZA, "run", spec, "--out", str(folder), *flags]

    def quietly(*selection: str) -> int:
        return subprocess.run([*command, *selection, "--no-report"], stdout=subprocess.DEVNULL).returncode

    codes = [quietly()]
    if codes[0] not in (0, _A_RUN_FAILED):
        return codes[0]
    finished = defaultdict(list)
    for run in read_folder(folder).runs:
        if run.repeat == 1 and run.status == "ok":
            finished[run.method].append(run.instance)
    for repeat in range(2, _REPEATS + 1):
        for method, instances in finished.items():
            codes.append(quietly("--method", method, "--only", ",".join(instances), "--repeat", str(repeat)))
    codes.append(subprocess.run(command).returncode)  # it retries errors, stores the whole spec again and reports
    return next(filter(None, codes), 0)


if __name__ == "__main__":
    sys.exit(run_with_repeats(sys.argv[1], Path(sys.argv[2]), *sys.argv[3:]))

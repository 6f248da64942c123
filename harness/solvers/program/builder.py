"""The process that runs one command of a build, and ends all of it when its standard input closes.

That happens however the harness ends. This module loads little, as it is started for each command.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import nullcontext
from typing import IO

from harness.solvers.checkout import Checkout
from harness.solvers.process_tree import adopt_orphans, end_descendants, signal_descendants
from harness.solvers.tracing import traced


def build(command: str, folder: str, checkout: Checkout | None, trace: IO[bytes]) -> int:
    """A commit's build is traced, and leaves no daemon behind, as that would serve the next commit too."""
    adopt_orphans()
    if checkout:
        checkout.enter()
    with traced(trace) if checkout else nullcontext():
        process = subprocess.Popen(command, shell=True, cwd=folder, stdin=subprocess.DEVNULL)
        threading.Thread(target=_end_on_hangup, daemon=True).start()
        code = process.wait()
    if checkout:
        end_descendants()
    return code if code >= 0 else 128 - code


def _end_on_hangup() -> None:
    os.read(0, 1)
    for _ in range(3):  # a process may fork as it is killed
        signal_descendants(signal.SIGKILL)
    os.killpg(0, signal.SIGKILL)


def main() -> None:
    command, folder, checkout = pickle.load(sys.stdin.buffer)
    with open(int(sys.argv[1]), "wb") as trace:
        os._exit(build(command, folder, checkout, trace))

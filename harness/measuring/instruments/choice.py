"""The watcher that an instrument needs for a kind of solver."""

import os
from pathlib import Path

from harness.measuring.instruments import valgrind
from harness.measuring.instruments.python_profiles import AllocationTracer, BytecodeCounter, Sampler
from harness.measuring.instruments.watchers import Counter, Watcher, Wrapper
from harness.measuring.job import Instrument

_FOR_PYTHON: dict[str, type[Watcher]] = {"time": Sampler, "bytecodes": BytecodeCounter, "memory": AllocationTracer}


def watcher_for(instrument: Instrument | None, is_program: bool) -> Watcher:
    if instrument in (None, "rehearsal"):
        return Watcher()
    folder = Path(os.environ[valgrind.FOLDER_VARIABLE])
    if is_program:
        return Wrapper(valgrind.massif(folder) if instrument == "memory" else valgrind.callgrind(folder))
    return Counter(folder) if instrument == "instructions" else _FOR_PYTHON[str(instrument)]()

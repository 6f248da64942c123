"""What is done around the timed region of a run. This executes in the run's own process."""

import gc
import json
import signal
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path

from harness.measuring.instruments import valgrind
from harness.measuring.instruments.names import kernels_by_address
from harness.measuring.instruments.valgrind import Request, sender
from harness.measuring.instruments.valgrind_files import KERNELS_FILE
from harness.solvers.interface import Profile
from harness.solvers.process_tree import descendants, signal_descendants
from vuza.errors import UnavailableError

_SECONDS_TO_WRITE_COUNTS = 30


class Watcher:
    """The watcher of a plain run, which does nothing."""

    wrapper: Sequence[str] = ()
    """The words before the command of a program."""

    def watching(self) -> AbstractContextManager[None]:
        return nullcontext()

    def looking_away(self) -> AbstractContextManager[None]:
        """Around work of the harness within the timed region."""
        return nullcontext()

    def profile(self) -> Profile | None:
        """None unless the profile is taken in this process. Valgrind's are read from its files."""
        return None


class Wrapper(Watcher):
    def __init__(self, words: Sequence[str]) -> None:
        self.wrapper = words


class Counter(Watcher):
    """Has Callgrind, under which this process runs, count the timed region."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._start, self._toggle = sender(Request.START), sender(Request.TOGGLE_COLLECTING)

    @contextmanager
    def watching(self) -> Iterator[None]:
        if _living_descendants():
            raise UnavailableError("it keeps a process that was started before the clock, which Valgrind cannot count")
        for file in self._folder.iterdir():  # of the processes that the warm-up has started
            file.unlink()
        (self._folder / valgrind.AWAKE).touch()
        gc.collect()  # so that collections fall at the same places in each run
        self._start()
        try:
            yield
        finally:
            self._toggle()
            sender(Request.DUMP)()
            sender(Request.STOP)()
        (self._folder / KERNELS_FILE).write_text(json.dumps(list(kernels_by_address().items())))
        _let_children_write_their_counts()

    @contextmanager
    def looking_away(self) -> Iterator[None]:
        self._toggle()
        try:
            yield
        finally:
            self._toggle()


def _let_children_write_their_counts() -> None:
    """Valgrind writes a count as the process ends, which it cannot do after SIGKILL."""
    signal_descendants(signal.SIGTERM)
    deadline = time.monotonic() + _SECONDS_TO_WRITE_COUNTS
    while _living_descendants():
        if time.monotonic() > deadline:
            raise UnavailableError("a process that it started does not end, so Valgrind cannot write its count")
        time.sleep(0.01)


def _living_descendants() -> list[int]:
    living = []
    for pid in descendants():
        with suppress(OSError):
            if Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z":
                living.append(pid)
    return living

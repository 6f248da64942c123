"""Our end of a server, which may run under Valgrind or start programs under it."""

import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from harness.git import without_git_variables
from harness.measuring.helper_process import HelperProcess
from harness.measuring.instruments import valgrind
from harness.measuring.instruments.valgrind_files import read_allocations, read_counts
from harness.measuring.job import Job, Setup
from harness.measuring.verification import verified
from harness.solvers.outcome import Outcome
from vuza.errors import UnavailableError
from vuza.methods.interface import Availability


class Server(HelperProcess):
    def __init__(self, environment: Mapping[str, str], wrapper: Sequence[str] = ()) -> None:
        super().__init__("harness.measuring.server", environment, wrapper)
        self.availability: Availability | None = None
        self.generation: int | None = None
        """That of the runs that it has made, if any."""

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Outcome:
        return verified(job, self.ask(job, cancelled))


class InstrumentedServer(Server):
    """Valgrind writes into a folder of this server. We read it here, as the server itself may be slowed by Valgrind."""

    def __init__(self, setup: Setup) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="vuza-valgrind-"), "files")
        self._folder.mkdir()
        valgrind.write_launcher(self._folder)
        variables, wrapper = {valgrind.FOLDER_VARIABLE: str(self._folder), **valgrind.for_go()}, []
        if setup.instrument in ("instructions", "rehearsal"):
            variables |= valgrind.environment()
        if setup.instrument == "instructions" and setup.method:  # without one, it starts programs under Valgrind
            wrapper = [*valgrind.callgrind(self._folder), valgrind.DORMANT]
        super().__init__(without_git_variables() | variables, wrapper)

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Outcome:
        for file in self._folder.iterdir():
            file.unlink()
        outcome = super().run(job, cancelled)
        if outcome.status != "ok" and (trouble := valgrind.trouble_in(outcome.printed)):
            return Outcome("unavailable", trouble)
        if outcome.status == "ok" and job.setup.instrument == "instructions":
            try:
                counts = read_counts(self._folder)
            except UnavailableError as error:
                return Outcome("unavailable", str(error))
            outcome.instructions, outcome.may_vary = counts.total, counts.may_vary
            outcome.profile = counts.profile(of_python=not job.setup.is_program)
        elif outcome.status == "ok" and job.setup.is_program:
            outcome.profile = read_allocations(self._folder)
        return outcome

    def close(self) -> None:
        super().close()
        with suppress(OSError):
            shutil.rmtree(self._folder.parent)


def server_for(setup: Setup) -> Server:
    return InstrumentedServer(setup) if setup.instrument else Server(without_git_variables())

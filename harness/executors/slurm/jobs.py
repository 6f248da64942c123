"""The SLURM jobs of one experiment: submitting them, replacing those that end, and cancelling all of them.

dask-jobqueue writes and submits each job. Its own scaling is not used, as that never asks SLURM what has become of a
job: it neither replaces one that ends, nor passes on why sbatch refused.
"""

import getpass
import subprocess
import time
from collections.abc import Callable, Sequence
from math import inf
from pathlib import Path

from harness.executors.slurm.environment import without_filters
from vuza.errors import UnavailableError
from vuza.logger import notes

_POLL_SECONDS = 5
"""The least time between two questions to SLURM. While all the workers are there, it is not asked at all."""
_SLOWEST_POLL_SECONDS = 60
_REMINDER_SECONDS = 600
_COMMAND_SECONDS = 60
_ALIVE = "PENDING,CONFIGURING,RUNNING,SUSPENDED"


class Jobs:
    """The jobs of one experiment.

    They are followed by their ids. All carry the one `name`, by which they are also cancelled, as an interrupt may
    have lost an id.
    """

    def __init__(
        self, name: str, workers: int, submit: Callable[[], str], logs: Path, clusters: Sequence[str] = ()
    ) -> None:
        self._name, self._workers, self._submit, self._logs = name, workers, submit, logs
        self._clusters = [[f"--clusters={cluster}"] for cluster in clusters] or [[]]
        self._alive: set[str] = set()
        self._ended_in_vain = 0
        self._next_poll, self._pause = -inf, float(_POLL_SECONDS)
        self._said, self._reminded = "", -inf

    def note_finished_run(self) -> None:
        self._ended_in_vain = 0

    def tend(self, joined: int, runs_left: int | None) -> None:
        """Keep a job for each worker that is wanted. `joined` workers are connected."""
        wanted = min(self._workers, runs_left or self._workers)
        if joined >= wanted:
            self._pause = _POLL_SECONDS
        elif time.monotonic() >= self._next_poll:
            self._poll(joined, wanted)
            self._next_poll = time.monotonic() + self._pause
            self._pause = min(1.2 * self._pause, _SLOWEST_POLL_SECONDS)

    def cancel(self) -> None:
        """By their ids, as a site may rename jobs. On several clusters an id is ambiguous, so only the name is used."""
        user, done = f"--user={getpass.getuser()}", []
        for cluster in self._clusters:
            by_id = len(self._clusters) == 1 and self._alive and _slurm("scancel", *cluster, user, *sorted(self._alive))
            done.append(_slurm("scancel", *cluster, f"--name={self._name}", user) is not None and by_id is not None)
        if not all(done):
            notes.warning("scancel failed, so jobs may be left; cancel them with: scancel --name=%s", self._name)

    def _poll(self, joined: int, wanted: int) -> None:
        if self._alive:
            question = ["--all", "--noheader", f"--user={getpass.getuser()}", f"--states={_ALIVE}", "--format=%i|%T|%r"]
            queues = [_slurm("squeue", *cluster, *question) for cluster in self._clusters]
            if None in queues:  # a busy controller; no job is taken for ended
                return
            lines = [line.split("|") for queue in queues for line in (queue or "").splitlines()]
            states = [cells for cells in lines if len(cells) == 3 and cells[0] in self._alive]
            self._note_ended(self._alive - {job for job, _, _ in states})
            self._say_what_waits([reason for _, state, reason in states if state == "PENDING"], joined)
        while len(self._alive) < wanted:
            self._alive.add(self._submit())

    def _note_ended(self, ended: set[str]) -> None:
        """Count the jobs that have ended, and give up after too many.

        If jobs keep ending while no run finishes, replacing them would go on for ever.
        """
        self._alive -= ended
        self._ended_in_vain += len(ended)
        for job in sorted(ended):
            words = self._last_words(job)
            if self._ended_in_vain > 2 * self._workers:
                raise UnavailableError(
                    f"{self._ended_in_vain} SLURM jobs in a row have ended before any run finished. Either the workers "
                    f"cannot start or reach this machine, or a run needs more wall time or memory. Job {job} {words}"
                )
            notes.info("SLURM job %s has ended, and is replaced if runs are left. It %s", job, words)

    def _last_words(self, job: str) -> str:
        log = self._logs / f"{job}.log"
        lines = log.read_text(errors="replace").strip().splitlines() if log.is_file() else []
        if not lines:
            return f"has left no log in {self._logs}"
        from_slurm = [line for line in lines if "slurmstepd" in line]
        return f"says in {log}: {(from_slurm or lines)[-1][:300]}"

    def _say_what_waits(self, reasons: list[str], joined: int) -> None:
        if reasons:
            text = f"{len(reasons)} job(s) wait in SLURM's queue ({', '.join(sorted(set(reasons)))})"
            text += f"; {joined} worker(s) are running"
        else:
            text = "" if joined or not self._alive else "the jobs have started; waiting for their workers to connect"
        if text and (text != self._said or time.monotonic() > self._reminded + _REMINDER_SECONDS):
            notes.info("%s", text)
            self._reminded = time.monotonic()
        self._said = text


def _slurm(*command: str) -> str | None:
    """Run a command of SLURM, and return what it prints, or None if it fails.

    It has its own session, so a second Ctrl-C does not stop it.
    """
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            timeout=_COMMAND_SECONDS,
            env=without_filters(),
            start_new_session=True,
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    return None if done.returncode else done.stdout

"""Making the timed runs of a round before its counts.

A time needs the machine to itself, and a count of instructions does not. So commits are timed one after another, and
then counted side by side.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from harness.executors.local import LocalExecutor
from harness.measuring.job import Job
from harness.measuring.watched_runs import with_count
from harness.solvers.outcome import Outcome


class AheadExecutor(LocalExecutor):
    def __init__(self) -> None:
        super().__init__(1)
        self._timed: list[tuple[Job, Outcome]] = []

    def time_ahead(self, jobs: Sequence[Job]) -> float:
        """Run the jobs without counting, and keep their outcomes for `run`. Returns their peak memory in MB."""
        plain = super().run([replace(job, counted=False) for job in jobs])
        self._timed = [(jobs[index], outcome) for index, outcome in plain]
        return max((outcome.peak_rss_mb or 0 for _, outcome in self._timed), default=0)

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        timed, self._timed = self._timed, []
        if not timed:
            yield from super().run(jobs)
            return
        assert [job for job, _ in timed] == list(jobs)
        for index, (job, plain) in enumerate(timed):
            yield index, with_count(self._launcher.run, job, plain) if job.counted else plain

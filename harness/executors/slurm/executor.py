"""Running jobs on SLURM: a Dask scheduler in this process, and a worker in each SLURM job.

Other users of a cluster can reach the scheduler and the workers, and whoever can talk to those can run code as our
user. So every connection uses TLS, with credentials that exist only for this experiment, and no web page is served.
"""

import copy
import shlex
import shutil
import signal
import sys
import tempfile
import threading
import uuid
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import psutil

from harness.executors.cluster import ClusterExecutor, load_dask_quietly
from harness.executors.slurm.environment import clusters_of, overruling
from harness.executors.slurm.jobs import Jobs
from harness.executors.slurm.request import Request
from vuza.errors import InputError, UnavailableError
from vuza.logger import notes
from vuza.methods.interface import version_of

_LOOPBACK = "127.0.0.1"
_NO_WEB_PAGES = ["--no-dashboard", "--dashboard-address", f"{_LOOPBACK}:0"]
_NO_ROUTES = "export DASK_DISTRIBUTED__WORKER__HTTP__ROUTES='[]'"  # a worker cannot do without its HTTP server
_LOST_WORKERS_PER_RUN = 10
"""Dask gives a run up after losing this many workers over it. Its default of 3 would blame runs for wall times."""


class SlurmExecutor(ClusterExecutor):
    """See `harness.measuring.job.Executor`. The nodes must see `folder`, which holds their logs and credentials."""

    kind = "slurm"

    def __init__(self, request: Request, folder: Path, jobs: int | None) -> None:
        check_slurm()
        load_dask_quietly()
        from distributed import Client

        self._name, self._submitted = f"vuza-{uuid.uuid4().hex[:8]}", 0
        self._submitting, self._unset = threading.Lock(), overruling(request)
        if self._unset:
            notes.info("sbatch does not get %s, as --slurm-option decides that", ", ".join(self._unset))
        logs = Path(request.places.get("log_directory", folder / "slurm")).resolve()
        logs.mkdir(parents=True, exist_ok=True)
        with ExitStack() as cleanup:
            cleanup.enter_context(_ending_signals_interrupt())
            private = cleanup.enter_context(tempfile.TemporaryDirectory(prefix=".credentials-", dir=folder.resolve()))
            self._cluster = cleanup.enter_context(_scheduler(request, self._name, private, logs))
            super().__init__(cleanup.enter_context(Client(self._cluster, set_as_default=False)), jobs)
            self._jobs = Jobs(self._name, request.workers, self._submit_job, logs, clusters_of(request))
            cleanup.callback(self._cancel_jobs)
            notes.info("asking SLURM for %s, under the name %s", request, self._name)
            self._jobs.tend(joined=0, runs_left=None)
            self._cleanup = cleanup.pop_all()

    def note_finished_run(self) -> None:
        self._jobs.note_finished_run()

    def tend_workers(self, workers: int, runs_left: int | None) -> None:
        self._jobs.tend(workers, runs_left)

    def close(self) -> None:
        self._cleanup.close()

    def _submit_job(self) -> str:
        """Submit one worker's job, and return its id."""
        cluster, self._submitted = self._cluster, self._submitted + 1
        options = cluster.new_spec["options"] | {
            "security": _with_quoted_paths(cluster.new_spec["options"]["security"])
        }

        async def submit() -> str:
            with self._submitting:
                job = cluster.job_cls(cluster.scheduler_address, name=f"{self._name}-{self._submitted}", **options)
                job.submit_command = " ".join(["env", *(f"-u {name}" for name in self._unset), "sbatch"])
                await job.start()
                return str(job.job_id)

        try:
            return str(cluster.sync(submit))
        except RuntimeError as error:
            reason = " ".join(str(error).rpartition("stderr:")[2].split())
            raise InputError(f"SLURM refuses the job: {reason}. --slurm-option changes what it asks for") from None

    def _cancel_jobs(self) -> None:
        with self._submitting:  # an interrupt may have come while sbatch was still at work
            self._jobs.cancel()


def check_slurm() -> None:
    for package in ("dask-jobqueue", "cryptography"):
        version_of(package, extra="cluster")
    if not shutil.which("sbatch"):
        raise UnavailableError("there is no sbatch here; use --slurm on a login node of a SLURM cluster")


def load_jobqueue() -> Any:
    """Import dask-jobqueue, and take back the handler that it sets, with which Ctrl-C exits with the code 0."""
    handler = signal.getsignal(signal.SIGINT)
    try:
        import dask_jobqueue
    except ValueError:  # only the main thread may set a handler
        raise UnavailableError("to use SLURM from a thread, first import dask_jobqueue on the main thread") from None
    if signal.getsignal(signal.SIGINT) is not handler:
        signal.signal(signal.SIGINT, handler)
    return dask_jobqueue


@contextmanager
def _scheduler(request: Request, name: str, private: str, logs: Path) -> Iterator[Any]:
    """A cluster without workers yet. Its credentials are files in `private`, which only the user can open."""
    import dask

    jobqueue = load_jobqueue()
    job = dict(request.job)
    job["job_extra_directives"] = [f'--output="{logs}/%j.log"', "--no-requeue", *job["job_extra_directives"]]
    job["job_script_prologue"] = [*job["job_script_prologue"], _NO_ROUTES]
    # The worker takes the place of the job's shell, or the signal that ends the job could miss it.
    job["python"] = f"exec {job.get('python', shlex.quote(sys.executable))}"
    scheduler = {"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0", "allowed_failures": _LOST_WORKERS_PER_RUN}
    if "host" in request.places or "interface" not in job:
        scheduler |= _host(request.places.get("host"))
    try:
        with dask.config.set({"distributed.scheduler.http.routes": []}):
            cluster = jobqueue.SLURMCluster(
                cores=1,
                processes=1,
                nanny=False,
                memory="1PiB" if job["job_mem"] == "0M" else f"{job['job_mem']}iB",
                job_name=name,
                security=_temporary_credentials(Path(private)),
                worker_extra_args=_NO_WEB_PAGES,
                scheduler_options=scheduler,
                silence_logs="critical",
                **job,
            )
    except (RuntimeError, ValueError) as error:
        raise InputError(f"the scheduler for SLURM does not start: {error}") from None
    with cluster:
        cluster.loop.add_callback(cluster.scheduler.http_server.stop)
        yield cluster


def _temporary_credentials(folder: Path) -> Any:
    """Dask's self-signed key and certificate, as files that the workers can be pointed to."""
    from distributed import Security

    made, key, certificate = Security.temporary(), folder / "key.pem", folder / "certificate.pem"
    for file, text in (key, made.tls_worker_key), (certificate, made.tls_worker_cert):
        file.touch(mode=0o600)
        file.write_text(text)
    files = {"tls_ca_file": str(certificate)}
    for role in ("client", "scheduler", "worker"):
        files |= {f"tls_{role}_key": str(key), f"tls_{role}_cert": str(certificate)}
    return Security(require_encryption=True, **files)


def _host(given: str | None) -> dict[str, str]:
    """The address on which the scheduler listens.

    Dask guesses this machine's address. If the machine has no such address, it can only be a cluster by itself.
    """
    import dask
    from distributed.utils import get_ip

    if given or dask.config.get("jobqueue.slurm.interface", None):
        return {"host": given} if given else {}
    try:
        with warnings.catch_warnings(action="ignore"):
            guess = get_ip()
    except OSError:
        return {"host": _LOOPBACK}
    own = {address.address for addresses in psutil.net_if_addrs().values() for address in addresses}
    return {} if guess in own else {"host": _LOOPBACK}


def _with_quoted_paths(security: Any) -> Any:
    """Quote the paths among these settings, as dask-jobqueue puts them into a shell script as they are."""
    quoted = copy.copy(security)
    for name in ("tls_ca_file", "tls_worker_key", "tls_worker_cert"):
        setattr(quoted, name, shlex.quote(getattr(security, name)))
    return quoted


@contextmanager
def _ending_signals_interrupt() -> Iterator[None]:
    """Treat `kill` and a closed terminal as Ctrl-C, so that the jobs are cancelled then too."""
    in_main = threading.current_thread() is threading.main_thread()
    numbers = [n for n in (signal.SIGTERM, signal.SIGHUP) if in_main and signal.getsignal(n) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)

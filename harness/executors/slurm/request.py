"""What each worker's job asks SLURM for: derived from the spec, and then changed by the user's options."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import ceil
from typing import Any

from harness.spec.schema import Spec
from harness.spec.values import megabytes
from vuza.errors import InputError

_RUN_MEGABYTES = 2048  # if the spec sets no limit
_WORKER_MEGABYTES = 400
_SERVER_MEGABYTES, _MOST_SERVERS = 150, 32
_STARTING_SECONDS = 600
_USUAL_SECONDS = 3600

_NAMES = {"partition": "queue", "time": "walltime", "mem": "memory", "job_mem": "memory"}
_NAMES |= {"cpus_per_task": "job_cpu", "cores": "job_cpu"}
"""sbatch's names, and others that people use, for the keywords of dask-jobqueue."""
_TEXTS = ("queue", "account", "walltime", "interface", "python", "local_directory", "death_timeout")
_LISTS = ("job_script_prologue", "job_extra_directives", "job_directives_skip")
_OURS = ("job_name", "array", "wrap", "wait", "security", "protocol", "scheduler_options", "worker_extra_args")


@dataclass(frozen=True)
class Request:
    workers: int
    job: dict[str, Any]
    """Keywords for `dask_jobqueue.SLURMCluster`."""
    places: dict[str, str] = field(default_factory=dict)
    """The options `host` and `log_directory`, if they are given."""

    def __str__(self) -> str:
        cores = "1 core" if self.job["job_cpu"] == 1 else f"{self.job['job_cpu']} cores"
        memory = "all its node's memory" if self.job["job_mem"] == "0M" else f"{self.job['job_mem'][:-1]} MB"
        return f"{self.workers} job(s), each with {cores}, {memory} and the wall time {self.job['walltime']}"


def request_for(spec: Spec, runs: int, workers: int, options: Mapping[str, object]) -> Request:
    """The settings for dask-jobqueue.

    An option that dask-jobqueue has no keyword for goes to sbatch as it is: `qos=long` as `--qos=long`.
    """
    workers = min(workers, runs)
    job: dict[str, Any] = {
        "job_cpu": max(entry.options.get("threads", spec.threads) for entry in spec.methods),
        "job_mem": f"{_megabytes(spec)}M",
        "walltime": _walltime(spec, ceil(runs / workers)),
        **{name: [] for name in _LISTS},
    }
    places = {}
    for key, given in options.items():
        name = key.strip().lstrip("-").replace("-", "_")
        name, values = _NAMES.get(name, name), list(map(str, given if isinstance(given, list) else [given]))
        if not re.fullmatch(r"\w+", name) or any("\n" in value for value in values):
            raise InputError(f"the SLURM option {key!r} needs a plain name, and a value of one line")
        if name in _OURS:
            raise InputError(f"the SLURM option {key!r} cannot be changed: vuza needs it to find and guard its jobs")
        if name in ("host", "log_directory"):
            places[name] = values[-1]
        elif name in _TEXTS:
            job[name] = values[-1]
        elif name in _LISTS:
            job[name] += values
        elif name in ("memory", "job_cpu"):
            job |= _amount(key, name, values[-1])
        else:
            flag = f"--{name.replace('_', '-')}"
            job["job_extra_directives"] += [f'{flag}="{value}"' if value else flag for value in values]
    if any(directive.startswith("--mem-per-") for directive in job["job_extra_directives"]):
        job["job_directives_skip"].append("--mem=")  # sbatch takes only one way to ask for memory
    return Request(workers, job, places)


def _amount(key: str, name: str, value: str) -> dict[str, Any]:
    try:
        return {"job_mem": f"{_asked_megabytes(value)}M"} if name == "memory" else {"job_cpu": int(value)}
    except ValueError as error:
        raise InputError(f"the SLURM option {key!r}: {error}") from None


def _asked_megabytes(value: str) -> int:
    """To sbatch, 0 means all the memory of a node."""
    if re.fullmatch(r"0+[kmgt]?", value.strip(), re.IGNORECASE):
        return 0
    if match := re.fullmatch(r"([\d.]+)\s*([kt])i?b?", value.strip().lower()):
        return ceil(float(match[1]) * {"k": 2**-10, "t": 2**20}[match[2]])
    return ceil(megabytes(value))


def _megabytes(spec: Spec) -> int:
    """Room for a run at its limit, for Dask's worker, and for the servers that keep each method loaded."""
    tasks = {instance.task or spec.task for instance in spec.instances}
    servers = min(_MOST_SERVERS, len(spec.methods) * len(spec.seeds or [0]) * len(tasks))
    return ceil(spec.memory or _RUN_MEGABYTES) + _WORKER_MEGABYTES + servers * _SERVER_MEGABYTES


def _walltime(spec: Spec, runs_each: int) -> str:
    """Time for the worker's share of the runs at their limit, but for no more than an hour's worth, or two.

    Short jobs wait less in the queue, and a worker whose time ends is replaced.
    """
    runs = min(runs_each, max(2, _USUAL_SECONDS // spec.timeout))
    hours, minutes = divmod(ceil((_STARTING_SECONDS + runs * spec.timeout) / 60), 60)
    return f"{hours:02}:{minutes:02}:00"

"""SLURM's commands obey variables, which take precedence over a job's script and narrow what is listed or cancelled."""

import os
import re

from harness.executors.slurm.request import Request

_ALWAYS_OURS = ["JOB_NAME", "OUTPUT", "ERROR", "INPUT", "ARRAY_INX", "WAIT", "REQUEUE", "TIMELIMIT"]
_ALWAYS_OURS += ["MEM_PER_NODE", "MEM_PER_CPU", "MEM_PER_GPU"]


def overruling(request: Request) -> list[str]:
    """The variables that are set, and would overrule the script. Others, such as a default account, are left to act."""
    flags = [re.match(r"-*([\w-]*)", line) for line in request.job["job_extra_directives"]]
    names = [*_ALWAYS_OURS, *(flag[1].replace("-", "_").upper() for flag in flags if flag)]
    names += [name for key, name in (("queue", "PARTITION"), ("account", "ACCOUNT")) if key in request.job]
    return sorted({f"SBATCH_{name}" for name in names} & os.environ.keys())


def clusters_of(request: Request) -> list[str]:
    """The clusters to which sbatch may send a job. Empty for the local one."""
    found = [re.fullmatch(r'(?:--clusters?[= ]|-M ?)"?([^"]+)"?', line) for line in request.job["job_extra_directives"]]
    named = [match[1] for match in found if match] or [os.environ.get("SBATCH_CLUSTERS", "")]
    return [name for name in named[-1].split(",") if name]


def without_filters() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith(("SQUEUE_", "SCANCEL_"))}

"""Where a result comes from. Never the environment, a host or user name, a path or a licence key."""

import contextlib
import importlib.metadata
import json
import os
import platform
from functools import cache
from pathlib import Path
from typing import Any

import psutil

import vuza
from harness.git import commit_of

_PACKAGES = "numpy numba llvmlite sympy gurobipy ortools highspy python-sat scipy distributed".split()  # noqa: SIM905
_SOURCE = ["vuza", "fillout", "harness", "experiments"]


def cpu_model() -> str:
    with contextlib.suppress(OSError):
        fields: dict[str, str] = {}
        for line in Path("/proc/cpuinfo").read_text().split("\n\n")[0].splitlines():
            key, _, value = line.partition(":")
            fields[key.strip()] = value.strip()
        if {"model name", "cpu family", "model"} <= fields.keys():
            return f"{fields['model name']} (family {fields['cpu family']}, model {fields['model']})"
    return platform.processor() or platform.machine()


def machine() -> dict[str, Any]:
    return {
        "cpu": cpu_model(),
        "cores": os.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
    }


def operating_system() -> str:
    kernel = f"{platform.system()} {platform.release()} ({platform.machine()})"
    with contextlib.suppress(OSError):
        return f"{platform.freedesktop_os_release()['PRETTY_NAME']} with {kernel}"
    return kernel


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version(), "vuza": vuza.__version__}
    for package in _PACKAGES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            found[package] = importlib.metadata.version(package)
    return found


@cache
def commit() -> str | None:
    """The commit of this code, with `-dirty` if the source differs from it. None if it is not known."""
    root = Path(__file__).parents[2]
    if (root / ".git").exists() and (found := commit_of(root, _SOURCE, untracked=True)):
        return found
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        origin = json.loads(importlib.metadata.distribution("vuza").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    return None

"""Timing, running the command, and recording a table."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from harness.formats.table import Table
from harness.measuring import provenance

VUZA = [sys.executable, "-m", "harness"]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def vuza(*arguments: object, check: bool = True) -> int:
    return subprocess.run([*VUZA, *map(str, arguments)], capture_output=True, check=check).returncode


def record(name: str, table: Table) -> None:
    """Print the table, and write it to the folder that the command line names."""
    origin = f"Measured on {provenance.cpu_model()}, at commit {provenance.commit()}."
    table = replace(table, notes=[*table.notes, origin])
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "results/benchmarks")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.md").write_text(table.markdown(), encoding="utf-8")
    print(table.text(160))

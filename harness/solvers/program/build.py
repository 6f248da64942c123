"""Building a program, once for a command and before any clock starts."""

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from math import inf
from pathlib import Path

from harness.git import without_git_variables
from harness.privacy import Mask, without_values
from harness.solvers.program.program import Program
from vuza.errors import InputError
from vuza.logger import notes

_LINES_SHOWN = 40
_SILENT_SECONDS = 2
_OF_AN_OUTER_MAKE = ("MAKEFLAGS", "MAKELEVEL", "MFLAGS", "MAKEOVERRIDES")


def built(program: Program) -> Program:
    """Run the program's build, and identify the result."""
    run_build(program)
    return ready(program)


def ready(program: Program) -> Program:
    """Identify a program that is built. It is an error if a file of it is missing."""
    source, first = Path(program.path).name, program.definition.words[0]
    file = program.located(first)
    if "{" not in first:
        if not os.path.isfile(file):
            hint = "after the build" if program.definition.build else "and no `build` to make it"
            raise InputError(f"{source}: run: there is no program {first!r}, {hint}")
        if "/" not in first and file == program.folder / first:
            raise InputError(
                f"{source}: run: {first!r} is not on the PATH; write ./{first} for the file in this folder"
            )
        if not os.access(file, os.X_OK):
            raise InputError(f"{source}: run: {first!r} is not executable; run chmod +x on it, or name its interpreter")
    for pattern in program.definition.files:
        if not program.files_matching(pattern):
            raise InputError(f"{source}: files: there is no file {pattern!r}")
    return program.identified()


def run_build(program: Program, seconds: float = inf, variables: Mapping[str, str] | None = None) -> None:
    """Run each command of `build` in a shell. The error of one that fails ends in what it printed."""
    deadline = time.monotonic() + seconds
    environment = {k: v for k, v in (variables or without_git_variables()).items() if k not in _OF_AN_OUTER_MAKE}
    for command in program.definition.build:
        with tempfile.TemporaryFile() as printed:
            code = _exit_code(program, command, environment, printed.fileno(), deadline)
            if code != 0:
                printed.seek(max(0, printed.seek(0, os.SEEK_END) - 20_000))
                lines = printed.read().decode(errors="replace").strip().splitlines()[-_LINES_SHOWN:]
                how = f"did not end in {seconds:g} s" if code is None else f"exited with code {code}"
                text = "\n".join([f"{program.name} does not build: `{without_values(command)}` {how}", *lines])
                raise InputError(Mask(program.definition.variables).hide(text))


def _exit_code(program: Program, command: str, environment: dict[str, str], output: int, deadline: float) -> int | None:
    process = subprocess.Popen(
        command,
        shell=True,
        cwd=program.folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        start_new_session=True,
    )
    try:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(_SILENT_SECONDS)
        notes.info("building %s: %s", program.name, without_values(command))
        with suppress(subprocess.TimeoutExpired):
            return process.wait(None if deadline == inf else max(0, deadline - time.monotonic()))
        return None
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

"""Building a program, once for a command and before any clock starts."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from math import inf
from pathlib import Path
from typing import IO

from harness.git import without_git_variables
from harness.privacy import Mask, without_values
from harness.solvers.checkout import OUR_CHECKOUT, Checkout
from harness.solvers.program.program import Program
from harness.solvers.tracing import Use, uses_in
from vuza.errors import InputError
from vuza.logger import notes

_LINES_SHOWN = 40
_SILENT_SECONDS = 2
_START = "import sys; sys.path.insert(0, sys.argv[2]); from harness.solvers.program.builder import main; main()"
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


class BuildError(InputError):
    """A command of `build` has failed. The text ends in what it printed."""


def run_build(program: Program, seconds: float = inf, checkout: Checkout | None = None) -> list[tuple[Use, str, bool]]:
    """Run each command of `build` in a shell. With a checkout they see that, and the paths they use are returned."""
    deadline = time.monotonic() + seconds
    with tempfile.TemporaryFile() as trace:
        for command in program.definition.build:
            with tempfile.TemporaryFile() as printed:
                if (code := _exit_code(program, command, checkout, trace, printed, deadline)) != 0:
                    printed.seek(max(0, printed.seek(0, os.SEEK_END) - 20_000))
                    lines = printed.read().decode(errors="replace").strip().splitlines()[-_LINES_SHOWN:]
                    how = f"did not end in {seconds:g} s" if code is None else f"exited with code {code}"
                    text = "\n".join([f"{program.name} does not build: `{without_values(command)}` {how}", *lines])
                    raise BuildError(Mask(program.definition.variables).hide(text))
        return uses_in(trace)


def _exit_code(
    program: Program, command: str, checkout: Checkout | None, trace: IO[bytes], printed: IO[bytes], deadline: float
) -> int | None:
    """None if the time is up. Leaving the block closes the builder's standard input, which ends the build."""
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _START, str(trace.fileno()), str(OUR_CHECKOUT)],
        env={name: value for name, value in without_git_variables().items() if name not in _OF_AN_OUTER_MAKE},
        stdin=subprocess.PIPE,
        stdout=printed,
        stderr=printed,
        pass_fds=[trace.fileno()],
        start_new_session=True,
        bufsize=0,
    ) as builder:
        assert builder.stdin
        builder.stdin.write(pickle.dumps((command, str(program.folder), checkout)))
        with suppress(subprocess.TimeoutExpired):
            return builder.wait(_SILENT_SECONDS)
        notes.info("building %s: %s", program.name, without_values(command))
        with suppress(subprocess.TimeoutExpired):
            return builder.wait(None if deadline == inf else max(0, deadline - time.monotonic()))
        return None

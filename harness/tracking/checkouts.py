"""The two ways to run a checked-out commit: as a vuza of its own, or as a plug-in of the installed vuza."""

import os
import subprocess
import sys
from pathlib import Path

from harness.git import without_git_variables
from harness.measuring.helper_process import HelperProcess
from harness.tracking.plugin_worker import Assignment, Round
from harness.tracking.subject import Subject

_LEAST_LOADING_SECONDS = 60


class VuzaCheckout:
    """A commit of vuza runs its own command. Only flags that every release has are used."""

    def __init__(self, subject: Subject, folder: Path, spec: Path) -> None:
        self._subject, self._folder, self._spec = subject, folder, spec

    def run(self, wanted: Round) -> str:
        """Make the round. Returns the command's last words, to explain a round that has left no runs."""
        overrides = self._subject.overrides
        command = [sys.executable, "-m", "harness", "run", str(self._spec), "--no-report", "--repeat=1"]
        command += [f"--out={wanted.out}", *(f"--plugin={file}" for file in self._subject.fixed_plugins)]
        if len(wanted.instances) < len(self._subject.spec.instances):
            command.append(f"--only={_listed(wanted.instances)}")
        if methods := wanted.methods if "," not in "".join(wanted.methods) else ():
            command.append(f"--method={','.join(methods)}")
        elif overrides.methods:
            command.append(f"--method={','.join(overrides.methods)}")
        if overrides.timeout:
            command.append(f"--timeout={overrides.timeout}")
        environment = without_git_variables() | {"PYTHONPATH": str(self._folder)}  # ahead of the installed vuza
        done = subprocess.run(
            command, cwd=self._folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
        )
        last_words = done.stderr.strip().rpartition("\n")[2].removeprefix("vuza: ").removeprefix("error: ")
        return last_words or f"its command ended with the exit code {done.returncode}"

    def close(self) -> None:
        """Do nothing, as no process is left between rounds."""


class PluginCheckout:
    """A commit of a plug-in is loaded by a `harness.tracking.plugin_worker`, which is started when it is needed."""

    def __init__(self, subject: Subject, folder: Path, spec: Path) -> None:
        self._folder = folder
        self._worker: HelperProcess | None = None
        plugins = tuple(folder / path for path in subject.tracked_plugins)
        loading = max(_LEAST_LOADING_SECONDS, subject.overrides.timeout or subject.spec.timeout)
        self._assignment = Assignment(spec, subject.overrides, plugins, _roots(subject, folder), loading)

    def run(self, wanted: Round) -> str:
        """Make the round. Returns why it failed, or nothing."""
        try:
            if self._worker is None:
                self._worker = HelperProcess(
                    "harness.tracking.plugin_worker",
                    without_git_variables(),
                    cwd=self._folder,
                    stderr=subprocess.DEVNULL,
                )
                if refusal := self._worker.ask(self._assignment):
                    return str(refusal).replace(f"{self._folder}{os.sep}", "")
            return str(self._worker.ask(wanted))
        except (EOFError, ConnectionError):
            return "the process that loads the plug-in crashed, or took too long"

    def close(self) -> None:
        if self._worker is not None:
            self._worker.close()
            self._worker = None


def _listed(ids: tuple[str, ...]) -> str:
    """Join ids or labels for a command line. A comma inside an id would split it, so a pattern stands in for that."""
    return ",".join(name.replace(",", "?") for name in ids)


def _roots(subject: Subject, folder: Path) -> tuple[Path, ...]:
    """Where in the checkout a plug-in's modules may lie: its top, `src`, and what the user has on Python's path.

    The last covers a package that is installed in editable mode, which would else come from the working tree.
    """
    root = subject.repository.root
    on_path = [Path(entry).resolve() for entry in sys.path if entry]
    mapped = [folder / entry.relative_to(root) for entry in on_path if entry.is_relative_to(root)]
    return tuple(path for path in dict.fromkeys([folder, folder / "src", *mapped]) if path.is_dir())

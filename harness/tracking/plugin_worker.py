"""The process in which one commit's plug-in is loaded, and which measures a round of it whenever it is asked.

No code of a commit ever runs in the tracking process itself, so a commit that crashes or hangs as it is imported stops
nothing. The worker keeps its servers between rounds, so a round costs little more than its runs.
"""

import os
import sys
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path

from harness.executors.local import LocalExecutor
from harness.experiment import Experiment, prepared
from harness.measuring.helper_process import exit_on_hangup
from harness.runner import carry_out
from harness.solvers.plugins import read_plugin
from harness.spec.overrides import Overrides, with_methods
from harness.store.writer import Writer
from vuza.errors import VuzaError
from vuza.methods.registry import BUILT_IN, REGISTRY


@dataclass(frozen=True)
class Assignment:
    """The first message. The answer to each message is the reason why it failed, or empty."""

    spec: Path
    overrides: Overrides
    plugins: tuple[Path, ...]
    roots: tuple[Path, ...]
    """Further folders of the checkout in which the plug-ins' modules are looked for."""
    loading_seconds: float


@dataclass(frozen=True)
class Round:
    """Each later message: run once these instances and methods, or without them all, into an empty folder."""

    out: Path
    instances: tuple[str, ...]
    methods: tuple[str, ...] = ()


def serve(connection: Connection) -> None:
    assignment: Assignment = connection.recv()
    with ExitStack() as stack:
        with exit_on_hangup(connection, assignment.loading_seconds):
            plugins = [read_plugin(file, assignment.roots) for file in assignment.plugins]
            experiment = stack.enter_context(prepared(assignment.spec, assignment.overrides, plugins))
        if not assignment.overrides.methods:
            experiment = _with_the_plugins_methods(experiment)
        executor = stack.enter_context(closing(LocalExecutor(1)))
        while True:
            connection.send("")
            wanted: Round = connection.recv()
            with exit_on_hangup(connection, None), closing(Writer(wanted.out)) as writer:
                carry_out(_narrowed(experiment, wanted).plan(executor.describe), writer, executor, fresh=False)


def _with_the_plugins_methods(experiment: Experiment) -> Experiment:
    """Choose the methods to measure.

    A spec that names none of the plug-in's methods, such as a shipped one, gives only its instances.
    """
    own = sorted(REGISTRY.keys() - BUILT_IN)
    if not own or any(entry.name in own for entry in experiment.spec.methods):
        return experiment
    return replace(experiment, spec=with_methods(experiment.spec, own))


def _narrowed(experiment: Experiment, wanted: Round) -> Experiment:
    methods = [entry for entry in experiment.spec.methods if entry.title in wanted.methods]
    spec = experiment.spec.with_changes(repeat=1, methods=methods or experiment.spec.methods)
    return replace(experiment, spec=spec, instances=[spec.by_id[name] for name in wanted.instances])


def main() -> None:
    connection = Connection(int(sys.argv[1]))
    with suppress(EOFError, ConnectionError):
        try:
            serve(connection)
        except VuzaError as error:
            connection.send(str(error))
    os._exit(0)

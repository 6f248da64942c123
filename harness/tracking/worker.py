"""The process in which one commit is loaded, and which measures a round of it whenever it is asked.

No code of a commit ever runs in the tracking process itself, so a commit that crashes or hangs as it is imported stops
nothing. The worker keeps its servers between rounds, so a round costs little more than its runs.
"""

import os
import sys
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from multiprocessing.connection import Connection

from harness.experiment import Experiment, prepared
from harness.measuring.helper_process import exit_on_hangup
from harness.measuring.referee import Referee
from harness.plan import Plan, jobs_for
from harness.revisions.build import try_to_import_vuza
from harness.revisions.messages import Assignment, Loading, Reloading, Request, Round, Timing, Wanted
from harness.runner import carry_out
from harness.solvers.outcome import Profile
from harness.solvers.plugins import Plugin, read_plugin
from harness.solvers.program.build import ready
from harness.solvers.program.program import Program
from harness.spec.load import load_spec
from harness.spec.overrides import with_methods
from harness.spec.schema import Spec
from harness.store.writer import Writer
from harness.tracking.timing_ahead import AheadExecutor
from vuza.errors import VuzaError
from vuza.methods.registry import BUILT_IN, REGISTRY


def serve(connection: Connection) -> None:
    assignment: Assignment = connection.recv()
    with ExitStack() as stack:
        with exit_on_hangup(connection, None):
            if assignment.checkout.holds_vuza:
                try_to_import_vuza(assignment.checkout)
            experiment = stack.enter_context(prepared(assignment.spec, assignment.overrides, _plugins_of(assignment)))
        if not assignment.overrides.methods and not assignment.checkout.holds_vuza:
            experiment = _with_the_plugins_methods(experiment, load_spec(assignment.spec))
        executor = stack.enter_context(closing(AheadExecutor()))
        referee = Referee(executor, experiment.spec.timeout)
        connection.send("")
        while True:
            asked: Request = connection.recv()
            with exit_on_hangup(connection, None):
                answer = _answer(experiment, asked, executor, referee)
            connection.send(answer)


def _answer(experiment: Experiment, asked: Request, executor: AheadExecutor, referee: Referee) -> Profile | float | str:
    if isinstance(asked, Loading):
        _plan_of(experiment, asked.wanted, executor)  # it asks each method for its version, which loads it
        return ""
    if isinstance(asked, Reloading):
        for setup in {planned.job.setup for planned in _plan_of(experiment, asked.wanted, executor).runs}:
            executor.reload(setup)
        return ""
    if isinstance(asked, Timing):
        return executor.time_ahead(jobs_for(_plan_of(experiment, asked.wanted, executor).searches_beyond([])))
    if isinstance(asked, Round):
        with closing(Writer(asked.out)) as writer:
            carry_out(_plan_of(experiment, asked.wanted, executor), writer, executor, referee)
        return ""
    runs = _plan_of(experiment, Wanted(frozenset({(asked.instance, asked.method)})), executor).runs
    jobs = [planned.job for planned in runs if asked.seed in (None, planned.seed)]
    return executor.profile(jobs[0], asked.instrument) if jobs else Profile("", hint="a side lacks the method")


def _plugins_of(assignment: Assignment) -> list[Plugin]:
    plugins = [read_plugin(file, assignment.checkout.roots) for file in assignment.plugins]
    return [assignment.checkout, *(ready(plugin) if isinstance(plugin, Program) else plugin for plugin in plugins)]


def _with_the_plugins_methods(experiment: Experiment, written: Spec) -> Experiment:
    """Choose the methods to measure.

    A spec that names none of the plug-in's methods, such as a shipped one, gives only its instances.
    """
    own = sorted(REGISTRY.keys() - BUILT_IN)
    if not own or any(entry.name in own for entry in written.methods):
        return experiment
    return replace(experiment, spec=with_methods(experiment.spec, own))


def _plan_of(experiment: Experiment, wanted: Wanted, executor: AheadExecutor) -> Plan:
    spec = experiment.spec.with_changes(repeat=1)
    instances = [instance for instance in spec.instances if instance.id in wanted.instances]
    plan = replace(experiment, spec=spec, instances=instances, counted=wanted.counted).plan(executor.describe)
    plan.runs = [planned for planned in plan.runs if wanted.has(planned.instance, planned.method)]
    return plan


def main() -> None:
    connection = Connection(int(sys.argv[1]))
    with suppress(EOFError, ConnectionError):
        try:
            serve(connection)
        except (EOFError, ConnectionError):
            raise
        except VuzaError as error:
            connection.send(str(error))
        except (Exception, SystemExit) as error:  # of the commit's own code
            connection.send(f"{type(error).__name__}: {error}")
    os._exit(0)

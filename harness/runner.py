"""Carrying out a plan: reuse what the folder holds, run the rest, and store each run as it ends."""

import hashlib
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime
from typing import Any, Literal

from harness.git import commit_of
from harness.measuring import provenance
from harness.measuring.job import Executor
from harness.measuring.referee import Referee
from harness.plan import Plan, Planned, jobs_for
from harness.privacy import Mask, without_values
from harness.progress import progress_bar
from harness.resuming import Resumed, resumed
from harness.solvers.checkout import OUR_CHECKOUT
from harness.solvers.fingerprints import code_fingerprint
from harness.solvers.interface import Outcome
from harness.solvers.plugins import code_behind, mask_for, program_called, python_code
from harness.store.certificates import join_certificates
from harness.store.details import Details
from harness.store.expectations import Checker, Finding
from harness.store.folder import FORMAT_VERSION, Stored
from harness.store.inputs import Inputs, write_inputs
from harness.store.rows import FamilyRow, RefutationRow, Run, Solve
from harness.store.writer import Writer, earlier_results
from vuza.errors import InputError
from vuza.logger import notes
from vuza.methods.registry import BUILT_IN

Fresh = Literal["all", "the plan"] | None
"""Which stored runs are set aside to be measured again."""


class Ledger:
    """A results folder to which the runs of a plan are added, each as it ends."""

    def __init__(
        self, plan: Plan, writer: Writer, stored: Stored | None, kept: Resumed, session: dict[str, Any] | None
    ) -> None:
        """Of what is `stored`, only what is `kept` stays. `session` is None if nothing is to run."""
        self._plan, self.writer, self.runs, self.inputs = plan, writer, kept.runs, kept.inputs
        self._details = stored.details.of(kept.runs) if stored else Details()
        self._details.rulings = [ruling for ruling in self._details.rulings if ruling.code == code_fingerprint()]
        self._manifest = _manifest(plan, replace(stored, runs=kept.runs) if stored and kept.runs else None, session)
        self._checker = Checker(plan.spec, writer.path)
        if stored is None:
            writer.write_manifest(self._manifest)  # rows without a manifest would look like somebody else's files
        writer.rewrite(self.runs, self._details, plan.spec.has_census)
        write_inputs(writer.path, self.inputs)
        if stored:
            writer.write_manifest(self._manifest)
            writer.drop_solutions(_solutions_of(stored.runs, stored.details) - _solutions_of(self.runs, self._details))

    @property
    def stored(self) -> Stored:
        spec = self._plan.spec
        spec = (
            spec.with_changes(repeat=max([spec.repeat, *(run.repeat for run in self.runs)]))
            if self._plan.checkout
            else spec
        )
        return Stored(self.writer.path, self._manifest, spec, list(self.runs), self._details)

    def add(self, planned: Planned, outcome: Outcome, parallel: int) -> Run:
        writer = self.writer
        if outcome.inputs:
            self.add_inputs(planned.job.setup.method, outcome.inputs)
        solutions = writer.add_solutions(planned.instance, *outcome.stored) if outcome.stored else ""
        log = writer.add_log(planned.slot, planned.key, outcome.printed) if outcome.printed else ""
        run = planned.row(outcome, solutions, log, parallel)
        run = replace(run, check=self._checker.check(run)[0])
        details = _details(run, outcome)
        writer.add(run, details)
        self.runs.append(run)
        self._details.extend(details)
        return run

    def add_inputs(self, name: str, seen: Inputs) -> None:
        if (joined := self.inputs.get(name, seen).joined_with(seen)) != self.inputs.get(name):
            self.inputs[name] = joined
            write_inputs(self.writer.path, self.inputs)

    def consult(self, referee: Referee) -> None:
        is_our_split = self._plan.checkout is None or self._plan.checkout.folder == OUR_CHECKOUT
        referee.rule_on(self.runs, self._details, self.writer, trusts_split=is_our_split)

    def finish(self) -> list[Finding]:
        """Write the rows again, checked and in the plan's order. Returns what is wrong with the plan's runs."""
        stored, order = self.stored, {planned.slot: i for i, planned in enumerate(self._plan.runs)}
        runs = stored.runs if self._plan.checkout else sorted(stored.runs, key=lambda run: order.get(run.slot, -1))
        runs, findings = Checker(stored.spec, stored.path, self._details.rulings).check_all(runs)
        self.writer.rewrite(runs, self._details.of(runs), stored.spec.has_census)
        if stored.spec.repeat != self._plan.spec.repeat:
            self.writer.write_manifest(
                self._manifest | {"spec": stored.spec.model_dump(mode="json", exclude_none=True)}
            )
        join_certificates(stored.path, runs)
        return [finding for finding in findings if any(run.slot in order for run in finding.runs)]


def carry_out(plan: Plan, writer: Writer, executor: Executor, referee: Referee, fresh: Fresh = None) -> list[Finding]:
    """Bring the folder up to date with the plan. Returns what is wrong with the plan's runs."""
    stored = _without_what_is_measured_afresh(plan, writer, fresh)
    kept = resumed(plan, stored, executor)
    if kept.outdated and not fresh:
        reasons = "; ".join(f"{count} stored runs {reason}" for reason, count in kept.outdated.items())
        notes.info("%s; the folder as it was is in %s", reasons, writer.set_aside())
    elif stored and not fresh:
        writer.keep_if_altered(stored)
    searches = plan.searches_beyond(kept.runs)
    ledger = Ledger(plan, writer, stored, kept, session_of(plan, executor) if searches else None)
    if reused := len(plan.runs) - sum(map(len, searches)):
        notes.info("%d of %d runs are stored already; --fresh measures them again", reused, len(plan.runs))

    with progress_bar(len(searches), "run") as bar:
        for index, outcome in executor.run(jobs_for(searches, plan.spec.repeat)):
            for planned in searches[index]:
                run = ledger.add(planned, outcome, executor.parallel)
                bar.set_postfix_str(f"{run.instance} {run.method}: {run.status}", refresh=False)
            bar.update()
    for method in ledger.inputs.keys() & {group[0].job.setup.method for group in searches}:
        if change := executor.first_change(ledger.inputs[method], plan.setup_of(method)):
            notes.warning("warning: %s is not as it was: %s. The same command measures it again", method, change)
    ledger.consult(referee)
    return ledger.finish()


def _solutions_of(runs: list[Run], details: Details) -> set[str]:
    return {run.solutions for run in runs} | {ruling.solutions for ruling in details.rulings}


def _without_what_is_measured_afresh(plan: Plan, writer: Writer, fresh: Fresh) -> Stored | None:
    if not fresh:
        return earlier_results(writer.path)
    with suppress(InputError):  # a damaged folder is set aside whole
        if (
            fresh == "the plan"
            and (stored := earlier_results(writer.path))
            and (others := plan.not_asked_for(stored.runs))
        ):
            notes.info(
                "%d runs of other searches are kept; the folder as it was is in %s", len(others), writer.set_aside()
            )
            return replace(stored, runs=others)
    writer.start_afresh()
    return None


def _details(run: Run, outcome: Outcome) -> Details:
    return Details(
        [Solve(run.instance, run.method, run.repeat, **asdict(s), key=run.key, seed=run.seed) for s in outcome.solves],
        [FamilyRow(**cells, key=run.key) for cells in outcome.families],
        [RefutationRow(**cells, key=run.key) for cells in outcome.refutations],
    )


def session_of(plan: Plan, executor: Executor) -> dict[str, Any]:
    """What the manifest says of a command that runs something."""
    session: dict[str, Any] = {
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": provenance.commit(),
        "code": code_behind(plan.checkout),
        "machine": provenance.machine(),
        "platform": provenance.operating_system(),
        "versions": provenance.versions(),
        "executor": executor.kind,
        "jobs": executor.parallel,
        "most_jobs": executor.conditions().jobs,
        "chosen": plan.chosen,
    }
    if checkout := plan.checkout:
        tracked = {
            "repository": Mask().hide(checkout.working_tree.name),
            "commit": checkout.commit,
            "subject": checkout.subject,
        }
        session |= {"tracked": tracked} | ({"commit": checkout.commit} if checkout.holds_vuza else {})
    return session


def _manifest(plan: Plan, earlier: Stored | None, session: dict[str, Any] | None) -> dict[str, Any]:
    """The content of manifest.json. `sessions` has an entry for each command that ran something."""
    one_of_each = {planned.method: planned for planned in plan.runs}
    methods = {name: _facts_of_method(planned) for name, planned in one_of_each.items()}
    before, labels = earlier.manifest if earlier else {}, {run.method for run in earlier.runs} if earlier else set()
    sessions = before.get("sessions", []) + ([session] if session else [])
    return {
        "format_version": FORMAT_VERSION,
        "threads": plan.spec.threads,
        "seed": plan.spec.seed,
        "methods": {name: facts for name, facts in before.get("methods", {}).items() if name in labels} | methods,
        "sessions": sessions,
        "spec": plan.spec.model_dump(mode="json", exclude_none=True),
    }


def _facts_of_method(planned: Planned) -> dict[str, Any]:
    setup = planned.job.setup
    facts = asdict(planned.availability) | {"options": setup.options}
    if program := program_called(setup.method, setup.plugins):
        version, definition = program.version, program.definition
        checkout = setup.checkout
        is_tracked = checkout is not None and not checkout.holds_vuza
        commit = checkout.commit if checkout and is_tracked else commit_of(program.folder, ["."], untracked=False)
        run, *build = mask_for(setup.plugins).hide_within(
            list(map(without_values, [definition.run, *definition.build]))
        )
        facts["program"] = {"hash": version, "build": build, "run": run, "commit": commit}
    elif setup.method not in BUILT_IN:
        facts["plugin_code"] = hashlib.sha256(repr(python_code(setup.plugins, setup.method)).encode()).hexdigest()[:16]
    return facts

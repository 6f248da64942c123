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
from harness.solvers.fingerprints import code_fingerprint
from harness.solvers.outcome import Outcome
from harness.solvers.plugins import checkout_among, code_behind, mask_for, program_called, python_code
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


def carry_out(plan: Plan, writer: Writer, executor: Executor, referee: Referee, fresh: Fresh = None) -> list[Finding]:
    """Bring the folder up to date with the plan. Returns what is wrong with the plan's runs."""
    stored = _without_what_is_measured_afresh(plan, writer, fresh)
    kept = resumed(plan, stored, executor)
    runs = kept.runs
    if kept.outdated and not fresh:
        reasons = "; ".join(f"{count} stored runs {reason}" for reason, count in kept.outdated.items())
        notes.info("%s; the folder as it was is in %s", reasons, writer.set_aside())
    elif stored and not fresh:
        writer.keep_if_altered(stored)
    details = stored.details.of(runs) if stored else Details()
    details.rulings = [ruling for ruling in details.rulings if ruling.code == code_fingerprint()]
    searches = plan.searches_beyond(runs)

    manifest = _manifest(plan, replace(stored, runs=runs) if stored and runs else None, executor, len(searches))
    if stored is None:
        writer.write_manifest(manifest)  # rows without a manifest would look like somebody else's files
    writer.rewrite(runs, details, plan.spec.has_census)
    writer.write_manifest(manifest)
    write_inputs(writer.path, kept.inputs)
    if stored:
        writer.drop_solutions(_solutions_of(stored.runs, stored.details) - _solutions_of(runs, details))
    if reused := len(plan.runs) - sum(map(len, searches)):
        notes.info("%d of %d runs are stored already; --fresh measures them again", reused, len(plan.runs))

    _run_missing(searches, executor, writer, Checker(plan.spec, writer.path), kept, details)
    for method in kept.inputs.keys() & {group[0].job.setup.method for group in searches}:
        if change := executor.first_change(kept.inputs[method], plan.setup_of(method)):
            notes.warning("warning: %s is not as it was: %s. The same command measures it again", method, change)
    referee.rule_on(runs, details, writer, trusts_split=checkout_among(plan.plugins) is None)
    order = {planned.slot: i for i, planned in enumerate(plan.runs)}
    checker = Checker(plan.spec, writer.path, details.rulings)
    runs, findings = checker.check_all(sorted(runs, key=lambda run: order.get(run.slot, -1)))
    writer.rewrite(runs, details.of(runs), plan.spec.has_census)
    join_certificates(writer.path, runs)
    return [finding for finding in findings if any(run.slot in order for run in finding.runs)]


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


def _run_missing(
    searches: list[list[Planned]],
    executor: Executor,
    writer: Writer,
    checker: Checker,
    kept: Resumed,
    details: Details,
) -> None:
    """Run each search, and add its rows to the folder and to `kept` and `details`."""
    jobs = jobs_for(searches)
    with progress_bar(len(jobs), "run") as bar:
        for index, outcome in executor.run(jobs):
            if outcome.inputs:
                _add_inputs(jobs[index].setup.method, outcome.inputs, kept.inputs, writer)
            for planned in searches[index]:
                solutions = writer.add_solutions(planned.instance, *outcome.stored) if outcome.stored else ""
                log = writer.add_log(planned.slot, planned.key, outcome.printed) if outcome.printed else ""
                run = planned.row(outcome, solutions, log, executor.parallel)
                run = replace(run, check=checker.check(run)[0])
                own = _details(run, outcome)
                writer.add(run, own)
                kept.runs.append(run)
                details.extend(own)
                bar.set_postfix_str(f"{run.instance} {run.method}: {run.status}", refresh=False)
            bar.update()


def _add_inputs(method: str, seen: Inputs, known: dict[str, Inputs], writer: Writer) -> None:
    if (joined := known.get(method, seen).joined_with(seen)) != known.get(method):
        known[method] = joined
        write_inputs(writer.path, known)


def _details(run: Run, outcome: Outcome) -> Details:
    return Details(
        [Solve(run.instance, run.method, run.repeat, **asdict(s), key=run.key, seed=run.seed) for s in outcome.solves],
        [FamilyRow(**cells, key=run.key) for cells in outcome.families],
        [RefutationRow(**cells, key=run.key) for cells in outcome.refutations],
    )


def _manifest(plan: Plan, earlier: Stored | None, executor: Executor, to_run: int) -> dict[str, Any]:
    """The content of manifest.json.

    The top level describes the last command that ran something; `sessions` has every such command.
    """
    one_of_each = {planned.method: planned for planned in plan.runs}
    methods = {name: _facts_of_method(planned) for name, planned in one_of_each.items()}
    session: dict[str, Any] = {
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": provenance.commit(),
        "code": code_behind(plan.plugins),
        "machine": provenance.machine(),
        "platform": provenance.operating_system(),
        "versions": provenance.versions(),
        "executor": executor.kind,
        "jobs": executor.parallel,
        "most_jobs": executor.conditions().jobs,
    }
    if checkout := checkout_among(plan.plugins):
        tracked = {
            "repository": Mask().hide(checkout.working_tree.name),
            "commit": checkout.commit,
            "subject": checkout.subject,
        }
        session |= {"tracked": tracked} | ({"commit": checkout.commit} if checkout.holds_vuza else {})
    before, labels = earlier.manifest if earlier else {}, {run.method for run in earlier.runs} if earlier else set()
    sessions = before.get("sessions", []) + ([session] if to_run or not before else [])
    return {
        "format_version": FORMAT_VERSION,
        **sessions[-1],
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
        checkout = checkout_among(setup.plugins)
        is_tracked = checkout is not None and not checkout.holds_vuza
        commit = checkout.commit if checkout and is_tracked else commit_of(program.folder, ["."], untracked=False)
        facts["plugin_code"] = version
        run, *build = mask_for(setup.plugins).hide_within(
            list(map(without_values, [definition.run, *definition.build]))
        )
        facts["program"] = {"hash": version, "build": build, "run": run, "commit": commit}
    elif setup.method not in BUILT_IN:
        facts["plugin_code"] = hashlib.sha256(repr(python_code(setup.plugins, setup.method)).encode()).hexdigest()[:16]
    return facts

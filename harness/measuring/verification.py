"""After the clock has stopped: verify what a run reported, count it, and pack it for the store."""

import hashlib
import json
from dataclasses import replace

from harness.measuring.job import Job
from harness.measuring.scratch import Scratch
from harness.measuring.supervisor import Ending
from harness.measuring.timed_run import failure
from harness.solvers.interface import Solver
from harness.solvers.outcome import Outcome
from harness.spec.status import CUT_SHORT
from harness.store.solutions import encode, encode_proof
from vuza.errors import VuzaError
from vuza.methods.interface import Iteration
from vuza.verify.affine import affine_class_sizes
from vuza.verify.complements import verify_classes, verify_complement, verify_distinct

MAX_STORED_BYTES = 512 << 20

_KEPT_IF_CUT_SHORT = 100_000  # onsets
_CHEAP_AFFINE_WORK = 200_000_000  # onsets * n
_WITH_A_PLACE_OF_THEIR_OWN = ("nodes", "counted", "solver", "formulation", "caveat")


def audit(solver: Solver, job: Job, scratch: Scratch, outcome: Outcome | None, ending: Ending) -> Outcome:
    """Complete what the run has said of itself, if anything, and overrule it by what the server saw."""
    outcome = outcome or Outcome("error", ending.message, peak_rss_mb=ending.own_peak_mb)
    if ending.status:
        outcome.status, outcome.message = ending.status, ending.message
    has_started = _add_figures(outcome, scratch, ending, solver.is_outside)
    if outcome.status == "ok" and job.memory is not None and (outcome.peak_rss_mb or 0) > job.memory:
        outcome.status, outcome.message = "memout", f"memory peaked above the limit of {job.memory:g} MB"
    try:
        if has_started:
            solver.read(job.question, outcome, scratch)
            outcome = _with_its_answer(job, scratch, outcome)
    except VuzaError as error:
        failed = failure(error)
        outcome.status, outcome.message, outcome.is_false = "error", failed.message, failed.is_false
    return _with_what_it_recorded(outcome)


def _add_figures(outcome: Outcome, scratch: Scratch, ending: Ending, is_outside: bool) -> bool:
    """Returns whether the run has got as far as the instance."""
    events = scratch.events()
    outcome.solves = [Iteration(**event["solve"]) for event in events if "solve" in event]
    outcome.recorded = {name: value for event in events for name, value in event.get("recorded", {}).items()}
    outcome.recorded |= scratch.counters()
    outcome.solver_s = scratch.solver_seconds
    outcome.peak_rss_mb = max(outcome.peak_rss_mb or 0, ending.tree_peak_mb)
    outcome.loaded_files |= ending.loaded_files
    if (cpu_before := next((event["cpu_before"] for event in events if "cpu_before" in event), None)) is None:
        return False
    outcome.waited_s = round(max(0.0, ending.ready_s - (ending.tree_cpu_s - cpu_before)), 3)
    if outcome.wall_s is None:
        outcome.wall_s, outcome.cpu_s = ending.wall_s, max(0.0, ending.cpu_s - (0 if is_outside else cpu_before))
    return True


def _with_its_answer(job: Job, scratch: Scratch, outcome: Outcome) -> Outcome:
    if job.setup.task == "enumerate":
        _audit_classes(job, scratch, outcome)
    elif job.setup.task == "decide":
        _audit_decision(job, scratch, outcome)
    elif job.setup.task == "count":
        _set_count(
            job, outcome, outcome.count if outcome.status == "ok" else max(0, outcome.recorded.get("counted", 0))
        )
    elif outcome.status == "ok":
        stored = encode_proof(outcome.census.pop("proof"))
        return replace(outcome, **outcome.census, census={}, stored=stored)
    return outcome


def _with_what_it_recorded(outcome: Outcome) -> Outcome:
    recorded = outcome.recorded
    others = {name: value for name, value in sorted(recorded.items()) if name not in _WITH_A_PLACE_OF_THEIR_OWN}
    return replace(
        outcome,
        message=outcome.message or str(recorded.get("caveat", "")),
        solver=str(recorded.get("solver", "")),
        formulation=str(recorded.get("formulation", "")),
        nodes=recorded.get("nodes"),
        counters=json.dumps(others) if others else "",
        recorded={},
    )


def _set_count(job: Job, outcome: Outcome, count: int) -> None:
    if job.up_to == "affine":
        outcome.affine_classes = count
    else:
        outcome.translation_classes = count
    if count or outcome.status == "ok":
        outcome.aperiodic_complement = count > 0


def _audit_decision(job: Job, scratch: Scratch, outcome: Outcome) -> None:
    witness = scratch.rows()
    if len(witness):
        verify_complement(job.n, job.rhythm, witness[0].tolist())
        outcome.verified, outcome.stored = 1, encode(witness, hashlib.sha256(witness.data).hexdigest())
    if outcome.status == "ok" or (len(witness) and outcome.status in CUT_SHORT):
        outcome.aperiodic_complement = bool(len(witness))


def _audit_classes(job: Job, scratch: Scratch, outcome: Outcome) -> None:
    complete = outcome.status == "ok"
    kept, affine = scratch.rows(None if complete else _KEPT_IF_CUT_SHORT), job.up_to == "affine"
    step = max(1, MAX_STORED_BYTES // (kept.itemsize * kept.shape[1]))
    rows, translation_classes = verify_classes(job.n, job.rhythm, kept[:step], affine)
    for start in range(step, len(kept), step):
        translation_classes += verify_classes(job.n, job.rhythm, kept[start : start + step], affine)[1]
    if len(kept) > step:
        verify_distinct(kept)
    digest = hashlib.sha256(rows.astype(rows.dtype.newbyteorder("<"), copy=False).data).hexdigest()
    outcome.verified = len(kept)
    outcome.stored = encode(rows, digest) if len(rows) else None
    if len(kept) == scratch.found or not complete:
        outcome.translation_classes = max(translation_classes, scratch.found)
    if complete and len(rows) == scratch.found:
        outcome.digest = digest[:16]
        if job.up_to == "translation" and (job.wants_affine or rows.size * job.n <= _CHEAP_AFFINE_WORK):
            outcome.affine_classes = int((affine_class_sizes(job.n, rows) > 0).sum())
    elif complete:
        outcome.message = f"too many classes to keep: the first {len(rows):,} are stored"
        if len(kept) < scratch.found:
            outcome.message += f", and the temporary folder had room to verify only {len(kept):,}"
    _set_count(job, outcome, scratch.found)

"""After the clock has stopped: verify what a run reported, count it, and pack it for the store.

A long transcript is read and verified by a forked process, so that its server stays as small as it was. For a short one
that fork would cost more than the run. It is read by the server, and its rows are verified at our end, where the
kernels stay loaded.
"""

import hashlib
import json
from dataclasses import replace

from harness.measuring.job import Job
from harness.measuring.scratch import Scratch
from harness.measuring.supervisor import Ending
from harness.measuring.timed_run import failure
from harness.solvers.interface import Outcome, Solver
from harness.spec.status import CUT_SHORT
from harness.store.solutions import encode, encode_proof
from vuza.algebra.classes import Block
from vuza.errors import VuzaError
from vuza.methods.interface import Iteration
from vuza.verify.affine import affine_class_sizes
from vuza.verify.complements import verify_classes, verify_complement, verify_distinct

MAX_STORED_BYTES = 512 << 20

_SHORT_BYTES, _SHORT_WORK = 1 << 16, 100_000_000  # bytes * n
_LONGER_FOR_A_PROGRAM = 64
"""Its server's memory is no part of its own."""
_KEPT_IF_CUT_SHORT = 100_000  # onsets
_CHEAP_AFFINE_WORK = 200_000_000  # onsets * n
_AFFINE_CLASSES: dict[tuple[int, tuple[int, ...], str], int] = {}
"""By the hash of the translation classes, which are the same for every repeat and every method."""
_WITH_A_PLACE_OF_THEIR_OWN = ("nodes", "counted", "solver", "formulation", "caveat")


def is_short(job: Job, scratch: Scratch) -> bool:
    size = scratch.written_bytes // (_LONGER_FOR_A_PROGRAM if job.setup.is_program else 1)
    return job.setup.task != "census" and size <= min(_SHORT_BYTES, _SHORT_WORK // job.n, MAX_STORED_BYTES)


def audit(solver: Solver, job: Job, scratch: Scratch, outcome: Outcome | None, ending: Ending) -> Outcome:
    """Complete what the run has said of itself, if anything, and overrule it by what the server saw.

    The rows that it has reported are still to be `verified`.
    """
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
        _fail(outcome, error)
    return _with_what_it_recorded(outcome)


def verified(job: Job, outcome: Outcome) -> Outcome:
    """The outcome with the answer that its rows bear out."""
    kept, outcome.unverified = outcome.unverified, None
    try:
        if kept is not None:
            (_audit_classes if job.setup.task == "enumerate" else _audit_decision)(job, kept, outcome)
    except VuzaError as error:
        _fail(outcome, error)
    return outcome


def _fail(outcome: Outcome, error: VuzaError) -> None:
    failed = failure(error)
    outcome.status, outcome.message, outcome.is_false = "error", failed.message, failed.is_false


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
    if outcome.wall_s is None:
        outcome.wall_s, outcome.cpu_s = ending.wall_s, max(0.0, ending.cpu_s - (0 if is_outside else cpu_before))
    not_computing = max(0.0, (outcome.wall_s or 0) - (outcome.cpu_s or 0))  # its own threads may have kept it waiting
    outcome.waited_s = round(min(max(outcome.waited_s or 0, ending.waited_s), not_computing), 6)
    return True


def _with_its_answer(job: Job, scratch: Scratch, outcome: Outcome) -> Outcome:
    if job.setup.task in ("enumerate", "decide"):
        outcome.count = scratch.found
        outcome.unverified = scratch.rows(None if outcome.status == "ok" else _KEPT_IF_CUT_SHORT)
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
    of_solves = [solve.nodes for solve in outcome.solves if solve.nodes is not None]
    return replace(
        outcome,
        message=outcome.message or str(recorded.get("caveat", "")),
        solver=str(recorded.get("solver", "")),
        formulation=str(recorded.get("formulation", "")),
        nodes=recorded.get("nodes", sum(of_solves) if of_solves else None),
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


def _audit_decision(job: Job, witness: Block, outcome: Outcome) -> None:
    if len(witness):
        verify_complement(job.n, job.rhythm, witness[0].tolist())
        outcome.verified, outcome.stored = 1, encode(witness, hashlib.sha256(witness.data).hexdigest())
    if outcome.status == "ok" or (len(witness) and outcome.status in CUT_SHORT):
        outcome.aperiodic_complement = bool(len(witness))


def _audit_classes(job: Job, kept: Block, outcome: Outcome) -> None:
    complete, affine, found = outcome.status == "ok", job.up_to == "affine", outcome.count
    step = max(1, MAX_STORED_BYTES // (kept.itemsize * kept.shape[1]))
    rows, translation_classes = verify_classes(job.n, job.rhythm, kept[:step], affine)
    for start in range(step, len(kept), step):
        translation_classes += verify_classes(job.n, job.rhythm, kept[start : start + step], affine)[1]
    if len(kept) > step:
        verify_distinct(kept)
    digest = hashlib.sha256(rows.astype(rows.dtype.newbyteorder("<"), copy=False).data).hexdigest()
    outcome.verified = len(kept)
    outcome.stored = encode(rows, digest) if len(rows) else None
    if len(kept) == found or not complete:
        outcome.translation_classes = max(translation_classes, found)
    if complete and len(rows) == found:
        outcome.digest = digest[:16]
        if job.up_to == "translation" and (job.wants_affine or rows.size * job.n <= _CHEAP_AFFINE_WORK):
            if (known := (job.n, rows.shape, digest)) not in _AFFINE_CLASSES:
                _AFFINE_CLASSES[known] = int((affine_class_sizes(job.n, rows) > 0).sum())
            outcome.affine_classes = _AFFINE_CLASSES[known]
    elif complete:
        outcome.message = f"too many classes to keep: the first {len(rows):,} are stored"
        if len(kept) < found:
            outcome.message += f", and the temporary folder had room to verify only {len(kept):,}"
    _set_count(job, outcome, found)

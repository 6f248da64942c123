"""After the clock has stopped: verify what a run reported, count it, and pack it for the store."""

import hashlib
from dataclasses import dataclass, replace
from typing import Any

from harness.measuring.job import Job, Outcome
from harness.measuring.scratch import Scratch
from harness.measuring.timed_run import classify
from harness.spec.status import Status
from harness.store.solutions import encode, encode_proof
from vuza.errors import VerificationError
from vuza.methods.interface import Iteration
from vuza.verify.affine import affine_class_sizes
from vuza.verify.complements import verify_classes, verify_complement

_KEPT_IF_CUT_SHORT = 100_000  # onsets
_CHEAP_AFFINE_WORK = 200_000_000  # onsets * n


@dataclass(frozen=True)
class Ending:
    """How the run's process ended, as the server saw it."""

    status: Status | None
    """None if the process ended by itself."""
    message: str
    wall_s: float | None
    cpu_s: float
    peak_rss_mb: float
    tree_rss_mb: float
    """The largest sample of the whole process tree."""


def audit(job: Job, scratch: Scratch, ending: Ending) -> Outcome:
    events = scratch.events()
    facts: dict[str, Any] = {key: value for event in events for key, value in event.items()}
    outcome = Outcome(
        status=ending.status or facts.get("status", "error"),
        message=facts.get("message", "") if "status" in facts and not ending.status else ending.message,
        wall_s=facts.get("wall_s", ending.wall_s),
        cpu_s=facts.get("cpu_s", max(0.0, ending.cpu_s - facts["cpu_before"]) if "cpu_before" in facts else None),
        peak_rss_mb=max(facts.get("peak_rss_mb", ending.peak_rss_mb), ending.tree_rss_mb),
        probe_s=facts.get("probe_s"),
        solver=str(facts.get("solver", "")),
        formulation=str(facts.get("formulation", "")),
        nodes=scratch.nodes,
        solver_s=scratch.solver_seconds,
        solves=[Iteration(**event["solve"]) for event in events if "solve" in event],
    )
    if outcome.status == "ok" and job.memory is not None and (outcome.peak_rss_mb or 0) > job.memory:
        outcome.status, outcome.message = "memout", f"memory peaked above the limit of {job.memory:g} MB"
    outcome.message = outcome.message or str(facts.get("caveat", ""))
    if "cpu_before" not in facts:  # it never got as far as the instance
        return outcome
    if job.setup.task == "census":
        if outcome.status != "ok":
            return outcome
        stored = encode_proof(facts["census"].pop("proof"))
        return replace(outcome, **facts["census"], stored=stored)
    try:
        if job.setup.task == "enumerate":
            _audit_classes(job, scratch, outcome)
        elif job.setup.task == "decide":
            _audit_decision(job, scratch, outcome)
        else:
            _set_count(job, outcome, int(facts["count"], 16) if outcome.status == "ok" else scratch.found)
    except VerificationError as error:
        outcome.status, outcome.message = classify(error)
    return outcome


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
    if outcome.status == "ok":
        outcome.aperiodic_complement = bool(len(witness))


def _audit_classes(job: Job, scratch: Scratch, outcome: Outcome) -> None:
    complete = outcome.status == "ok"
    rows = scratch.rows(None if complete else _KEPT_IF_CUT_SHORT)
    rows, translation_classes = verify_classes(job.n, job.rhythm, rows, affine=job.up_to == "affine")
    digest = hashlib.sha256(rows.astype(rows.dtype.newbyteorder("<"), copy=False).data).hexdigest()
    outcome.verified = len(rows)
    outcome.stored = encode(rows, digest) if len(rows) else None
    whole = complete and len(rows) == scratch.found
    if whole or not complete:
        outcome.translation_classes = max(translation_classes, scratch.found)
    if whole:
        outcome.digest = digest[:16]
        if job.up_to == "translation" and (job.wants_affine or rows.size * job.n <= _CHEAP_AFFINE_WORK):
            outcome.affine_classes = int((affine_class_sizes(job.n, rows) > 0).sum())
    elif complete:
        outcome.message = f"too many classes to keep: the first {len(rows):,} are verified and stored"
    _set_count(job, outcome, scratch.found)

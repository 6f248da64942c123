"""After the clock has stopped: verify what a run reported, count it, and pack it for the store."""

import hashlib
import json
from dataclasses import replace

from harness.measuring.job import Job
from harness.measuring.scratch import Scratch
from harness.measuring.supervisor import Ending
from harness.measuring.timed_run import classify
from harness.solvers.interface import Facts, Solver
from harness.solvers.outcome import Outcome, Profile
from harness.spec.status import CUT_SHORT
from harness.store.solutions import encode, encode_proof
from vuza.errors import VerificationError, VuzaError
from vuza.methods.interface import Iteration
from vuza.verify.affine import affine_class_sizes
from vuza.verify.complements import verify_classes, verify_complement, verify_distinct

MAX_STORED_BYTES = 512 << 20

_KEPT_IF_CUT_SHORT = 100_000  # onsets
_CHEAP_AFFINE_WORK = 200_000_000  # onsets * n
_WITH_A_PLACE_OF_THEIR_OWN = ("nodes", "counted", "solver", "formulation", "caveat")


def audit(solver: Solver, job: Job, scratch: Scratch, ending: Ending) -> Outcome:
    facts = _facts(scratch, ending, solver.is_outside)
    if facts["status"] == "ok" and job.memory is not None and facts["peak_rss_mb"] > job.memory:
        facts |= {"status": "memout", "message": f"memory peaked above the limit of {job.memory:g} MB"}
    if "cpu_before" not in facts:  # it never got as far as the instance
        return _outcome(facts, scratch)
    try:
        facts |= solver.read(job.question, facts, scratch)
    except VuzaError as error:
        is_false = isinstance(error, VerificationError)
        return replace(_outcome(facts, scratch), status="error", message=classify(error)[1], is_false=is_false)
    outcome = _outcome(facts, scratch)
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
            so_far = max(0, facts["recorded"].get("counted", 0))
            _set_count(job, outcome, int(facts["count"], 16) if outcome.status == "ok" else so_far)
    except VerificationError as error:
        outcome.status, outcome.message = classify(error)
        outcome.is_false = True
    return outcome


def _facts(scratch: Scratch, ending: Ending, is_outside: bool) -> Facts:
    """What the run has said of itself, completed and overruled by what the server saw."""
    facts: Facts = {"wall_s": ending.wall_s, "peak_rss_mb": ending.own_peak_mb}
    recorded: Facts = {}
    solves = []
    for event in scratch.events():
        recorded |= event.get("recorded", {})
        solves += [event["solve"]] if "solve" in event else []
        facts |= event
    if ending.status or "status" not in facts:
        facts |= {"status": ending.status or "error", "message": ending.message}
    if "cpu_before" in facts:
        facts.setdefault("cpu_s", max(0.0, ending.cpu_s - (0 if is_outside else facts["cpu_before"])))
        facts["waited_s"] = round(max(0.0, ending.ready_s - (ending.tree_cpu_s - facts["cpu_before"])), 3)
    facts["peak_rss_mb"] = max(facts["peak_rss_mb"], ending.tree_peak_mb)
    facts["loaded_files"] = {*facts.get("loaded_files", ()), *ending.loaded_files}
    return facts | {"recorded": recorded | scratch.counters(), "solves": solves}


def _outcome(facts: Facts, scratch: Scratch) -> Outcome:
    recorded = facts["recorded"]
    others = {name: value for name, value in sorted(recorded.items()) if name not in _WITH_A_PLACE_OF_THEIR_OWN}
    return Outcome(
        status=facts["status"],
        message=facts.get("message") or str(recorded.get("caveat", "")),
        is_false=facts.get("is_false", False),
        wall_s=facts["wall_s"],
        cpu_s=facts.get("cpu_s"),
        waited_s=facts.get("waited_s"),
        peak_rss_mb=facts["peak_rss_mb"],
        probe_s=facts.get("probe_s"),
        solver=str(recorded.get("solver", "")),
        formulation=str(recorded.get("formulation", "")),
        nodes=recorded.get("nodes"),
        counters=json.dumps(others) if others else "",
        solver_s=scratch.solver_seconds,
        has_compiled_code=facts.get("has_compiled_code", False),
        has_compiled=facts.get("has_compiled", False),
        loaded_files=facts["loaded_files"],
        profile=Profile(**facts["profile"]) if "profile" in facts else None,
        solves=[Iteration(**solve) for solve in facts["solves"]],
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

"""The further runs of a job that count its instructions or profile it."""

from collections.abc import Callable
from dataclasses import replace

from harness.measuring.instruments import valgrind
from harness.measuring.job import Instrument, Job
from harness.solvers.interface import Outcome, Profile
from vuza.errors import UnavailableError

Run = Callable[[Job], Outcome]

_TIME_FACTOR, _MORE_SECONDS = 200, 120
_MEMORY_FACTOR, _MORE_MEGABYTES = 4, 2048


def with_count(run: Run, job: Job, plain: Outcome) -> Outcome:
    """The plain run has the time and the memory. If it has ended well, a run under Valgrind adds the instructions."""
    if plain.status != "ok":
        return plain
    counted = [_under_valgrind(run, job, plain.has_compiled_code)]
    if counted[0].may_vary or (counted[0].status == "ok" and counted[0].nodes != plain.nodes):
        counted.append(run(_watched(job, "instructions")))
    for outcome in counted:
        if outcome.is_false:
            return replace(plain, status="error", message=f"under Valgrind, {outcome.message}", is_false=True)
        if outcome.status != "ok":
            why = f"its instructions could not be counted: {outcome.message or outcome.status}"
            return replace(plain, message="; ".join(filter(None, [plain.message, why])))
        if _answer(outcome) != _answer(plain):
            return replace(plain, status="error", message="it gave another answer when it ran again under Valgrind")
    least, most = (pick(counted, key=lambda outcome: outcome.instructions or 0) for pick in (min, max))
    spread = (most.instructions or 0) / (least.instructions or 1) - 1 if len(counted) > 1 else None
    plain = replace(plain, instructions=least.instructions, steady_instructions=least.steady_instructions)
    return replace(plain, instructions_spread=spread, profile=least.profile)


def megabytes_under_valgrind(plain: float) -> float:
    """The memory to allow a run under Valgrind that needs this much without it."""
    return _MEMORY_FACTOR * plain + _MORE_MEGABYTES


def profile_of(run: Run, job: Job, instrument: Instrument) -> Profile:
    """Only Valgrind can look into a program, so that has a profile of instructions in place of one of times."""
    if job.setup.is_program and not valgrind.is_installed():
        return Profile("", hint=f"Valgrind would name the functions of a program. {valgrind.HOW_TO_INSTALL}")
    if instrument == "instructions" or (job.setup.is_program and instrument != "memory"):
        outcome = _under_valgrind(run, job, has_compiled_code=not job.setup.is_program)
    else:
        outcome = run(_watched(job, instrument))
    if outcome.status != "ok" or outcome.profile is None:
        return Profile("", hint=f"the profiled run did not finish: {outcome.message or outcome.status}")
    return outcome.profile


def _under_valgrind(run: Run, job: Job, has_compiled_code: bool) -> Outcome:
    try:
        valgrind.require_valgrind()
        if not job.setup.is_program:
            valgrind.require_requests()
    except UnavailableError as error:
        return Outcome("unavailable", str(error))
    if has_compiled_code:
        run(_watched(job, "rehearsal"))
    return run(_watched(job, "instructions"))


def _watched(job: Job, instrument: Instrument) -> Job:
    """The job with an instrument, and with limits that leave room for it."""
    timeout, memory = _TIME_FACTOR * job.timeout + _MORE_SECONDS, job.memory
    memory = None if memory is None else megabytes_under_valgrind(memory)
    setup = replace(job.setup, instrument=instrument)
    return replace(job, setup=setup, timeout=timeout, memory=memory, counted=False, is_watched=False)


def _answer(outcome: Outcome) -> tuple[object, ...]:
    counts = outcome.translation_classes, outcome.affine_classes, outcome.canons
    return *counts, outcome.aperiodic_complement, outcome.digest

"""A program as a solver."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from harness.solvers.interface import Outcome, Question, Stopwatch, Transcript, output_limit
from harness.solvers.program.method import ProgramMethod
from harness.solvers.program.process import Process
from harness.solvers.program.reading import CHUNK_BYTES, Reader
from harness.solvers.program.sifting import Seen, affine_forms
from harness.spec.status import Task
from vuza.algebra.classes import Block
from vuza.disk import write_all
from vuza.errors import UnavailableError, VuzaError
from vuza.methods.interface import Availability

SIFTED = "its output was sifted and grouped into classes after its clock had stopped"

_READ_OF_ENDLESS_OUTPUT = 64 << 20
_NEAR_THE_LIMIT = 0.9


@dataclass(frozen=True)
class ProgramSolver:
    """See `harness.solvers.interface.Solver`."""

    method: ProgramMethod
    is_of_a_commit: bool = False
    """Then its files are in a checkout that nobody else changes."""
    is_outside = True

    def availability(self) -> Availability:
        return self.method.availability()

    def prepare(self, task: Task) -> None:
        program = self.method.program
        if task == "census":
            raise UnavailableError("a program cannot take a census")
        if not self.is_of_a_commit and (difference := program.first_difference()):
            raise VuzaError(another_program(program.name, difference))

    def prepare_more(self, task: Task) -> None:
        """A program has no warm-up that could ask for more."""

    def has_compiled(self) -> bool:
        return False

    def run(self, question: Question, stopwatch: Stopwatch) -> Outcome:
        invocation = self.method.invocation(question, stopwatch.folder)
        process, limit = Process(replace(invocation, words=[*stopwatch.wrapper, *invocation.words])), output_limit()
        with stopwatch.keeping_its_own_time():
            return process.run(question.timeout, stopwatch.output, limit)

    def read(self, question: Question, outcome: Outcome, transcript: Transcript) -> None:
        definition, last_words = self.method.program.definition, transcript.last_words()
        reader = Reader(definition, question, lambda lines: write_all(transcript.console.fileno(), lines))
        classes = 0
        for block in _grouped(question, self._translation_classes(reader, outcome, transcript)):
            if question.task == "enumerate" or (question.task == "decide" and not classes):
                transcript.add_rows(block)
            classes += len(block)
        outcome.recorded |= reader.counters | {"counted": classes}
        if outcome.status != "ok":
            return
        reader.finished |= question.task == "decide" and classes > 0
        fault = reader.fault_of_ending(outcome.exit_code, last_words)
        if self._may_have_given_up(question, outcome, reader):
            outcome.status, outcome.message = "timeout", "it may have stopped at the limit by itself"
        elif fault := fault or reader.fault_of_count(classes):
            outcome.status, outcome.message = "error", fault
        else:
            remarks = [*reader.caveats(), outcome.message]
            has_listed = question.task != "decide" and reader.complements
            if has_listed and (reader.was_sifted or classes < reader.translation_classes):
                remarks.append(SIFTED)
            outcome.count = classes if reader.complements else reader.count or 0
            outcome.message = "; ".join(filter(None, remarks))

    def _translation_classes(self, reader: Reader, outcome: Outcome, transcript: Transcript) -> Iterator[Block]:
        transcript.output.seek(0)
        while piece := transcript.output.read(CHUNK_BYTES):
            yield from reader.take(piece)
            if outcome.status == "output_limit" and transcript.output.tell() >= _READ_OF_ENDLESS_OUTPUT:
                break
        if outcome.status == "ok" and outcome.exit_code in self.method.program.definition.exit_codes:
            yield from reader.take_last_line()

    def _may_have_given_up(self, question: Question, outcome: Outcome, reader: Reader) -> bool:
        """A program that is told the limit may stop just short of it. Then only a `finished` line shows it complete."""
        definition = self.method.program.definition
        if not definition.is_told("timeout") or outcome.exit_code < 0:
            return False
        is_near = (outcome.wall_s or 0) >= _NEAR_THE_LIMIT * (int(question.timeout) or question.timeout)
        return is_near and not ("finished" in definition.read and reader.finished)


def another_program(name: str, difference: str) -> str:
    return (
        f"this worker does not have the same program {name} as the command that sent the run: {difference}. "
        "Build it at the same path on each worker, and leave its files as they are during a run"
    )


def _grouped(question: Question, translation_classes: Iterator[Block]) -> Iterator[Block]:
    if question.up_to == "translation" or question.task == "decide":
        yield from translation_classes
    elif blocks := list(translation_classes):
        forms = np.concatenate(blocks)
        blocks.clear()
        yield from map(Seen().new_among, affine_forms(question.n, forms))

"""A program as a `vuza.Method`, so that specs and the commands for one rhythm know its name and its options.

Experiments do not time this: they run the program through `ProgramSolver`.
"""

import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, make_dataclass
from typing import ClassVar

from harness.solvers.interface import Question, scratch_folder
from harness.solvers.program.placeholders import filled, filled_words, values_for
from harness.solvers.program.program import Invocation, Program
from harness.solvers.program.reading import CHUNK_BYTES, Reader
from harness.solvers.program.sifting import Seen, affine_forms
from harness.spec.status import MAX_SECONDS
from vuza.algebra.classes import Block, UpTo
from vuza.algebra.rhythm import Rhythm
from vuza.errors import VerificationError
from vuza.methods.interface import Availability, Decision, Log, Method, Task

# It ends the process group when its standard input closes, which happens however we end.
_WATCHDOG = 'read never; kill -s TERM -- "-$0" && sleep 1 && kill -s KILL -- "-$0"'


@dataclass(frozen=True)
class ProgramMethod(Method):
    program: ClassVar[Program]

    def availability(self) -> Availability:
        return self.program.availability

    def invocation(self, question: Question, scratch: str) -> Invocation:
        """`scratch` is an empty folder of this run alone. It also serves as the program's temporary folder."""
        definition, values = self.program.definition, values_for(question, asdict(self), scratch)
        own = {name: filled(value, values) for name, value in definition.env.items()}
        words, stdin = filled_words(definition.words, values), filled(definition.stdin, values)
        return Invocation(words, stdin, {"TMPDIR": scratch} | own, self.program.folder)

    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        return self._classes(*self._asking(rhythm, "enumerate", up_to), log)

    def count(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> int:
        question, reader = self._asking(rhythm, "count", up_to)
        listed = 0
        for block in self._classes(question, reader, log):
            listed += len(block)
            log.record(counted=listed)
        return listed if reader.complements else reader.count or 0

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        for block in self._classes(*self._asking(rhythm, "decide", "translation"), log):
            return Decision(Rhythm(rhythm.n, block[0]))
        return Decision(None, "the complete search found none")

    def _asking(self, rhythm: Rhythm, task: Task, up_to: UpTo) -> tuple[Question, Reader]:
        question = Question(rhythm.n, tuple(rhythm.onsets), task, up_to, MAX_SECONDS)
        return question, Reader(self.program.definition, question, _to_standard_error)

    def _classes(self, question: Question, reader: Reader, log: Log) -> Iterator[Block]:
        definition, affine = self.program.definition, Seen()
        for forms in self._translation_classes(question, reader):
            if question.up_to == "affine":
                yield from filter(len, map(affine.new_among, affine_forms(question.n, forms)))
            else:
                yield forms
        classes = len(affine) if question.up_to == "affine" else reader.translation_classes
        if fault := reader.fault_of_count(classes):
            raise VerificationError(fault)
        if remarks := list(reader.caveats()):
            log.record(caveat=f"{definition.name}: {'; '.join(remarks)}")

    def _translation_classes(self, question: Question, reader: Reader) -> Iterator[Block]:
        with scratch_folder() as scratch, _started(self.invocation(question, scratch)) as (process, output):
            while piece := os.read(output, CHUNK_BYTES):
                yield from reader.take(piece)
            if (code := process.wait()) in self.program.definition.exit_codes:
                yield from reader.take_last_line()
        if fault := reader.fault_of_ending(code):
            raise VerificationError(fault)


@contextmanager
def _started(invocation: Invocation) -> Iterator[tuple[subprocess.Popen[bytes], int]]:
    with tempfile.TemporaryFile() as stdin:
        stdin.write(invocation.stdin.encode())
        stdin.seek(0)
        process = subprocess.Popen(
            invocation.words,
            cwd=invocation.folder,
            env=os.environ | invocation.variables,
            stdin=stdin,
            stdout=subprocess.PIPE,
            process_group=0,
        )
    quiet = subprocess.DEVNULL
    watchdog = subprocess.Popen(
        ["/bin/sh", "-c", _WATCHDOG, str(process.pid)],
        stdin=subprocess.PIPE,
        stdout=quiet,
        stderr=quiet,
        process_group=0,
    )
    assert process.stdout and watchdog.stdin
    with process, watchdog:
        try:
            yield process, process.stdout.fileno()
        finally:
            watchdog.stdin.close()
            process.wait()
            for group in (process.pid, watchdog.pid):
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(group, signal.SIGKILL)


def _to_standard_error(lines: bytes) -> None:
    sys.stderr.write(lines.decode(errors="replace"))


def method_of(program: Program) -> type[ProgramMethod]:
    """The class that stands for this program. Each of the program's options is a field, and holds text."""
    options = [(name, str, field(default=default)) for name, default in program.definition.options.items()]
    namespace = {"program": program, "__doc__": f"The program `{program.definition.run}`."}
    return make_dataclass(program.name, options, bases=(ProgramMethod,), namespace=namespace, frozen=True)

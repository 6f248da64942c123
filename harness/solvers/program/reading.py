"""Reading a program's standard output: its complements, its count, its counters, and whether it finished."""

import re
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from harness.solvers.interface import Question
from harness.solvers.program.lines import NO_NUMBERS, Gatherer, as_a_terminal_shows, read_numbers
from harness.solvers.program.sifting import Seen, aperiodic_forms
from vuza.algebra.classes import Block
from vuza.errors import VerificationError
from vuza.verify.rows import find_faults

if TYPE_CHECKING:
    from harness.solvers.program.definition import Definition

CHUNK_BYTES = 1 << 20

_BRACKETS = str.maketrans("{}[]();", "       ")
_QUOTED_LETTERS = 200
_IN_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([,_' ])\d{3}(\1\d{3})*(\.\d+)?")


class Reader:
    """Takes the output piece by piece, and gives the translation classes that each piece adds.

    It raises `VerificationError` at a line that is no complement. The lines that list none go to `to_log`.
    """

    def __init__(self, definition: "Definition", question: Question, to_log: Callable[[bytes], object]) -> None:
        self._definition, self._question = definition, question
        self._n, self._rhythm = question.n, np.array(sorted(question.rhythm), dtype=np.int64)
        self._size = max(1, question.n // len(question.rhythm))
        self._patterns = {name: re.compile(pattern) for name, pattern in definition.read.items()}
        self._complement = self._patterns.pop("complement", None)
        self._gatherer = Gatherer(definition.read["as"], self._n, self._size) if self._patterns.pop("as", 0) else None
        self._longest_line = 4 * CHUNK_BYTES + 32 * self._size
        self._to_log, self._seen = to_log, Seen()
        self._open_line, self._lines_before = b"", 0
        self._lines: Sequence[int] = ()
        """For each listing of the piece in hand, the place of the line on which it ends."""
        self.complements = 0
        """How many it has listed."""
        self.was_sifted = False
        """Whether the complements were anything but distinct aperiodic normal forms."""
        self.count: int | None = None
        self.finished = "finished" not in self._patterns
        self.counters: dict[str, float | str] = {}
        self._count_line = self._last_line = ""
        self._has_unread_lines = False
        """Whether a line with digits in it was taken for nothing at all."""

    @property
    def translation_classes(self) -> int:
        return len(self._seen)

    def take(self, piece: bytes) -> Iterator[Block]:
        whole, newline, rest = piece.rpartition(b"\n")
        if newline:
            text, self._open_line = self._open_line + whole + newline, rest
            yield from self._take_lines(text)
        elif len(self._open_line) <= self._longest_line:
            self._open_line += rest
        if len(self._open_line) > CHUNK_BYTES and b"\r" in rest:  # a progress bar may never end its line
            self._open_line = self._open_line[self._open_line.rfind(b"\r") :]

    def take_last_line(self) -> Iterator[Block]:
        """Take a last line that has no line end. That is right only if the program has ended by itself."""
        yield from self.take(b"\n" if self._open_line else b"")
        if self._gatherer and self._gatherer.is_within_a_solution:
            raise VerificationError("its output ends in the middle of a solution")

    def fault_of_ending(self, exit_code: int, last_words: str = "") -> str:
        """What shows that the search was not complete, if anything. `last_words` are those of its standard error."""
        if exit_code < 0:
            fault = f"was killed by signal {-exit_code} ({signal.strsignal(-exit_code)})"
        elif exit_code not in self._definition.exit_codes:
            fault = f"exited with code {exit_code}, not {' or '.join(map(str, self._definition.exit_codes))}"
        elif not self.finished:
            fault = f"printed no `finished` line, which would match '{self._definition.read['finished']}'"
        else:
            return ""
        said = [f"its last line was {self._last_line!r}"] if self._last_line else []
        said += [f"its standard error ended in {last_words!r}"] if last_words else []
        return "; ".join([f"the program {fault}", *(said or ["it printed nothing"])])

    def fault_of_count(self, classes: int) -> str:
        """What is wrong with the line that states a count, given the classes that were listed. Or else nothing."""
        if self.count is None:
            is_due = self._only_counts and "count" in self._patterns
            pattern = self._definition.read.get("count")
            return f"the program printed no `count` line, which would match '{pattern}'" if is_due else ""
        if self._question.task == "decide":
            agrees = classes > 0 or self.count == 0
        else:
            agrees = self._only_counts or self.count in (classes, self.translation_classes, self.complements)
        return "" if agrees else f"the program lists {classes:,} classes, but says {self._count_line!r}"

    def caveats(self) -> Iterator[str]:
        """What a reader of a complete answer must know."""
        if not self.complements and self.count is None and self._has_unread_lines:
            yield "none of its lines was read as a complement; if some are, describe them under `read`"
        is_affine = self._question.up_to == "affine"
        if self._only_counts and self.count and is_affine and not self._definition.is_told("up_to"):
            yield "its count is taken for one of affine classes, although `run` does not pass {up_to}"

    @property
    def _only_counts(self) -> bool:
        return self._question.task == "count" and not self.complements

    def _take_lines(self, text: bytes) -> Iterator[Block]:
        listings = text = as_a_terminal_shows(text)
        self._lines = range(lines := text.count(b"\n"))
        if self._patterns or self._complement:
            listings = self._listings(text)
        counts, rows = read_numbers(listings, self._n, self._size)
        if (counts == NO_NUMBERS).any():
            self._take_other_lines(text, np.flatnonzero(counts == NO_NUMBERS).tolist())
        rows.sort(axis=1)
        self._verify(text, counts, rows)
        self._lines_before += lines
        self._last_line = _shortened(text.rstrip().rpartition(b"\n")[2]) or self._last_line
        forms = aperiodic_forms(self._n, rows)
        new = self._seen.new_among(forms)
        self.complements += len(rows)
        self.was_sifted |= len(new) < len(rows) or not np.array_equal(forms, rows)
        if len(new):
            yield new

    def _listings(self, text: bytes) -> bytes:
        """Apply the patterns. There remains a line for each piece of text that may list a complement."""
        listings, places = [], []
        for place, line in enumerate(text.decode(errors="replace").split("\n")[:-1]):
            try:
                found = list(self._listings_in(line))
            except ValueError as error:
                raise self._false(text, place, str(error)) from None
            listings += found
            places += [place] * len(found)
        self._lines = places
        return "\n".join([*listings, ""]).encode()

    def _listings_in(self, line: str) -> Iterator[str]:
        facts = [(name, match) for name, pattern in self._patterns.items() if (match := pattern.search(line))]
        for name, match in facts:
            self._take_fact(name, match)
        listed = [match for match in self._complement.finditer(line) if match[0]] if self._complement else []
        for match in listed:
            part = (match[1] or "").translate(_BRACKETS).strip()
            yield from self._gatherer.take(part) if self._gatherer else [part or "nothing"]
        if not self._complement and not facts:
            yield line
        elif not listed:
            self._to_log(f"{line}\n".encode())

    def _take_fact(self, name: str, match: re.Match[str]) -> None:
        if name == "finished":
            self.finished = True
            return
        value = (match[1] or "").strip()
        grouped = _IN_THOUSANDS.fullmatch(value)
        digits = value.replace(grouped[1], "") if grouped else value.replace(",", ".")  # else it is a decimal comma
        if name == "count":
            self._count_line = _shortened(match.string.encode())
            if not re.fullmatch(r"[0-9]{1,4000}", digits):
                raise VerificationError(f"its count is not a whole number: {self._count_line!r}")
            self.count = int(digits)
            return
        if name != "nodes":
            self.counters[name] = value
        with suppress(ValueError, OverflowError):
            number = int(digits) if digits.isdecimal() else float(digits)
            self.counters[name] = int(number) if name == "nodes" or number == int(number) else number

    def _take_other_lines(self, text: bytes, places: list[int]) -> None:
        if self._complement:
            raise self._false(text, self._lines[places[0]], "is not a list of whole numbers")
        lines = text.split(b"\n")
        others = b"".join(lines[self._lines[place]] + b"\n" for place in places)
        self._has_unread_lines |= bool(re.search(rb"\d[ ,]+\d", others))
        self._to_log(others)

    def _verify(self, text: bytes, counts: Block, rows: Block) -> None:
        faults = {}
        tiles_at_all = self._size * len(self._rhythm) == self._n
        for place in np.flatnonzero((counts > 0) & ((counts != self._size) | (not tiles_at_all)))[:1].tolist():
            faults[place] = f"has the wrong size: {len(self._rhythm)} * {counts[place]} != {self._n}"
        if tiles_at_all and len(rows) and (wrong := find_faults(self._n, self._rhythm, rows, False)).any():
            faults[int(np.flatnonzero(counts == self._size)[(wrong != 0).argmax()])] = "does not tile with the rhythm"
        if faults:
            raise self._false(text, self._lines[min(faults)], faults[min(faults)])

    def _false(self, text: bytes, place: int, fault: str) -> VerificationError:
        line = _shortened(text.split(b"\n")[place])
        return VerificationError(f"line {self._lines_before + place + 1:,} of its output {fault}: {line!r}")


def _shortened(line: bytes) -> str:
    text = line[: 4 * _QUOTED_LETTERS].decode(errors="replace").strip()
    return text if len(text) <= _QUOTED_LETTERS else f"{text[:_QUOTED_LETTERS]}..."

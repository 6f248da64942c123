"""Whether a program that has ended by itself has given a complete answer."""

import signal
from typing import TYPE_CHECKING

from harness.solvers.interface import Question
from harness.solvers.program.reading import Reader

if TYPE_CHECKING:
    from harness.solvers.program.definition import Definition


def fault_of_ending(definition: "Definition", exit_code: int, reader: Reader, last_words: str = "") -> str:
    """What shows that the search was not complete, or else nothing. `last_words` are those of its standard error."""
    if exit_code < 0:
        fault = f"was killed by signal {-exit_code} ({signal.strsignal(-exit_code)})"
    elif exit_code not in definition.exit_codes:
        fault = f"exited with code {exit_code}, not {' or '.join(map(str, definition.exit_codes))}"
    elif not reader.finished:
        fault = f"printed no `finished` line, which would match '{definition.read['finished']}'"
    else:
        return ""
    said = [f"its last line was {reader.last_line!r}"] if reader.last_line else []
    if last_words:
        said.append(f"its standard error ended in {last_words!r}")
    return "; ".join([f"the program {fault}", *(said or ["it printed nothing"])])


def fault_of_count(definition: "Definition", question: Question, reader: Reader, classes: int) -> str:
    """What is wrong with the line that states a count, given the classes that were listed. Or else nothing."""
    only_counts = question.task == "count" and not reader.complements
    if reader.count is None:
        if only_counts and "count" in definition.read:
            return f"the program printed no `count` line, which would match '{definition.read['count']}'"
        return ""
    if question.task == "decide":
        agrees = classes > 0 or reader.count == 0
    else:
        agrees = only_counts or reader.count in (classes, reader.translation_classes, reader.complements)
    return "" if agrees else f"the program lists {classes:,} classes, but says {reader.count_line!r}"


def caveats(definition: "Definition", question: Question, reader: Reader) -> list[str]:
    """What a reader of a complete answer must know."""
    found = []
    if not reader.complements and reader.count is None and reader.has_unread_lines:
        found.append("none of its lines was read as a complement; if some are, describe them under `read`")
    only_counts = question.task == "count" and reader.count and not reader.complements
    if only_counts and question.up_to == "affine" and not definition.is_told("up_to"):
        found.append("its count is taken for one of affine classes, although `run` does not pass {up_to}")
    return found

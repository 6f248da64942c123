"""Answering for a rhythm, or for each rhythm of a file."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from vuza.algebra.rhythm import Rhythm, checked_n, rhythm_as_given
from vuza.api.arguments import as_pair
from vuza.notation.lines import numbered_rows, on_line
from vuza.notation.reading import onsets_in, pair_in


@dataclass(frozen=True)
class Asked:
    """A rhythm, with its name if it comes from a table."""

    rhythm: Rhythm
    partner: Rhythm | None = None
    name: str | None = None

    def line(self, answer: object) -> str:
        return f"{answer}\n" if self.name is None else f"{self.name}\t{answer}\n"

    def json_line(self, answer: dict[str, Any]) -> str:
        return json.dumps(answer if self.name is None else {"name": self.name} | answer) + "\n"


def for_each(n: int, source: str, answer: Callable[[Asked], None], pairs: bool = False) -> None:
    """Answer for the rhythm, or with `--each` for every rhythm of the file.

    The first bad line ends it, so that the k-th answer always belongs to the k-th rhythm.
    """
    checked_n(n)
    for number, row in numbered_rows(source, n):
        with on_line(number):
            onsets, partner = pair_in(row.rhythm, n) if pairs else (onsets_in(row.rhythm, n), None)
            if pairs and row.partner:
                partner = onsets_in(row.partner, n)
            second = None if partner is None else rhythm_as_given(n, partner)
            answer(Asked(rhythm_as_given(n, onsets), second, row.name))


def for_pairs(n: int, text: str, other: str | None, each: bool, answer: Callable[[Asked], None]) -> None:
    """Answer as `for_each` does, for a command that takes a second rhythm.

    One on the command line goes before any in the text.
    """
    if not each:
        answer(Asked(*as_pair(text, n, other)))
        return
    second = None if other is None else as_pair(other, n)[0]
    for_each(n, text, lambda asked: answer(Asked(asked.rhythm, second or asked.partner, asked.name)), pairs=True)

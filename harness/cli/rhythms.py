"""Answering for each rhythm of a file."""

from collections.abc import Callable

from vuza.algebra.rhythm import Rhythm, checked_n
from vuza.notation.lines import numbered_lines, on_line
from vuza.notation.reading import onsets_in


def for_each(n: int, source: str, answer: Callable[[Rhythm], None]) -> None:
    """The first bad line ends it, so that the k-th answer always belongs to the k-th rhythm."""
    checked_n(n)
    for number, line in numbered_lines(source):
        with on_line(number):
            answer(Rhythm(n, onsets_in(line, n)))

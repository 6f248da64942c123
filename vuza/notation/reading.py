"""Rhythms as the field writes them. One parser serves the command line, specs and the API."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vuza.algebra.rhythm import Rhythm, checked_n, rhythm_as_given
from vuza.errors import InputError
from vuza.logger import ECHO, caution, notes
from vuza.notation import grids, lists, polynomials, prose, sets
from vuza.notation.files import read_file, read_stream
from vuza.notation.scanner import Scanner
from vuza.notation.sets import Form

MAX_BYTES = 32_000_000

_NOTATIONS = ("onsets", "intervals", "grid", "polynomial")
_MOST_ECHOED = 60


def parse_rhythm(n: int, text: str, folder: Path | None = None) -> Rhythm:
    """Read text in any notation; or `@FILE` (within `folder`), or `-`.

    >>> parse_rhythm(12, "{0, 1} + 6I_2") == parse_rhythm(12, "1+x+x^6+x^7") == parse_rhythm(12, "xx....xx....")
    True
    """
    n, text = checked_n(n), text_of(text, folder)
    with _advice_on_lines(text, n):
        return rhythm_as_given(n, onsets_in(text, n))


def parse_pair(n: int, text: str) -> tuple[Rhythm, Rhythm | None]:
    """Read a rhythm as `parse_rhythm` does, and a second one if the text is a canon written as one object.

    >>> parse_pair(4, "{'a': [0, 1], 'b': [0, 2]}")[1]
    Rhythm(n=4, onsets=(0, 2))
    """
    n, text = checked_n(n), text_of(text)
    with _advice_on_lines(text, n):
        onsets, partner = pair_in(text, n)
        return rhythm_as_given(n, onsets), None if partner is None else rhythm_as_given(n, partner)


@contextmanager
def _advice_on_lines(text: str, n: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if _has_a_rhythm_on_two_lines(text, n):
            raise type(error)(f"{error}\nThe text has several lines: {lists.EACH}") from None
        raise


def text_of(source: str, folder: Path | None = None) -> str:
    """The text itself, or that of the file or the standard input that it names."""
    name = source.strip()
    if name == "-":
        return read_stream(sys.stdin.buffer, "standard input", MAX_BYTES)
    if name.startswith("@"):
        return read_file(str(folder / name[1:]) if folder else name[1:], MAX_BYTES)
    return source.strip(" \n\r")  # a tab may border an empty cell


def onsets_in(text: str, n: int | None) -> list[int]:
    """The onsets as they are written, not yet reduced. Without n, the text is a set of integers."""
    onsets, partner = pair_in(text, n)
    if partner is not None:
        caution("read the rhythm A, not B")
    return onsets


def pair_in(text: str, n: int | None) -> tuple[list[int], list[int] | None]:
    """The onsets as `onsets_in` gives them, and those of a second rhythm if the text has both."""
    if (from_json := _from_json(text, n)) is not None:
        return from_json, None
    scanner = Scanner(text, n)
    scanner.notation = notation = prose.opening(scanner, _NOTATIONS)
    if scanner.peek().kind == "end":
        raise InputError("a rhythm needs at least one onset" + ("; # starts a comment" if "#" in text else ""))
    onsets = _one_form(scanner, notation)
    while (sign := scanner.peek()).text == "=":
        scanner.take()
        if sorted(_one_form(scanner, "")) != sorted(onsets):
            raise scanner.error("the two sides of this '=' are different sets", sign)
    prose.closing(scanner)
    if notes.isEnabledFor(ECHO) and not _is_plain_list(scanner.text, onsets):
        shown = " ".join(map(str, sorted(onsets)[:_MOST_ECHOED]))
        rest = f" and {len(onsets) - _MOST_ECHOED:,} more" if len(onsets) > _MOST_ECHOED else ""
        notes.log(ECHO, "%s", f"read the onsets {shown}{rest}")
    return onsets, scanner.partner


def _is_plain_list(text: str, onsets: list[int]) -> bool:
    """Whether the text is just these numbers, so that to repeat them would tell nothing."""
    words = re.split(r"[\s,;]+", text.strip("[](){} \t\n,;"))
    return words == list(map(str, onsets))


def _one_form(scanner: Scanner, notation: str) -> list[int]:
    n = scanner.n
    if notation == "grid" or (not notation and grids.is_grid(scanner)):
        return grids.grid(scanner)
    if notation == "polynomial" or (not notation and polynomials.is_polynomial(scanner)):
        return polynomials.exponents(scanner)
    start, value = scanner.at, sets.sequence(scanner)
    if scanner.at == start:
        raise scanner.unexpected()
    written = scanner.text[start : scanner.at]
    binary = value.form is Form.TRUTHS or (len(value.numbers) > 2 and set(value.numbers) <= {0, 1})
    if binary and re.search(r"[,;] *[,;]|[(\[] *[,;]|(?<!,)~", scanner.with_tildes[start : scanner.at]):
        raise InputError("this grid has a ~ or an empty cell where it cannot be a rest: write each rest as 0")
    lists.refuse_dropped_tildes(scanner.typed[start : scanner.at])
    if value.form is Form.TRUTHS:
        return grids.onsets_of(list(map(bool, value.numbers)), n)
    if notation == "intervals":
        return lists.from_intervals(value.numbers, n)
    if notation == "onsets" and value.form is Form.STEPS:
        raise InputError("each term of a sum needs its brackets, as in {0,8,16} + {0,18}")
    return value.numbers if notation or value.form is Form.SET else lists.unmarked(value, written, n)


def _from_json(text: str, n: int | None) -> list[int] | None:
    """Read the object that `--json` prints.

    Its other values may be text of any kind, so the grammar does not see it.
    """
    with suppress(ValueError, KeyError, RecursionError):
        data = json.loads(text) if re.match(r'\s*\{\s*"', text) else {}
        stated, onsets = data.get("n", data.get("period")), data["onsets"]
        if stated in (n, None) and isinstance(onsets, list) and all(type(onset) is int for onset in onsets):
            return onsets
    return None


def _has_a_rhythm_on_two_lines(text: str, n: int) -> bool:
    lines = re.finditer(r"^[ \t]*[^#\s].*", text, re.MULTILINE)
    first_two = [match[0] for match, _ in zip(lines, range(2), strict=False)]
    return len(first_two) == 2 and all(len(quietly_read(line, n) or ()) > 1 for line in first_two)


def quietly_read(text: str, n: int | None) -> list[int] | None:
    """The onsets if the text is a rhythm, without any remark."""
    was_disabled, notes.disabled = notes.disabled, True
    try:
        return onsets_in(text, n)
    except InputError:
        return None
    finally:
        notes.disabled = was_disabled

"""Grids: a character for each beat, such as x..x..x."""

import re

from vuza.errors import InputError
from vuza.logger import notes
from vuza.notation.scanner import BRACKETS, MOST_DIGITS, Scanner, Token

_STRIKES, _RESTS = "x*●•■◼⬛✕", ".-_·o○◦□◻⬜"
_BETWEEN = r"[\s,;|]"
_PERIOD_FOLLOWS = re.compile(r"\(?\b(?:mod|in\b|n ?=)")


def is_grid(scanner: Scanner) -> bool:
    """Whether the text can only be a grid. It raises where it could be a number or a polynomial as well."""
    body, n = _body(scanner)[1], scanner.n
    cells = re.sub(_BETWEEN, "", body)
    if cells == "x" and n != 1:
        raise InputError("'x' is ambiguous: write 'grid:x' for the onset 0, or 'polynomial:x' for the onset 1")
    if re.fullmatch(f"[{re.escape(_STRIKES + _RESTS)}]+", cells):
        return True
    if re.fullmatch(r"[1.|]+|1[-1_|]+", body) and set(cells) != {"1"}:  # but 1..11 may be a range, and 1. a number
        return len(cells) == n or len(re.findall("1+", cells)) > 2
    return _is_binary_grid(body, n)


def _is_binary_grid(body: str, n: int | None) -> bool:
    words = re.sub(_BETWEEN, " ", body).split()
    cells = "".join(words)
    if not re.fullmatch(r"[01]+", cells):
        return False
    if max(map(len, words)) > MOST_DIGITS or (len(cells) == n and sorted(words) not in (["0"], ["0", "1"])):
        return True
    if n is None:
        suspect = len(words) == 1 and len(cells) > 1
    elif len(words) == 1:
        suspect = len(cells) > len(str(n))
    else:
        greatest, padded = max(map(int, words)), any(word.startswith("0") for word in words)
        suspect = min(map(len, words)) > 1 and greatest >= (n if padded else 10 * n)
    if suspect:
        shown = " ".join(words)[:60]
        raise InputError(f"{shown} is ambiguous, as it is no whole cycle: write 'grid:{shown}' or 'onsets:{shown}'")
    return False


def grid(scanner: Scanner) -> list[int]:
    start, body = _body(scanner)
    if stray := re.search(f"[^{re.escape(_STRIKES + _RESTS)}10\\s,;|]", body):
        token = Token("sign", stray[0], start + stray.start(), start + stray.end())
        raise scanner.error(f"cannot read {token} in a grid: onsets are x, * or 1, and rests are ., - or 0", token)
    scanner.at = _end(scanner)
    return onsets_of([cell in _STRIKES or cell == "1" for cell in re.sub(_BETWEEN, "", body)], scanner.n)


def onsets_of(beats: list[bool], n: int | None) -> list[int]:
    if n is not None and len(beats) > n:
        raise InputError(f"the grid has {len(beats)} beats, but n is {n}")
    if n is not None and len(beats) < n:
        notes.info("read as a grid of %d beats, with rests up to %d", len(beats), n)
    return [beat for beat, struck in enumerate(beats) if struck]


def _end(scanner: Scanner) -> int:
    stated = _PERIOD_FOLLOWS.search(scanner.text, scanner.at)
    return stated.start() if stated else len(scanner.text)


def _body(scanner: Scanner) -> tuple[int, str]:
    """The text up to any period that it names, without brackets around it; and where that starts."""
    start = scanner.peek().start
    body = scanner.text[start : _end(scanner)].rstrip()
    if len(body) > 1 and BRACKETS.get(body[0]) == body[-1]:
        return start + 1, body[1:-1]
    return start, body

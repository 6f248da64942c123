"""Rhythms as the field writes them. One parser serves the command line, specs and the API."""

import json
import re
import sys
import unicodedata
from math import prod
from pathlib import Path

from vuza.algebra.rhythm import Rhythm, checked_n
from vuza.errors import InputError
from vuza.logger import notes
from vuza.notation.files import read_file, read_stream

MAX_BYTES = 32_000_000


_MOST_DIGITS = 18
_BRACKETS = {"{": "}", "[": "]", "(": ")"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_SPELLINGS = {r"\oplus": "⊕", r"\{": "{", r"\}": "}", r"\left": "", r"\right": "", r"\cdot": "*", "−": "-"}
_SPELLINGS |= dict.fromkeys([r"\,", r"\;", "\\ ", "~", "$", '"', "\u200b", "\ufeff"], " ")


def parse_rhythm(n: int, text: str, folder: Path | None = None) -> Rhythm:
    """Read onsets, a sum, a polynomial, a grid or intervals; or `@FILE` (within `folder`), or `-`.

    >>> parse_rhythm(12, "{0, 1} + {0, 6}") == parse_rhythm(12, "1+x+x^6+x^7") == parse_rhythm(12, "xx....xx....")
    True
    """
    n, text = checked_n(n), text.strip()
    if text == "-":
        text = read_stream(sys.stdin.buffer, "standard input", MAX_BYTES)
    elif text.startswith("@"):
        text = read_file(str(folder / text[1:]) if folder else text[1:], MAX_BYTES)
    if re.match(r'\s*\{\s*"', text):
        return _from_json(n, text)
    text = _plain(text)
    if marked := re.match(r"([a-z]+)\s*:\s*", text):
        if marked[1] not in _READERS:
            raise InputError(f"unknown notation {marked[1]!r:.40}; choose from {', '.join(_READERS)}")
        return Rhythm(n, _READERS[marked[1]](n, text[marked.end() :]))
    return Rhythm(n, _unmarked(n, text))


def looks_like_intervals(n: int, numbers: list[int] | tuple[int, ...]) -> bool:
    """Whether a bare list could be either onsets or intervals."""
    return sum(numbers) == n and min(numbers) > 0


def _plain(text: str) -> str:
    """Undo typography, LaTeX and comments."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), re.sub(r"#.*", "", text))
    text = unicodedata.normalize("NFKC", text).lower()
    for written, plain in _SPELLINGS.items():
        text = text.replace(written, plain)
    return re.sub(r"^[a-z]\w*(\(x\))? ?= ?", "", " ".join(text.split()))  # a leading "A ="


def _unmarked(n: int, text: str) -> list[int]:
    cells = re.sub(r"[\s,;|]", "", _unbracketed(text))
    if cells == "x" and n > 1:
        raise InputError("'x' is ambiguous: write 'grid:x' for the onset 0, or 'polynomial:x' for the onset 1")
    if re.fullmatch(r"[x*.]+", cells):
        return _grid(n, text)
    if re.fullmatch(r"[01]+", cells):
        words = re.findall(r"[01]+", text)
        if max(map(len, words)) > _MOST_DIGITS or (len(cells) == n and sorted(words) not in (["0"], ["0", "1"])):
            return _grid(n, text)
        if len(words) == 1 and len(cells) > len(str(n)):
            raise InputError(f"{cells} is ambiguous, as it has not {n} beats: write 'grid:{cells}' or 'onsets:{cells}'")
    if re.search(r"(?<![a-z0-9])x(?![a-z])|\^", text):
        return _polynomial(n, text)
    onsets = _sum(n, text)
    if not re.search(r"[⊕+]", text) and onsets and looks_like_intervals(n, onsets):
        shown = ",".join(map(str, onsets[:12])) + ",..." * (len(onsets) > 12)
        raise InputError(
            f"the list has no 0 and sums to {n}, so it is ambiguous: "
            f"write 'onsets:{shown}' for onsets, or 'intervals:{shown}' for the distances between them"
        )
    return onsets


def _sum(n: int, text: str) -> list[int]:
    """A list of onsets, or a direct sum of bracketed lists."""
    terms = [term.strip() for term in re.split(r"[⊕+]", text)]
    if len(terms) > 1 and any(_unbracketed(term) == term for term in terms):
        raise InputError("each term of a sum needs its brackets, as in {0,8,16} + {0,18}")
    return _direct_sum(n, [_numbers(term) for term in terms])


def _polynomial(n: int, text: str) -> list[int]:
    """A sum of powers of x, or a product of bracketed ones."""
    text = re.sub(r"\^ ?[{(] ?(-?\d+) ?[})]", r"^\1", text.replace("**", "^"))
    factors = []
    for factor in re.split(r"\) ?\*? ?\(", _unbracketed(text)):
        exponents = []
        for term in map(str.strip, factor.split("+")):
            if not (power := re.fullmatch(r"1|x(?: ?\^ ?(-?\d+))?", term)):
                raise InputError(f"cannot read the term {term!r:.40}: a polynomial is a sum of 1, x and x^k")
            exponents.append(0 if term == "1" else _integer(power[1] or "1"))
        factors.append(exponents)
    return _direct_sum(n, factors)


def _grid(n: int, text: str) -> list[int]:
    cells = re.sub(r"[\s,;|]", "", _unbracketed(text))
    if stray := re.search(r"[^x*1.0]", cells):
        raise InputError(f"cannot read {stray[0]!r} in a grid: onsets are x, * or 1, and rests are . or 0")
    if len(cells) > n:
        raise InputError(f"the grid has {len(cells)} beats, but n is {n}")
    if len(cells) < n:
        notes.info("read as a grid of %d beats, with rests up to %d", len(cells), n)
    return [beat for beat, cell in enumerate(cells) if cell in "x*1"]


def _intervals(n: int, text: str) -> list[int]:
    intervals, onsets = _numbers(text), [0]
    for interval in intervals:
        if interval <= 0:
            raise InputError(f"intervals must be positive, not {interval}")
        onsets.append(onsets[-1] + interval)
    if onsets[-1] != n:
        raise InputError(f"the intervals sum to {onsets[-1]}, but n is {n}")
    return onsets[:-1]


_READERS = {"onsets": _sum, "intervals": _intervals, "grid": _grid, "polynomial": _polynomial}


def _from_json(n: int, text: str) -> Rhythm:
    """What `info --json` prints."""
    try:
        data = json.loads(text)
        stated, onsets = data.get("n", n), data["onsets"]
    except (ValueError, KeyError, RecursionError):
        raise InputError('a rhythm in JSON is a list, or an object with the key "onsets"') from None
    if stated != n:
        raise InputError(f"the JSON is a rhythm with n = {stated!r:.40}, but n is {n}")
    return Rhythm(n, onsets)


def _direct_sum(n: int, terms: list[list[int]]) -> list[int]:
    if not all(terms):
        return []
    if len(terms) > 100 or (len(terms) > 1 and prod(map(len, terms)) > n):
        raise InputError(f"the sum has more than 100 terms, or more than n = {n} onsets, some of which must collide")
    onsets = [0]
    for term in terms:
        onsets = [a + b for a in onsets for b in term]
    return onsets


def _numbers(text: str) -> list[int]:
    return [_integer(word) for word in re.findall(r"[^\s,;]+", _unbracketed(text))]


def _integer(word: str) -> int:
    if re.fullmatch(r"-?[0-9]+", word) and len(word) <= _MOST_DIGITS:
        return int(word)
    if re.search(r"[][(){}]", word):
        raise InputError(f"the brackets around {word!r:.40} do not pair up into one list or a sum of lists")
    raise InputError(f"cannot read {word!r:.40} as a whole number of up to {_MOST_DIGITS} decimal digits")


def _unbracketed(text: str) -> str:
    return text[1:-1].strip() if len(text) > 1 and _BRACKETS.get(text[0]) == text[-1] else text

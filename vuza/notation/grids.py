"""Grids: a cell for each beat, such as x..x..x., `x ~ x ~`, `t f t f` or a spreadsheet's row x,,x,

Each symbol is a beat, and so is each empty cell between commas, semicolons, tabs or bars. A text that could be a grid
is read as one or refused, unless numbers say plainly that it is something else.
"""

import re
from logging import WARNING

from vuza.errors import InputError
from vuza.logger import caution
from vuza.notation.grid_symbols import EMPTY, RESTS, STRIKES, SYMBOL, refuse_mixed_symbols
from vuza.notation.scanner import BRACKETS, MOST_DIGITS, Scanner, Token

_LAYOUT = re.compile(r"[][()\s,;|]")
_UP_TO_A_STRAY = re.compile(f"(?:{SYMBOL.pattern}|{_LAYOUT.pattern})*+(.)")
_GROUP = re.compile(r"\[[^][()]*\]|\([^][()]*\)")
_PERIOD_FOLLOWS = re.compile(r"\(?\b(?:mod|in\b|n ?=)")


def is_grid(scanner: Scanner) -> bool:
    """Whether the text can only be a grid. It raises where it could be a number or a polynomial as well."""
    body, n = _body(scanner)[1], scanner.n
    if _UP_TO_A_STRAY.match(body):
        _refuse_other_letters(body)
        return False
    symbols = SYMBOL.findall(body)
    kinds, shown = set(symbols), " ".join(body.split())[:60]
    if symbols in (["x"], ["t"]) and n != 1 and not _has_empty_cells(body):
        raise InputError(
            f"'{symbols[0]}' is ambiguous: write 'grid:{symbols[0]}' for the onset 0, or 'polynomial:x' for the onset 1"
        )
    if kinds.isdisjoint("10"):
        return bool(symbols) and kinds != {"t", "*"}
    if kinds <= {"1", "0", *RESTS}:
        return _digits_are_grid(body, symbols, n)
    if "~" in kinds or _has_empty_cells(body):
        return True
    if kinds.isdisjoint("-*·") and body.split() == symbols:
        raise InputError(f"{shown} is ambiguous: write 'grid:' or 'polynomial:' before it")
    return False


def _digits_are_grid(body: str, symbols: list[str], n: int | None) -> bool:
    """Whether text of digits, dots and dashes is a grid.

    Besides grids, these symbols spell lists such as 0,1,10, ranges such as 1..11, and numbers such as -1 and 1.
    """
    rests, words, shown = set(symbols) - {"1", "0"}, _LAYOUT.sub(" ", body).split(), " ".join(body.split())[:60]
    single, repeats = max(map(len, words)) == 1, max(map(symbols.count, "10")) > 1
    if re.search(r"[][()]", body):  # only the bars of a live-coding pattern
        return single and bool(re.fullmatch(r"(\s*\[[^][(),]*\s[^][(),]*\]){2,}\s*", body))
    if single and not rests and _has_empty_cells(body):
        if repeats or (symbols == ["1"] and len(_cells(body)) == n):
            return True
        if symbols == ["1"] and len(_cells(body)) > 2:
            raise _no_whole_cycle(shown)
    if not rests:
        _refuse_numbers_that_fill_a_cycle(body, words, n)
        return _is_binary_grid(words, n)
    if "0" in symbols:
        if "~" in rests and not (single and repeats):
            raise _no_whole_cycle(shown)
        return single and repeats
    if single or not rests <= {".", "-"} or len(re.findall("1+", body)) > 2 or re.fullmatch(r"1\.\.+1", body.strip()):
        return True
    if len(symbols) == n and not re.search(r"[,;]", body):
        return True
    if ".." in body:
        caution(f"{shown} is not read as a grid, as it is no whole cycle; 'grid:' before it makes it one", WARNING)
    return False


def _refuse_numbers_that_fill_a_cycle(body: str, words: list[str], n: int | None) -> None:
    """Refuse numbers whose digits could as well be a grid of n beats.

    0,1,100,101 has eight digits. Groups of a grid have one length and no commas, or are no distinct numbers.
    """
    are_numbers = len(set(words)) == len(words) > 1 and all(word == str(int(word[:MOST_DIGITS])) for word in words)
    lengths = set(map(len, words))
    if are_numbers and sum(map(len, words)) == n and max(lengths) > 1 and (len(lengths) > 1 or re.search("[,;]", body)):
        raise InputError(
            f"these numbers have {n} digits in all, so the text is ambiguous: "
            f"write 'onsets:{','.join(words):.60}' for numbers, or 'grid:{''.join(words):.60}' for a grid"
        )


def _is_binary_grid(words: list[str], n: int | None) -> bool:
    cells = "".join(words)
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
        raise _no_whole_cycle(" ".join(words)[:60])
    return False


def _no_whole_cycle(shown: str) -> InputError:
    return InputError(f"{shown} is ambiguous, as it is no whole cycle: write 'grid:{shown}' or 'onsets:{shown}'")


def _refuse_other_letters(body: str) -> None:
    """Refuse a grid with a letter that is no symbol of ours.

    Otherwise `k ~ k ~ k` would be the polynomial k^3, and `k` the onset 1.
    """
    if re.fullmatch("[a-z]", letter := body.strip()):
        raise InputError(f"'{letter}' is ambiguous: write 'grid:x' for the onset 0, or 'polynomial:x' for the onset 1")
    if re.fullmatch(r"[][()<>{}\s~]*([a-z])(?:[][()<>{}\s~]|\1(?![a-z]))*", body) and re.search(
        r"~|[a-z].*[a-z]", body
    ):
        raise InputError("this could be a grid or a product: write a grid's onsets as x, and its bars in [ ]")


def grid(scanner: Scanner) -> list[int]:
    start, body = _body(scanner)
    if stray := _UP_TO_A_STRAY.match(body):
        token = Token("sign", stray[1], start + stray.start(1), start + stray.end())
        raise scanner.error(f"cannot read {token} in a grid: onsets are x, * or 1, and rests are ., ~, - or 0", token)
    if "~" in body and "." in body:
        raise InputError("beside ~, a dot could be a rest or the end of a group: write one kind of rest")
    cells = _cells_of_groups(body) if re.search(r"[][()]", body) else _cells(body)
    while scanner.n and len(cells) > scanner.n and cells[-1] == EMPTY:  # a spreadsheet pads its rows
        cells.pop()
    refuse_mixed_symbols(cells, scanner.typed[scanner.at : _end(scanner)])
    scanner.at = _end(scanner)
    return onsets_of([cell in STRIKES for cell in cells], scanner.n)


def _cells_of_groups(body: str) -> list[str]:
    groups = [_cells(group[1:-1]) for group in _GROUP.findall(body)]
    if _GROUP.sub("", body).strip(" \t\n,;|") or len(set(map(len, groups))) > 1:
        raise InputError("groups of unequal length may be bars or subdivisions: write a cell for each beat")
    return [cell for group in groups for cell in group]


def _cells(body: str) -> list[str]:
    """A symbol or EMPTY for each beat."""
    rows = [_fields(line) for line in body.split("\n") if line.strip(" ")]
    fields = [field for row in rows for field in row]
    if all(len(field) <= 1 for field in fields):
        if any(not row[-1] for row in rows[:-1]):  # a separator ends a line: is there a rest after it?
            if any(not field for row in rows for field in row[:-1]):
                raise InputError("the empty cell at the end of a line may be a rest or not: write the grid on one line")
            fields = [field for field in fields if field]
        return [field[0] if field else EMPTY for field in fields]
    if any(not field for line in body.split("\n") for field in _fields(line.strip().rstrip(",;\t "), "[,;\t]")[:-1]):
        raise InputError("an empty cell among longer ones may be a beat or a bar: write its rests")
    if "~" in body and "," in body:
        raise InputError("in a pattern with ~, a comma may lay two patterns over each other: write one")
    cells = [symbol for field in fields for symbol in field]
    if set(cells) <= STRIKES and re.search(r"\S  +\S", body):
        raise InputError("spaces are no rests: write each rest as . or ~")
    return cells


def _fields(line: str, separators: str = "[,;\t|]") -> list[list[str]]:
    """The symbols between separators. Bars at the ends of a line frame it, and a tab beside another sign is a blank."""
    line = re.sub(r"^ *\||\| *$", "", line)
    return [SYMBOL.findall(field) for field in re.split(separators, re.sub(r"\t*([,;|])\t*", r"\1", line))]


def _has_empty_cells(body: str) -> bool:
    return any(not field for line in body.split("\n") if line.strip(" ") for field in _fields(line))


def onsets_of(beats: list[bool], n: int | None) -> list[int]:
    if n is not None and len(beats) > n:
        raise InputError(f"the grid has {len(beats)} beats, but n is {n}")
    if n is not None and len(beats) < n:
        caution(f"read as a grid of {len(beats)} beats, with rests up to {n}")
    return [beat for beat, struck in enumerate(beats) if struck]


def _end(scanner: Scanner) -> int:
    stated = _PERIOD_FOLLOWS.search(scanner.text, scanner.at)
    return stated.start() if stated else len(scanner.text)


def _body(scanner: Scanner) -> tuple[int, str]:
    """The text up to any period that it names, without brackets around it; and where that starts.

    A tab at either end stays, as it borders an empty cell. In `0,~1`, the ~ is LaTeX's space.
    """
    text = re.sub(r"(?<=,)~(?=\w)", " ", scanner.with_tildes[scanner.at : _end(scanner)])
    start, inner = scanner.at + len(text) - len(text.lstrip()), text.strip()
    if len(inner) > 1 and BRACKETS.get(inner[0]) == inner[-1] and not _closes_early(inner):
        return start + 1, inner[1:-1]
    return scanner.at, text


def _closes_early(text: str) -> bool:
    """Whether the first bracket is closed before another of its kind opens, as in [x ~] [~ x]."""
    closing = text.index(text[-1])
    return closing < len(text) - 1 and text[0] not in text[1:closing]

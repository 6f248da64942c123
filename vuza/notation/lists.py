"""Numbers that are written out one by one. They may be onsets, intervals or a grid, and nothing is guessed."""

import re
from collections import Counter
from itertools import accumulate
from logging import WARNING

from vuza.algebra.rhythm import MAX_N
from vuza.errors import InputError
from vuza.logger import caution
from vuza.notation import grids
from vuza.notation.sets import Form, Value

EACH = "--each reads one rhythm a line"
_LIST_LINE = re.compile(r"^[ \t]*[0-9]+[ \t,;]+[0-9][0-9 \t,;]*$", re.MULTILINE)


def looks_like_intervals(n: int, numbers: list[int] | tuple[int, ...]) -> bool:
    """Whether a bare list could be intervals."""
    return sum(numbers) == n and min(numbers) > 0


def unmarked(value: Value, written: str, n: int | None) -> list[int]:
    """Read numbers that were written out one by one, with no prefix.

    They are onsets, unless they cannot be, or could as well be something else.
    """
    numbers = value.numbers
    if value.form is Form.STEPS:
        onsets = from_intervals(numbers, n)
        caution("numbers joined by + are read as intervals")
        return onsets
    _refuse_other_readings(numbers, written.strip(), n)
    if len(set(numbers)) < len(numbers):
        return _with_repeats(numbers, n)
    if len(numbers) == 1:
        _refuse_shorthand(written, n or MAX_N)
    if n is not None and looks_like_intervals(n, numbers):
        shown = _shown(numbers)
        raise InputError(
            f"the list has no 0 and sums to {n}, so it is ambiguous: "
            f"write 'onsets:{shown}' for onsets, or 'intervals:{shown}' for the distances between them"
        )
    if re.search(r"^ *[,;]|[,;] *[,;] *[0-9]", written):
        caution("an empty cell in the list is passed over", WARNING)
    if not re.search(r"[][(){}]", written) and _LIST_LINE.search(written.strip().partition("\n")[2]):
        caution(f"all the lines are read as one rhythm; {EACH}")
    return numbers


def refuse_dropped_tildes(typed: str) -> None:
    """Refuse a ~ that would be ignored. Outside a grid, ~ is passed over only as LaTeX's space."""
    if re.search(r"(?<![,\s])\s*~|^\s*~", re.sub("#.*", "", typed)) and not re.search(r"[\\$]", typed):
        raise InputError(
            "between numbers, ~ could be a rest or a range: write a grid such as x ~ x ~, a range such as 0..5, "
            "or the onsets without ~"
        )


def _refuse_other_readings(numbers: list[int], written: str, n: int | None) -> None:
    """Refuse lists that other programs and fields write with another meaning."""
    shown = _shown(numbers)
    is_lisp = written.startswith("(") and "," not in written
    has_both_signs = min(numbers, default=0) < 0 < max(numbers, default=0) and 0 not in numbers
    if has_both_signs and (is_lisp or sum(map(abs, numbers)) == n):
        starts = accumulate(map(abs, numbers), initial=0)
        onsets = _shown([start for start, duration in zip(starts, numbers, strict=False) if duration > 0])
        raise InputError(
            "these could be durations, in which a negative one is a rest, so the list is ambiguous: "
            f"write 'onsets:{onsets}' for that rhythm, or 'onsets:{shown}' if they are onsets"
        )
    if written.startswith("(") and len(numbers) == 2 and 1 < numbers[0] < numbers[1] == n:
        raise InputError(
            f"({shown}) could be {numbers[0]} onsets spread over {n} beats, so it is ambiguous: "
            f"write the onsets of that rhythm, or 'onsets:{shown}' for these two"
        )
    if sorted(numbers) == [0, 1] and re.search("bools|ring|pseq", written):
        raise InputError(f"this is ambiguous: write 'grid:{shown}' for a grid, or 'onsets:{shown}' for onsets")
    if not set(numbers) <= {0, 1} or re.search("[0-9]{2}", written):
        for line in written.split("\n"):
            _refuse_mixed_separators(line, shown, n)


def _refuse_mixed_separators(line: str, shown: str, n: int | None) -> None:
    """Refuse two kinds of separator in one list.

    They occur in the rows of a matrix (0 1; 4 5), with decimal commas (0;2,5) and with thousands (0, 1,200).
    """
    between = set(re.findall(r"(?<=[0-9])[ \t,;]+(?=[0-9])", line))
    semicolons, blanks = {text for text in between if ";" in text}, {text for text in between if text.isspace()}
    thousands = "," in between and len(between) > 1 and re.search(r"\b[0-9]{1,3},[0-9]{3}\b", line)
    if (semicolons and semicolons != between) or (blanks and "," in between) or (thousands and (n or 1001) > 1000):
        raise InputError(
            "the list has two kinds of separator, so one could divide rows, or mark decimals or thousands. Use one "
            f"kind, and whole numbers in plain digits; 'onsets:{shown}' takes each number as an onset"
        )


def _shown(numbers: list[int]) -> str:
    return ",".join(map(str, numbers[:12])) + (",..." if len(numbers) > 12 else "")


def _with_repeats(numbers: list[int], n: int | None) -> list[int]:
    if set(numbers) <= {0, 1}:
        caution("repeats cannot be onsets, so the list is read as a grid")
        return grids.onsets_of(list(map(bool, numbers)), n)
    if n is not None and looks_like_intervals(n, numbers):
        caution("repeats cannot be onsets, so the list is read as intervals")
        return from_intervals(numbers, n)
    repeated = next(number for number, times in Counter(numbers).items() if times > 1)
    as_intervals = f"; as intervals, the numbers sum to {sum(numbers)}, but n is {n}" if n and min(numbers) > 0 else ""
    raise InputError(f"onset {repeated} is given twice{as_intervals}")


def _refuse_shorthand(written: str, n: int) -> None:
    """Refuse a single number that could be shorthand.

    One number such as 06, [14], 0369 or 332 may have a digit for each pitch class or interval.
    """
    digits = written.strip("[](){} \t\n,;.")
    if not digits.isdecimal() or len(digits) < 2:
        return
    is_padded = digits.startswith("0") and (len(set(digits)) == len(digits) or (len(digits) > 2 and int(digits) >= n))
    is_bracketed = written.lstrip().startswith(("[", "(")) and int(digits) >= n
    if is_padded or is_bracketed or (len(digits) > len(str(n)) and int(digits) >= 3 * n):
        each = ",".join(digits)
        raise InputError(
            f"{digits} is ambiguous, as each digit could be a number: write 'onsets:{each}' for pitch classes, "
            f"'intervals:{each}' for intervals, or 'onsets:{int(digits)}' for one onset"
        )


def from_intervals(intervals: list[int], n: int | None) -> list[int]:
    if n is None:
        raise InputError("intervals go around a cycle, which the integers lack: write the onsets")
    if (least := min(intervals, default=1)) <= 0:
        raise InputError(f"intervals must be positive, not {least}")
    if sum(intervals) != n:
        raise InputError(f"the intervals sum to {sum(intervals)}, but n is {n}")
    return list(accumulate(intervals[:-1], initial=0))

"""Numbers that are written out one by one. They may be onsets, intervals or a grid, and nothing is guessed."""

import re
from collections import Counter
from itertools import accumulate
from logging import WARNING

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
    """Numbers that were written out one by one: onsets, unless they cannot be, or could as well be something else."""
    numbers = value.numbers
    if value.form is Form.STEPS:
        onsets = from_intervals(numbers, n)
        caution("numbers joined by + are read as intervals")
        return onsets
    if len(set(numbers)) < len(numbers):
        return _with_repeats(numbers, n)
    if n is not None and len(numbers) == 1:
        _refuse_shorthand(written, n)
    if n is not None and looks_like_intervals(n, numbers):
        shown = ",".join(map(str, numbers[:12])) + (",..." if len(numbers) > 12 else "")
        raise InputError(
            f"the list has no 0 and sums to {n}, so it is ambiguous: "
            f"write 'onsets:{shown}' for onsets, or 'intervals:{shown}' for the distances between them"
        )
    if re.search(r"^ *[,;]|[,;] *[,;] *[0-9]", written):
        caution("an empty cell in the list is passed over", WARNING)
    if not re.search(r"[][(){}]", written) and _LIST_LINE.search(written.strip().partition("\n")[2]):
        caution(f"all the lines are read as one rhythm; {EACH}")
    return numbers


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
    """One number far above n, such as 0369 or 332, has a digit for each pitch class or interval."""
    digits = written.strip("[](){} \t\n,;.")
    if not digits.isdecimal():
        return
    padded = digits.startswith("0") and len(digits) > 2 and int(digits) >= n
    if padded or (len(digits) > len(str(n)) and int(digits) >= 3 * n):
        each = ",".join(digits)
        raise InputError(
            f"{digits} is ambiguous, as it is one number far above n = {n}: write 'onsets:{each}' for pitch classes, "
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

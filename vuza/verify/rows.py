"""The verifier's inner loop: one row after another, from the definitions."""

import numpy as np
from numpy.typing import NDArray

from vuza.jit import helper, kernel
from vuza.jit.words import FULL, ONE, ZERO, Words, i64, u64

Rows = NDArray[np.integer]

SOUND, DISORDERED, NO_TILING, NOT_LEAST, PERIODIC = range(5)
_STRIDE = 8  # onsets that are far apart lie in different words, so that setting one need not wait for the last


def find_faults(n: int, rhythm: Rows, rows: Rows, normal_forms: bool) -> NDArray[np.uint8]:
    """For each row why it is not a complement, or not an aperiodic normal form; or else SOUND.

    `rhythm` is sorted, and has n / |row| onsets.
    """
    words = (n + 63) // 64
    voice, struck = np.zeros(words + 2, dtype=np.uint64), np.zeros(2 * words + 3, dtype=np.uint64)
    gaps, faults = np.empty(rows.shape[1], dtype=np.int32), np.empty(len(rows), dtype=np.uint8)
    _judge(n, rhythm, rows, normal_forms, voice, struck, gaps, faults)
    return faults


@kernel
def _judge(
    n: int, rhythm: Rows, rows: Rows, normal_forms: bool, voice: Words, struck: Words, gaps: Rows, faults: Rows
) -> None:
    size = rows.shape[1]
    if len(rhythm) > size:
        _as_bits(rhythm, voice)
    for r in range(len(rows)):
        row = rows[r]
        if not _take_gaps(n, row, gaps):
            faults[r] = DISORDERED
            continue
        if len(rhythm) > size:  # A + B = B + A, so shift the larger set by each member of the smaller
            _sum(voice, row, struck)
        else:
            _as_bits(row, voice)
            _sum(voice, rhythm, struck)
        if not _reaches_every_beat(n, struck):
            faults[r] = NO_TILING
        elif normal_forms:
            faults[r] = NOT_LEAST if row[0] else _rotation_fault(gaps)
        else:
            faults[r] = SOUND


@helper
def _take_gaps(n: int, row: Rows, gaps: Rows) -> bool:
    """The distance from each onset to the next. False unless the row is an increasing list of residues."""
    last, rising = len(row) - 1, True
    for i in range(last):
        rising &= row[i + 1] > row[i]
        gaps[i] = row[i + 1] - row[i]
    if not (rising and row[0] >= 0 and row[last] < n):
        return False
    gaps[last] = n + i64(row[0]) - i64(row[last])
    return True


@helper
def _as_bits(onsets: Rows, bits: Words) -> None:
    """Bit x of bits[1:] is set for each of the onsets x. The first and the last word stay empty."""
    for w in range(len(bits)):
        bits[w] = ZERO
    for first in range(_STRIDE):
        for i in range(first, len(onsets), _STRIDE):
            x = u64(onsets[u64(i)])
            bits[(x >> u64(6)) + ONE] |= ONE << (x & u64(63))


@helper
def _sum(bits: Words, shifts: Rows, struck: Words) -> None:
    """The set of all sums, as whole numbers below 2n."""
    for w in range(len(struck)):
        struck[w] = ZERO
    for i in range(len(shifts)):
        start, shift = u64(shifts[i]) >> u64(6), u64(shifts[i]) & u64(63)
        for w in range(len(bits) - 1):
            struck[start + u64(w)] |= bits[w + 1] << shift | bits[w] >> ONE >> (u64(63) - shift)


@helper
def _reaches_every_beat(n: int, struck: Words) -> bool:
    """Whether x or x + n is a sum, for each x below n. As there are n sums, each beat is then struck once."""
    whole, shift, reached = n // 64, u64(n % 64), FULL
    for w in range(whole + 1):
        wrapped = struck[whole + w] >> shift | struck[whole + w + 1] << ONE << (u64(63) - shift)
        reached &= struck[w] | wrapped | (ZERO if w < whole else FULL << shift)
    return reached == FULL


@helper
def _rotation_fault(gaps: Rows) -> int:
    """Duval's test of whether the gaps are less than every other rotation of them.

    `matched` is the length of the longest end of the gaps read so far that is also their beginning.
    """
    matched = ZERO
    for i in range(1, len(gaps)):
        gap, earlier = gaps[u64(i)], gaps[matched]
        if gap < earlier:
            return NOT_LEAST
        matched = matched + ONE if gap == earlier else ZERO
    if matched == ZERO:
        return SOUND
    return NOT_LEAST if len(gaps) % (len(gaps) - i64(matched)) else PERIODIC

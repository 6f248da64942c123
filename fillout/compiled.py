"""The search of `fillout.search` and the grouping of `fillout.grouping`, compiled with Numba.

A set of residues is an array of 64-bit words. A `ring` holds a set twice in a row, so that any
rotation of it is a run of consecutive bits.
"""

import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from llvmlite.binding import get_host_cpu_name
from numba import njit
from numba.core.codegen import get_host_cpu_features
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Words = NDArray[np.uint64]

_BLOCK_ONSETS = 1 << 16
_WORK_PER_CALL = 1 << 25  # a call returns this often, so that Ctrl-C is heard
_ONE = np.uint64(1)


def _kernel(function: Callable[..., Any]) -> Any:
    """Compile a function, and cache it on disk if a folder can be written.

    All that a kernel uses is in this file, because Numba's cache notices changes in no other.

    Each processor has its own name in the cache: processes that share one can overwrite each other's files.
    """
    processor = get_host_cpu_name() + get_host_cpu_features()
    function.__qualname__ += f"_{zlib.crc32(processor.encode()):08x}"
    try:
        return njit(cache=True, nogil=True)(function)
    except RuntimeError:
        return njit(nogil=True)(function)


class Search:
    """Yields the complements that contain 0 in the order of `fillout.Search`, with the same `nodes`."""

    def __init__(self, n: int, rhythm: Iterable[int]) -> None:
        self.n = n
        self.rhythm = np.array(sorted(a % n for a in rhythm), dtype=np.int32)
        self.nodes = 0

    def blocks(self) -> Iterator[Ints]:
        """The complements, a row each. A block may be empty."""
        return self._walk(first_aperiodic=False)

    def first_aperiodic(self) -> list[int] | None:
        """Search up to the first aperiodic complement."""
        return next((block[0].tolist() for block in self._walk(first_aperiodic=True) if len(block)), None)

    def _walk(self, first_aperiodic: bool) -> Iterator[Ints]:
        n, size = self.n, len(self.rhythm)
        if n % size:
            return
        voices, words = n // size, (n + 63) // 64
        rings = _rings(n, self.rhythm)
        sets = np.zeros((voices + 1, 3, words), dtype=np.uint64)  # per level: uncovered, fitting, packing
        sets[0, :2] = np.uint64(2**64 - 1)
        sets[0, :2, -1] >>= np.uint64(-n % 64)
        options = np.zeros((voices, size), dtype=np.int32)
        untried = np.zeros(voices, dtype=np.int32)
        untried[0] = 1  # the root has the one option 0
        depth = 0
        while depth >= 0:
            out = np.empty((1 if first_aperiodic else _BLOCK_ONSETS // voices + 1, voices), dtype=np.int32)
            depth, found, nodes = _advance(n, self.rhythm, rings, sets, options, untried, depth, first_aperiodic, out)
            self.nodes += nodes
            yield out[:found]


@_kernel
def _rings(n: int, rhythm: Ints) -> Words:
    """The three sets that the search shifts, as rings of bits: A, A - A (where two voices overlap) and -A."""
    rings = np.zeros((3, 2 * ((n + 63) // 64) + 2), dtype=np.uint64)
    for a in rhythm:
        _insert(n, rings, 0, a)
        _insert(n, rings, 2, -a)
        for other in rhythm:
            _insert(n, rings, 1, a - other)
    return rings


@njit(inline="always")
def _insert(n: int, rings: Words, ring: int, residue: int) -> None:
    for x in (residue % n, residue % n + n):
        rings[ring, x >> 6] |= _ONE << np.uint64(x & 63)


@njit(inline="always")
def _word(rings: Words, ring: int, start: int, w: int) -> np.uint64:
    """Word w of the run of bits that begins at `start`."""
    i, shift = np.uint64((start >> 6) + w), np.uint64(start & 63)
    return rings[ring, i] >> shift | rings[ring, i + _ONE] << _ONE << (np.uint64(63) - shift)


@njit(inline="always")
def _lowest(word: np.uint64) -> int:
    return np.int64(trailing_zeros(word))  # type: ignore[return-value]


@_kernel
def _advance(
    n: int, rhythm: Ints, rings: Words, sets: Words, options: Ints, untried: Ints, depth: int,
    aperiodic_only: bool, out: Ints,
) -> tuple[int, int, int]:  # fmt: skip
    """Walk on until `out` is full or the work is used up. Returns depth (-1 at the end), rows and nodes."""
    size, voices, words = len(rhythm), out.shape[1], sets.shape[2]
    wrapped = np.zeros((1, 2 * words + 2), dtype=np.uint64)
    found = nodes = 0
    while depth >= 0 and found < len(out) and nodes * words * size < _WORK_PER_CALL:
        if untried[depth] == 0:
            depth -= 1
            continue
        untried[depth] -= 1
        b, below = options[depth, untried[depth]], depth + 1
        nodes += 1
        for w in range(words):
            sets[below, 0, w] = sets[depth, 0, w] & ~_word(rings, 0, n - b, w)
            sets[below, 1, w] = sets[depth, 1, w] & ~_word(rings, 1, n - b, w)
            sets[below, 2, w] = sets[depth, 2, w]
        sets[below, 2, b >> 6] |= _ONE << np.uint64(b & 63)
        if below == voices:
            i = 0
            for w in range(words):
                bits = sets[below, 2, w]
                while bits:
                    out[found, i] = 64 * w + _lowest(bits)
                    bits &= bits - _ONE
                    i += 1
            if not aperiodic_only or _is_aperiodic(n, out[found]):
                found += 1
            continue

        x = _beat_of_least_rank(n, rhythm, rings, sets, below, wrapped)
        if x < 0:
            continue
        depth, count = below, 0
        for w in range(words):
            bits = sets[depth, 1, w] & _word(rings, 2, n - x, w)
            while bits:
                options[depth, count] = 64 * w + _lowest(bits)
                bits &= bits - _ONE
                count += 1
        for i in range(count // 2):  # options are taken from the end
            options[depth, i], options[depth, count - 1 - i] = options[depth, count - 1 - i], options[depth, i]
        untried[depth] = count
    return depth, found, nodes


@njit(inline="always")
def _beat_of_least_rank(n: int, rhythm: Ints, rings: Words, sets: Words, level: int, wrapped: Words) -> int:
    """The first uncovered beat of least rank, or -1 at a dead end."""
    words, offset, shift = sets.shape[2], n >> 6, np.uint64(n & 63)
    for w in range(words):
        wrapped[0, w] = sets[level, 1, w]
    carry = wrapped[0, offset] if shift else np.uint64(0)
    for w in range(words):
        wrapped[0, offset + w] = carry | sets[level, 1, w] << shift
        carry = sets[level, 1, w] >> _ONE >> (np.uint64(63) - shift)
    wrapped[0, offset + words] = carry

    best, least = -1, 4
    for w in range(words):
        uncovered = sets[level, 0, w]
        if not uncovered:
            continue
        one = two = three = four = np.uint64(0)  # the beats of at least that rank
        for i in range(len(rhythm)):
            struck = _word(wrapped, 0, n - rhythm[i], w)
            four |= three & struck
            three |= two & struck
            two |= one & struck
            one |= struck
        if uncovered & ~one:
            return -1
        if least > 1 and uncovered & ~two:
            best, least = 64 * w + _lowest(uncovered & ~two), 1
        elif least > 2 and uncovered & ~three:
            best, least = 64 * w + _lowest(uncovered & ~three), 2
        elif least > 3 and uncovered & ~four:
            best, least = 64 * w + _lowest(uncovered & ~four), 3
    if best >= 0:
        return best

    least = n + 1
    for w in range(words):
        uncovered = sets[level, 0, w]
        while uncovered and least > 4:
            x = 64 * w + _lowest(uncovered)
            uncovered &= uncovered - _ONE
            rank = 0
            for i in range(len(rhythm)):
                entry = np.uint64(x + n - rhythm[i])
                rank += wrapped[0, entry >> np.uint64(6)] >> (entry & np.uint64(63)) & _ONE != 0
            if rank < least:
                best, least = x, rank
    return best


@_kernel
def represent_classes(n: int, rows: Ints, units: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Which rows are aperiodic and least among their images under x -> ux + t. `units` is a group."""
    keep = np.zeros(len(rows), dtype=np.bool_)
    member = np.zeros(n, dtype=np.uint8)
    for r in range(len(rows)):
        row = rows[r]
        if not _is_least_translate(n, row):
            continue
        for b in row:
            member[b] = 1
        keep[r] = True
        for u in units[1:]:
            if _has_smaller_image(row, member, u):
                keep[r] = False
                break
        for b in row:
            member[b] = 0
    return keep


@njit(inline="always")
def _compare_translate(n: int, row: Ints, start: int) -> int:
    """Negative, zero or positive as row - row[start] is less than, equal to or greater than the row."""
    size = len(row)
    for i in range(1, size):
        j = start + i
        onset = (row[j] if j < size else row[j - size] + n) - row[start]
        if onset != row[i]:
            return onset - row[i]
    return 0


@_kernel
def _is_least_translate(n: int, row: Ints) -> bool:
    start = 1
    while start < len(row) and _compare_translate(n, row, start) > 0:
        start += 1
    return start == len(row)


@_kernel
def _is_aperiodic(n: int, row: Ints) -> bool:
    start = 1
    while start < len(row) and _compare_translate(n, row, start) != 0:
        start += 1
    return start == len(row)


@_kernel
def _has_smaller_image(row: Ints, member: NDArray[np.uint8], step: int) -> bool:
    """Whether an affine image of the set is less than the set itself.

    Reading the set from one of its onsets in strides of `step` spells one of its affine images.
    """
    n = len(member)
    for b in row:
        x = np.int64(b)
        for t in range(1, n):
            x = x + step - n if x + step >= n else x + step
            if member[x] != member[t]:
                if member[x]:
                    return True
                break
    return False

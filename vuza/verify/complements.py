"""The verifier. It works from the definitions and shares no code with any search."""

from collections.abc import Sequence
from math import gcd

import numpy as np
from numpy.typing import NDArray

from vuza.errors import VerificationError

Rows = NDArray[np.integer]

_BEATS_PER_CHUNK = 1 << 21
_VECTOR_STEPS = 64


def verify_complement(n: int, rhythm: Sequence[int], complement: Sequence[int]) -> None:
    """Raise unless `complement` is aperiodic and tiles Z_n with `rhythm`."""
    rows = np.array([sorted(complement)], dtype=np.int64)
    _verify_tiling(n, rhythm, rows)
    gaps = _gaps(n, rows)[0]
    for shift in range(1, len(gaps) // 2 + 1):
        if len(gaps) % shift == 0 and np.array_equal(gaps[shift:], gaps[:-shift]):
            raise VerificationError(f"{_show(rows[0])} is periodic")


def verify_normal_forms(n: int, rhythm: Sequence[int], rows: Rows) -> None:
    """Raise unless each row is an aperiodic complement, and the least of its translates."""
    for chunk in _chunks(n, rows):
        _verify_tiling(n, rhythm, chunk)
        gaps = _gaps(n, chunk)
        smaller, equal = _compare_rotations(gaps, gaps)
        _refuse(chunk, smaller | (chunk[:, 0] != 0), "is not a normal form")
        _refuse(chunk, equal > 1, "is periodic")


def verify_classes(n: int, rhythm: Sequence[int], rows: Rows, affine: bool) -> tuple[Rows, int]:
    """Raise unless the rows are distinct normal forms of aperiodic complements.

    Returns the rows in lexicographic order, and the number of translation classes that they stand for.
    """
    if not len(rows):
        return rows, 0
    verify_normal_forms(n, rhythm, rows)
    translation_classes = len(rows)
    if affine:
        sizes = affine_class_sizes(n, rows)
        _refuse(rows, sizes == 0, "is not the normal form of its affine class")
        translation_classes = int(sizes.sum())
    as_bytes = np.ascontiguousarray(rows, dtype=rows.dtype.newbyteorder(">"))
    keys = as_bytes.view(f"S{as_bytes[0].nbytes}").ravel()
    order = np.argsort(keys)
    rows, keys = rows[order], keys[order]
    _refuse(rows, keys[1:] == keys[:-1], "is reported twice")
    return rows, translation_classes


def affine_class_sizes(n: int, rows: Rows) -> NDArray[np.int64]:
    """For aperiodic translation normal forms: how many translation classes each one's affine class has,
    or 0 if it is not that class's normal form."""
    units = [u for u in range(1, n + 1) if gcd(u, n) == 1]
    sizes = [np.zeros(0, dtype=np.int64)]
    for chunk in _chunks(n, rows):
        gaps, wide = _gaps(n, chunk), chunk.astype(np.int64)
        least, fixing = np.arange(len(chunk)), np.zeros(len(chunk), dtype=np.int64)
        for u in units:
            images = np.sort(wide[least] * u % n, axis=1)
            smaller, equal = _compare_rotations(_gaps(n, images), gaps[least])
            fixing[least] += equal
            least = least[~smaller]
        sizes.append(np.zeros(len(chunk), dtype=np.int64))
        sizes[-1][least] = len(units) // fixing[least]
    return np.concatenate(sizes)


def _chunks(n: int, rows: Rows) -> list[Rows]:
    step = max(1, _BEATS_PER_CHUNK // n)
    return [rows[start : start + step] for start in range(0, len(rows), step)]


def _verify_tiling(n: int, rhythm: Sequence[int], rows: Rows) -> None:
    """n sums that reach all n beats reach each exactly once."""
    if len(rhythm) * rows.shape[1] != n:
        raise VerificationError(f"{_show(rows[0])} has the wrong size: {len(rhythm)} * {rows.shape[1]} != {n}")
    disorder = (rows[:, 1:] <= rows[:, :-1]).any(axis=1) | (rows[:, 0] < 0) | (rows[:, -1] >= n)
    _refuse(rows, disorder, f"is not an increasing list of residues modulo {n}")
    struck = np.zeros((len(rows), 2 * n), dtype=bool)
    each = np.arange(len(rows))[:, None]
    if len(rows) < 8:
        struck[each[:, :, None], rows[:, :, None] + np.array(rhythm)] = True
    else:  # whole-row shifts beat scattered writes once there are many rows
        voices = np.zeros((len(rows), n), dtype=bool)
        voices[each, rows] = True
        for a in rhythm:
            struck[:, a : a + n] |= voices
    _refuse(rows, ~(struck[:, :n] | struck[:, n:]).min(axis=1), "does not tile with the rhythm")


def _gaps(n: int, rows: Rows) -> NDArray[np.int32]:
    wide = rows.astype(np.int32)
    return np.diff(wide, axis=1, append=wide[:, :1] + n)


def _compare_rotations(
    gaps: NDArray[np.int32], reference: NDArray[np.int32]
) -> tuple[NDArray[np.bool_], NDArray[np.int64]]:
    """For each row: is some rotation of `gaps` less than `reference`, and how many equal it?"""
    count, size = gaps.shape
    smaller = gaps.min(axis=1) < reference[:, 0]
    row, start = np.nonzero((gaps == reference[:, :1]) & ~smaller[:, None])
    if gaps is reference:
        row, start = row[start > 0], start[start > 0]
    for step in range(1, min(size, _VECTOR_STEPS)):
        if not len(row):
            break
        difference = gaps[row, (start + step) % size] - reference[row, step]
        smaller[row[difference < 0]] = True
        row, start = row[difference == 0], start[difference == 0]
    equal = np.full(count, int(gaps is reference))
    if size <= _VECTOR_STEPS:
        return smaller, equal + np.bincount(row, minlength=count)
    current = skip = -1
    for i, j in zip(row.tolist(), start.tolist(), strict=True):  # the few long ties, one by one
        if i == current and j <= skip:
            continue
        difference = np.concatenate([gaps[i, j:], gaps[i, :j]]) - reference[i]
        run = int((difference != 0).argmax())
        smaller[i] |= difference[run] < 0
        equal[i] += difference[run] == 0
        # A rotation that loses after `run` equal gaps takes the next `run` with it: each of them loses to
        # a rotation of the reference, and none of those is less than the reference, or it is reported.
        current, skip = i, j + run if difference[run] > 0 else size
    return smaller, equal


def _refuse(rows: Rows, faulty: NDArray[np.bool_], fault: str) -> None:
    if faulty.any():
        raise VerificationError(f"{_show(rows[int(faulty.argmax())])} {fault}")


def _show(row: Rows) -> str:
    return "{" + ", ".join(map(str, row[:40].tolist())) + ", ..." * (len(row) > 40) + "}"

"""Whether a normal form is the least of its affine class, and how large that class is."""

from math import gcd

import numpy as np
from numpy.typing import NDArray

from vuza.verify.rows import Rows

_BEATS_PER_CHUNK = 1 << 21
_VECTOR_STEPS = 64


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
    for step in range(1, min(size, _VECTOR_STEPS)):
        if not len(row):
            break
        difference = gaps[row, (start + step) % size] - reference[row, step]
        smaller[row[difference < 0]] = True
        row, start = row[difference == 0], start[difference == 0]
    equal = np.zeros(count, dtype=np.int64)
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

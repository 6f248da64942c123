"""From complements in any translate, in any order and any number of times, to the normal forms of distinct classes."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import units
from vuza.algebra.classes import Block
from vuza.jit import helper, kernel
from vuza.jit.words import i64

Keys = NDArray[np.bytes_]

_ONSETS_PER_BATCH = 1 << 21


def aperiodic_forms(n: int, rows: Block) -> Block:
    """The least translate of each aperiodic row. The rows are sorted, and hold no residue twice."""
    forms, gaps = rows.astype(np.int64), np.empty(2 * rows.shape[1], dtype=np.int64)
    return forms[: _least_translates(n, forms, gaps)].astype(rows.dtype)


def affine_forms(n: int, forms: Block) -> Iterator[Block]:
    """For distinct translation normal forms, the affine normal form of each of their classes, at least once.

    The images of one member strike off the others, so the work goes by the affine classes and not by their members.
    """
    keys, multipliers = np.sort(_keys(forms)), np.array(units(n), dtype=np.int64)
    forms, waiting = _rows(keys, forms), np.ones(len(keys), dtype=np.bool_)
    batch = max(1, _ONSETS_PER_BATCH // (len(multipliers) * forms.shape[1]))
    start = 0
    while start < len(keys):
        chosen = start + np.flatnonzero(waiting[start : start + 64 * batch])[:batch]
        start = int(chosen[-1]) + 1 if len(chosen) == batch else start + 64 * batch
        if len(chosen):
            images = _images(n, forms[chosen], multipliers)
            places = np.searchsorted(keys, images).clip(max=len(keys) - 1)
            waiting[places[keys[places] == images]] = False
            yield _rows(np.sort(images, axis=1)[:, 0], forms)


class Seen:
    """The distinct rows so far. They are kept as a few sorted arrays, which takes no more memory than the rows do."""

    def __init__(self) -> None:
        self._sorted: list[Keys] = []
        self._no_rows: Block = np.zeros((0, 1), dtype=np.int64)

    def __len__(self) -> int:
        return sum(map(len, self._sorted))

    def blocks(self) -> list[Block]:
        return [_rows(keys, self._no_rows) for keys in self._sorted]

    def new_among(self, rows: Block) -> Block:
        """Add the rows, and give back those that were not there."""
        self._no_rows = np.empty((0, rows.shape[1]), dtype=rows.dtype)
        keys = np.sort(_keys(rows))
        keys = np.concatenate([keys[:1], keys[1:][keys[1:] != keys[:-1]]])
        for earlier in self._sorted:
            keys = keys[earlier[np.searchsorted(earlier, keys).clip(max=len(earlier) - 1)] != keys]
        if len(keys):
            self._sorted.append(keys)
        while len(self._sorted) > 1 and 2 * len(self._sorted[-1]) > len(self._sorted[-2]):
            last, before = self._sorted.pop(), self._sorted.pop()
            self._sorted.append(np.insert(before, np.searchsorted(before, last), last))
        return _rows(keys, rows)


def _images(n: int, forms: Block, multipliers: Block) -> Keys:
    """For each form, the translation normal forms of its multiples."""
    step = max(1, _ONSETS_PER_BATCH // forms.size)
    parts = []
    for start in range(0, len(multipliers), step):
        multiples = (forms[:, None, :] * multipliers[None, start : start + step, None] % n).astype(forms.dtype)
        rows = aperiodic_forms(n, np.sort(multiples.reshape(-1, forms.shape[1]), axis=1))
        parts.append(_keys(rows).reshape(len(forms), -1))
    return np.concatenate(parts, axis=1)


def _keys(rows: Block) -> Keys:
    """Each row as one string of bytes. The strings sort as the rows do."""
    as_bytes = np.ascontiguousarray(rows, dtype=rows.dtype.newbyteorder(">"))
    return as_bytes.view(f"S{rows.shape[1] * rows.itemsize}").ravel()


def _rows(keys: Keys, like: Block) -> Block:
    return np.ascontiguousarray(keys).view(like.dtype.newbyteorder(">")).reshape(-1, like.shape[1]).astype(like.dtype)


@kernel
def _least_translates(n: int, rows: Block, gaps: Block) -> int:
    """Write the least translates of the aperiodic rows over the first rows, and count them."""
    size, kept = rows.shape[1], 0
    for r in range(len(rows)):
        for i in range(size):
            following = rows[r, i + 1] if i + 1 < size else rows[r, 0] + n
            gaps[i] = gaps[size + i] = following - rows[r, i]
        start = _least_rotation(gaps, i64(size))
        if start >= 0:
            onset = 0
            for i in range(size):
                rows[kept, i] = onset
                onset += gaps[start + i]
            kept += 1
    return kept


@helper
def _least_rotation(gaps: Block, size: int) -> int:
    """Where the least rotation starts in the gaps, which are there twice. It is -1 if two rotations are equal.

    Two starts race, as in `vuza.algebra.classes`.
    """
    best, rival, run = 0, 1, 0
    for _ in range(4 * size):
        if rival >= size or run >= size:
            break
        if gaps[best + run] == gaps[rival + run]:
            run += 1
            continue
        if gaps[best + run] < gaps[rival + run]:
            rival += run + 1
        else:
            best = max(best + run + 1, rival)
            rival = best + 1
        run = 0
    return -1 if run >= size else best

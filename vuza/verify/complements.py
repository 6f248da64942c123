"""Whether what a method reports are complements, and the normal forms of distinct classes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vuza.errors import VerificationError
from vuza.verify.affine import affine_class_sizes
from vuza.verify.rows import DISORDERED, NO_TILING, NOT_LEAST, PERIODIC, Rows, find_faults

_ONSETS_PER_CHUNK = 1 << 22


def tile_together(n: int, rhythm: Sequence[int], other: Sequence[int]) -> bool:
    """Whether each residue is a sum in exactly one way."""
    return len(rhythm) * len(other) == n and not _faults(n, rhythm, np.array([sorted(other)]), normal_forms=False)[0]


def verify_complement(n: int, rhythm: Sequence[int], complement: Sequence[int], periodic: bool = False) -> None:
    """Raise unless `complement` tiles Z_n with `rhythm` and, unless `periodic` ones are let in, is aperiodic."""
    onsets = np.array(sorted(complement))
    _verify(n, rhythm, onsets[None], normal_forms=False)
    gaps = np.diff(onsets, append=onsets[0] + n)
    for shift in range(1, 0 if periodic else len(gaps) // 2 + 1):
        if len(gaps) % shift == 0 and np.array_equal(gaps[shift:], gaps[:-shift]):
            raise VerificationError(f"{_show(onsets)} is periodic")


def verify_normal_forms(n: int, rhythm: Sequence[int] | Rows, rows: Rows, periodic: bool = False) -> None:
    """Raise unless each row is a complement, the least of its translates and, unless let in, not `periodic`."""
    _verify(n, rhythm, rows, normal_forms=True, periodic=periodic)


def verify_no_complements(n: int, rhythm: Sequence[int] | Rows, rows: Rows) -> None:
    """Raise if a row, of the size of a complement, tiles with the rhythm."""
    _refuse(rows, _faults(n, rhythm, rows, normal_forms=False) != NO_TILING, "tiles with a rhythm that it should not")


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


def verify_distinct(rows: Rows) -> None:
    """Raise if a row comes twice. This holds only a hash of each row in memory, and compares those with equal ones."""
    weights = np.random.default_rng(0).integers(1 << 63, size=rows.shape[1], dtype=np.uint64)
    step = max(1, _ONSETS_PER_CHUNK // rows.shape[1])
    hashes = np.concatenate([rows[i : i + step].astype(np.uint64) @ weights for i in range(0, len(rows), step)])
    ordered = np.sort(hashes)
    for repeated in ordered[1:][ordered[1:] == ordered[:-1]]:
        alike, counts = np.unique(rows[hashes == repeated], axis=0, return_counts=True)
        _refuse(alike, counts > 1, "is reported twice")


def _faults(n: int, rhythm: Sequence[int] | Rows, rows: Rows, normal_forms: bool) -> NDArray[np.uint8]:
    if rows.ndim != 2 or rows.dtype.kind not in "iu":
        raise VerificationError("a block must be a 2-D array of integers")
    if len(rhythm) * rows.shape[1] != n:
        raise VerificationError(f"{_show(rows[0])} has the wrong size: {len(rhythm)} * {rows.shape[1]} != {n}")
    plain = np.require(rows, np.uint16 if rows.dtype == np.uint16 else np.int64, ["C", "W"])
    return find_faults(n, np.sort(np.asarray(rhythm, dtype=np.int64) % n), plain, normal_forms)


def _verify(n: int, rhythm: Sequence[int] | Rows, rows: Rows, normal_forms: bool, periodic: bool = False) -> None:
    faults = _faults(n, rhythm, rows, normal_forms)
    if faults.any():
        _refuse(rows, faults == DISORDERED, f"is not an increasing list of residues modulo {n}")
        _refuse(rows, faults == NO_TILING, "does not tile with the rhythm")
        _refuse(rows, faults == NOT_LEAST, "is not a normal form")
        if not periodic:
            _refuse(rows, faults == PERIODIC, "is periodic")


def _refuse(rows: Rows, faulty: NDArray[np.bool_], fault: str) -> None:
    if faulty.any():
        raise VerificationError(f"{_show(rows[int(faulty.argmax())])} {fault}")


def _show(row: Rows) -> str:
    return "{" + ", ".join(map(str, row[:40].tolist())) + ", ..." * (len(row) > 40) + "}"

"""Sets of residues as 64-bit words, for the kernels of this package.

A `ring` holds a set of Z_n twice in a row, and two spare words, so every rotation is a run of bits.

Numba's cache notices a change only in the file of the kernel itself. After editing this file, delete
the *.nbi files of this package; `make` does so.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba import njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Ints = NDArray[np.int32]
F = TypeVar("F", bound=Callable[..., Any])

# Numba turns a mix of signed and unsigned words into floats, and tests every signed index for wrapping.
u64: Any = np.uint64
i64: Any = np.int64
ZERO, ONE, FULL = u64(0), u64(1), u64(2**64 - 1)


def kernel(function: F) -> F:
    """Compile, cache on disk, and release the GIL."""
    return njit(cache=True, nogil=True, error_model="numpy")(function)


def helper(function: F) -> F:
    """A part of a kernel that allocates nothing, so it needs no reference counts and can be inlined."""
    return njit(nogil=True, error_model="numpy", _nrt=False, forceinline=True)(function)


@intrinsic
def lowest(context: Any, word: Any) -> Any:
    """The position of the lowest bit; 64 for no bit."""
    return types.int64(types.uint64), lambda c, builder, _, a: builder.cttz(a[0], c.get_constant(types.boolean, False))


@intrinsic
def popcount(context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda c, builder, _, a: builder.ctpop(a[0])


@intrinsic
def reversed_bits(context: Any, word: Any) -> Any:
    return types.uint64(types.uint64), lambda c, builder, _, a: builder.bitreverse(a[0])


@helper
def window(ring: Words, start: int, w: int) -> Any:
    """Word w of the run of bits that begins at `start`."""
    i, shift = u64((start >> 6) + w), u64(start & 63)
    return ring[i] >> shift | ring[i + ONE] << ONE << (u64(63) - shift)


@helper
def has(words: Words, x: int) -> bool:
    return words[u64(x >> 6)] >> u64(x & 63) & ONE != ZERO


@helper
def add(words: Words, x: int) -> None:
    words[u64(x >> 6)] |= ONE << u64(x & 63)


@helper
def remove(words: Words, x: int) -> None:
    words[u64(x >> 6)] &= ~(ONE << u64(x & 63))


@helper
def valid_bits(n: int, w: int) -> Any:
    """The bits of word w that stand for residues modulo n."""
    return FULL if 64 * (w + 1) <= n else FULL >> u64(-n & 63)


@helper
def make_ring(n: int, words: Words, ring: Words) -> None:
    """`words` may be the start of `ring` itself."""
    size, offset, shift = (n + 63) >> 6, n >> 6, u64(n & 63)
    last = words[u64(size - 1)]
    for w in range(size):
        ring[u64(w)] = words[u64(w)]
    carry = last if shift else ZERO
    for w in range(size):
        word = words[u64(w)] if w < size - 1 else last
        ring[u64(offset + w)] = carry | word << shift
        carry = word >> ONE >> (u64(63) - shift)
    ring[u64(offset + size)] = carry

"""Sets of residues as 64-bit words, for the kernels of this package.

A `ring` holds a set of Z_n twice in a row, and two spare words, so every rotation is a run of bits.

Numba's cache notices a change only in the file of the kernel itself. After editing this file, delete
the *.nbi files of this package; `make` does so.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Ints = NDArray[np.int32]
F = TypeVar("F", bound=Callable[..., Any])

# Numba turns a mix of signed and unsigned words into floats, and tests every signed index for wrapping.
u64: Any = np.uint64
i64: Any = np.int64
ZERO, ONE, FULL = u64(0), u64(1), u64(2**64 - 1)
SLACK = 32

_BIT_POSITIONS = b"".join(bytes(i for i in range(8) if byte >> i & 1).ljust(8, b"\0") for byte in range(256))


def kernel(function: F) -> F:
    """Compile, cache on disk, and release the GIL."""
    return njit(cache=True, nogil=True, error_model="numpy")(function)


def helper(function: F) -> F:
    """A part of a kernel that allocates nothing, so it needs no reference counts and can be inlined."""
    return njit(
        nogil=True, error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True
    )(function)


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


@intrinsic
def store_positions(context: Any, out: Any, at: Any, word: Any, base: Any) -> Any:
    """Write base + the position of each bit of the word to out[at:], with no branch.

    It stores whole vectors, so up to SLACK places after the last position receive junk. A processor with
    AVX-512 VBMI2 compresses a vector of positions by the bits; any other looks them up, a byte at a time.
    """

    def generate(c: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array, index, bits, offset = arguments
        compress = "+avx512vbmi2" in c.codegen().magic_tuple()[2]
        lanes = 512 // out.dtype.bitwidth if compress else 8
        vector = ir.VectorType(c.get_data_type(out.dtype), lanes)
        bases = ir.Constant(vector, None)
        for lane in range(lanes):
            bases = builder.insert_element(bases, builder.trunc(offset, vector.element), ir.IntType(32)(lane))
        for first in range(0, 64, lanes):
            part = builder.trunc(builder.lshr(bits, bits.type(first)), ir.IntType(lanes))
            positions = (_compressed if compress else _looked_up)(builder, part, vector)
            target = builder.gep(c.make_array(out)(c, builder, array).data, [index])
            total = builder.add(positions, builder.add(bases, vector([first] * lanes)))
            builder.store(total, builder.bitcast(target, vector.as_pointer()), align=1)
            index = builder.add(index, builder.ctpop(builder.zext(part, index.type)))

    return types.none(out, types.int64, types.uint64, types.int64), generate


def _compressed(builder: Any, part: Any, vector: Any) -> Any:
    mask = builder.bitcast(part, ir.VectorType(ir.IntType(1), vector.count))
    name = f"llvm.x86.avx512.mask.compress.v{vector.count}i{vector.element.width}"
    function = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(vector, [vector, vector, mask.type]), name
    )
    lanes = vector(list(range(vector.count)))
    return builder.call(function, [lanes, lanes, mask])


def _looked_up(builder: Any, part: Any, vector: Any) -> Any:
    table = cgutils.global_constant(builder, "bit_positions", cgutils.make_bytearray(_BIT_POSITIONS))
    rows = builder.bitcast(table, ir.VectorType(ir.IntType(8), 8).as_pointer())
    return builder.zext(builder.load(builder.gep(rows, [builder.zext(part, ir.IntType(64))]), align=1), vector)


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

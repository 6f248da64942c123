"""The operations of `vuza.jit.words` as machine instructions."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from vuza.jit.words import LANES

_BIT_POSITIONS = b"".join(bytes(i for i in range(8) if byte >> i & 1).ljust(8, b"\0") for byte in range(256))


@intrinsic
def lowest(context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda c, builder, _, a: builder.cttz(a[0], c.get_constant(types.boolean, False))


@intrinsic
def popcount(context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda c, builder, _, a: builder.ctpop(a[0])


@intrinsic
def reversed_bits(context: Any, word: Any) -> Any:
    return types.uint64(types.uint64), lambda c, builder, _, a: builder.bitreverse(a[0])


@intrinsic
def store_word(context: Any, out: Any, at: Any, word: Any) -> Any:
    def generate(c: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array, index, bits = arguments
        target = builder.gep(c.make_array(out)(c, builder, array).data, [index])
        builder.store(bits, builder.bitcast(target, bits.type.as_pointer()), align=1)

    return types.none(out, types.int64, types.uint64), generate


@intrinsic
def store_positions(context: Any, out: Any, at: Any, word: Any, base: Any) -> Any:
    """The compiled form of `words.store_positions`. It stores whole vectors, and so needs no branch.

    A processor with AVX-512 VBMI2 compresses a vector of positions by the bits. Any other looks them up, a byte
    at a time.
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


@intrinsic
def overlay(context: Any, ring: Any, starts: Any, count: Any, words: Any, once: Any, twice: Any) -> Any:
    """The compiled form of `words.overlay`.

    LANES words at a time, with the sums in registers. LLVM leaves a loop over so few words scalar.
    """

    def generate(c: Any, builder: Any, signature: Any, arguments: Any) -> None:
        source, places, first, second = (
            c.make_array(signature.args[i])(c, builder, arguments[i]).data for i in (0, 1, 4, 5)
        )
        word = ir.IntType(64)
        vector = ir.VectorType(word, LANES)
        sums = [cgutils.alloca_once(builder, vector) for _ in range(2)]

        def at(array: Any, index: Any) -> Any:
            return builder.bitcast(builder.gep(array, [index]), vector.as_pointer())

        with cgutils.for_range_slice(builder, word(0), arguments[3], word(LANES)) as (w, _):
            for total in sums:
                builder.store(vector([0] * LANES), total)
            with cgutils.for_range(builder, arguments[2]) as loop:
                start = builder.zext(builder.load(builder.gep(places, [loop.index])), word)
                low = builder.add(w, builder.lshr(start, word(6)))
                halves = [builder.load(at(source, builder.add(low, word(k))), align=8) for k in (1, 0)]
                shift = builder.insert_element(vector(None), start, ir.IntType(32)(0))
                shifts = builder.shuffle_vector(shift, shift, ir.VectorType(ir.IntType(32), LANES)([0] * LANES))
                funnel = ir.FunctionType(vector, [vector] * 3)
                run = builder.call(
                    cgutils.get_or_insert_function(builder.module, funnel, f"llvm.fshr.v{LANES}i64"), [*halves, shifts]
                )
                seen = builder.load(sums[0])
                builder.store(builder.or_(builder.load(sums[1]), builder.and_(seen, run)), sums[1])
                builder.store(builder.or_(seen, run), sums[0])
            for total, out in zip(sums, (first, second), strict=True):
                builder.store(builder.load(total), at(out, w), align=8)

    return types.none(ring, starts, types.int64, types.int64, once, twice), generate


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

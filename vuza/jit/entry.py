"""The way from Python into a compiled kernel, as LLVM code that needs nothing of Numba when it runs.

    PyObject *entry(PyObject *arguments, PyObject *guards)

`guards` is a tuple: the two answers below, and then the `guards_of` the arguments. The entry checks the arguments
against these, unpacks them, and calls the kernel without the GIL. It returns the kernel's result; or guards[0], having
done nothing, if the arguments have another signature; or guards[1] if the kernel has raised an exception.

It uses Python's stable C functions, and reads the fields that every extension of NumPy reads of an array.
"""

from itertools import count
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from vuza.jit.loader import ENTRY
from vuza.jit.signature import ARRAY_FLAGS

_MISMATCH, _RAISED, _FIRST_GUARD = range(3)

_POINTER, _INT, _WORD = cgutils.voidptr_t, ir.IntType(32), ir.IntType(64)
_SIZE = cgutils.intp_t
_HEAD = ir.ArrayType(_POINTER, object.__basicsize__ // np.dtype(np.intp).itemsize)  # its last word is the class
_ARRAY = ir.LiteralStructType([_HEAD, _POINTER, _INT, _SIZE.as_pointer(), _SIZE.as_pointer(), _POINTER, _POINTER, _INT])
_DATA, _NDIM, _SHAPE, _STRIDES, _DTYPE, _FLAGS = 1, 2, 3, 4, 6, 7


def numba_type(value: Any) -> Any:
    """The type that the kernel is compiled for. It follows from `signature_of` the value alone."""
    if isinstance(value, np.ndarray):
        return numba.typeof(value).copy(layout="C" if value.flags.c_contiguous else "A")
    if isinstance(value, tuple):
        return types.BaseTuple.from_types(list(map(numba_type, value)), type(value))
    if isinstance(value, bool | np.bool_):
        return types.boolean
    return types.uint64 if isinstance(value, np.uint64) else types.int64


def entry_module(compiled: Any, arguments: tuple[Any, ...]) -> ir.Module:
    """Write the LLVM module of a kernel's entry.

    `compiled` is Numba's result of compiling the kernel for these arguments.
    """
    context, signature = compiled.target_context, compiled.signature
    entry = _Entry(context)
    values = entry.unpacked(entry.arguments, arguments)
    entry.leave_if_python_has_raised()

    kernel_type = context.call_conv.get_function_type(signature.return_type, signature.args)
    kernel = ir.Function(entry.module, kernel_type, compiled.fndesc.llvm_func_name)
    state = entry.call("PyEval_SaveThread", _POINTER)
    status, result = context.call_conv.call_function(
        entry.builder, kernel, signature.return_type, signature.args, values
    )
    entry.call("PyEval_RestoreThread", ir.VoidType(), state)
    entry.answer_if(status.is_error, _RAISED)
    entry.builder.ret(entry.packed(result, signature.return_type))
    return entry.module


class _Entry:
    """The entry function while it is being written."""

    def __init__(self, context: Any) -> None:
        self._context, self.module = context, ir.Module(ENTRY)
        function = ir.Function(self.module, ir.FunctionType(_POINTER, [_POINTER, _POINTER]), ENTRY)
        self.builder = ir.IRBuilder(function.append_basic_block())
        self.arguments, self._guards = function.args
        self._places = count(_FIRST_GUARD)

    def unpacked(self, pointer: Any, sample: tuple[Any, ...]) -> list[Any]:
        """The items of a tuple like the sample, as Numba's values."""
        self._require_guard(self._class_of(pointer))
        self._require(self.call("PyTuple_Size", _SIZE, pointer), _SIZE(len(sample)))
        return [self._value(self._item(pointer, place), item) for place, item in enumerate(sample)]

    def packed(self, value: Any, kind: Any) -> Any:
        """The kernel's result as a Python object: nothing, a number, or a tuple of numbers."""
        if kind == types.none:
            return self._built("")
        is_tuple = isinstance(kind, types.BaseTuple)
        parts = zip(cgutils.unpack_tuple(self.builder, value), kind, strict=True) if is_tuple else [(value, kind)]
        letters, numbers = "", []
        for part, own in parts:
            letter, wide = ("d", types.float64) if isinstance(own, types.Float) else ("L", types.int64)
            letter, wide = ("K", types.uint64) if own == types.uint64 else (letter, wide)
            letters += letter
            numbers.append(self._context.cast(self.builder, part, own, wide))
        return self._built(f"({letters})" if is_tuple else letters, *numbers)

    def answer_if(self, condition: Any, place: int) -> None:
        with self.builder.if_then(condition, likely=False):
            self.builder.ret(self._built("O", self._item(self._guards, place)))

    def leave_if_python_has_raised(self) -> None:
        """Return early if Python has set an error, as it does for a number that does not fit into 64 bits."""
        with self.builder.if_then(cgutils.is_not_null(self.builder, self.call("PyErr_Occurred", _POINTER))):
            self.builder.ret(_POINTER(None))

    def call(self, name: str, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        return self.builder.call(cgutils.get_or_insert_function(self.module, kind, name), arguments)

    def _value(self, pointer: Any, sample: Any) -> Any:
        kind = numba_type(sample)
        if isinstance(sample, tuple):
            return self._context.make_tuple(self.builder, kind, self.unpacked(pointer, sample))
        self._require_guard(self._class_of(pointer))
        if isinstance(sample, np.ndarray):
            return self._array(pointer, sample, kind)
        if kind == types.boolean:
            return self.builder.icmp_signed("!=", self.call("PyObject_IsTrue", _INT, pointer), _INT(0))
        return self.call(
            "PyLong_AsUnsignedLongLongMask" if kind == types.uint64 else "PyLong_AsLongLong", _WORD, pointer
        )

    def _array(self, pointer: Any, sample: np.ndarray, kind: Any) -> Any:
        builder, fields = self.builder, self.builder.bitcast(pointer, _ARRAY.as_pointer())

        def field(place: int) -> Any:
            return builder.load(cgutils.gep_inbounds(builder, fields, 0, place))

        def each_axis(place: int) -> list[Any]:
            return [builder.load(builder.gep(field(place), [_SIZE(axis)])) for axis in range(sample.ndim)]

        self._require_guard(field(_DTYPE))
        self._require(field(_NDIM), _INT(sample.ndim))
        self._require(builder.and_(field(_FLAGS), _INT(ARRAY_FLAGS)), _INT(sample.flags.num & ARRAY_FLAGS))
        array = self._context.make_array(kind)(self._context, builder)
        data = builder.bitcast(field(_DATA), array.data.type)
        shape, strides = each_axis(_SHAPE), each_axis(_STRIDES)
        self._context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=sample.itemsize, meminfo=None
        )
        return array._getvalue()

    def _class_of(self, pointer: Any) -> Any:
        head = self.builder.bitcast(pointer, _HEAD.as_pointer())
        return self.builder.load(cgutils.gep_inbounds(self.builder, head, 0, _HEAD.count - 1))

    def _item(self, pointer: Any, place: int) -> Any:
        return self.call("PyTuple_GetItem", _POINTER, pointer, _SIZE(place))

    def _require_guard(self, pointer: Any) -> None:
        self._require(pointer, self._item(self._guards, next(self._places)))

    def _require(self, found: Any, expected: Any) -> None:
        self.answer_if(self.builder.icmp_unsigned("!=", found, expected), _MISMATCH)

    def _built(self, letters: str, *values: Any) -> Any:
        build = cgutils.get_or_insert_function(
            self.module, ir.FunctionType(_POINTER, [_POINTER], var_arg=True), "Py_BuildValue"
        )
        return self.builder.call(build, [self._context.insert_const_string(self.module, letters), *values])

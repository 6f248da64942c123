"""Kernels: functions with one source, which Python runs for small questions and Numba for the rest.

Loading compiled code takes longer than a small question does, and compiling far longer. So a process starts by
interpreting its kernels, and counts their steps. When an allowance is used up, the call in hand is undone and
made again in compiled code, as is every later call. Results never depend on which of the two ran.

Numba is imported only to compile (`compiler`, `entry`). The machine code is kept on disk (`cache`), and a later process
runs it through llvmlite alone (`loader`).

A kernel takes whole numbers, arrays and named tuples of them, and returns numbers. It allocates nothing, and may call
functions marked `helper`, and those of `vuza.jit.words`. Numba compiles a helper again for each constant and each width
of integer that it is given, so pass a long one its numbers as `i64`.
"""

from vuza.jit.dispatch import (
    always_compile,
    has_interpreted,
    helper,
    interpreting,
    kernel,
    loading_seconds,
    on_compiling,
)

__all__ = ["always_compile", "has_interpreted", "helper", "interpreting", "kernel", "loading_seconds", "on_compiling"]

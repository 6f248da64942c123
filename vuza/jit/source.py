"""What a kernel is made of: the globals that it reaches, a hash of them all, and copies bound to other globals."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

Function = Callable[..., Any]

_IN_EVERY_KERNEL = [
    str(Path(__file__).with_name(f"{name}.py"))
    for name in ("compiler", "entry", "intrinsics", "loader", "signature", "words")
]


def is_helper(value: object) -> bool:
    return isinstance(value, FunctionType) and hasattr(value, "inline")


def globals_of(function: Function) -> dict[str, Any]:
    """The globals that the function names."""
    return {name: function.__globals__[name] for name in _names(function.__code__) if name in function.__globals__}


def rebound(function: Function, replacements: dict[str, Any]) -> FunctionType:
    """A copy of the function that sees these values in place of its globals."""
    return FunctionType(function.__code__, function.__globals__ | replacements, function.__name__)


@cache
def cache_name(kernel: Function) -> str:
    """The kernel's name with a hash of its source, its helpers and its constants."""
    import hashlib  # it loads OpenSSL, which a small question can do without

    digest, files = hashlib.sha256(), dict.fromkeys(_IN_EVERY_KERNEL, globals()["__loader__"])
    waiting, seen = [kernel], {kernel}
    while waiting:
        function = waiting.pop()
        files[function.__code__.co_filename] = function.__globals__["__loader__"]  # it can read inside a zip file
        for name, value in sorted(globals_of(function).items()):
            if is_helper(value) and value not in seen:
                seen.add(value)
                waiting.append(value)
            elif not (callable(value) or isinstance(value, ModuleType)):
                digest.update(f"{name}={value!r}".encode())
    for content in sorted(loader.get_data(file) for file, loader in files.items()):
        digest.update(content)
    return f"{kernel.__name__}_{digest.hexdigest()[:16]}"


_SETTINGS_OF_THE_COMPILER = (
    *("NUMBA_OPT", "NUMBA_LOOP_VECTORIZE", "NUMBA_SLP_VECTORIZE", "NUMBA_ENABLE_AVX", "NUMBA_DISABLE_INTEL_SVML"),
    *("NUMBA_BOUNDSCHECK", "NUMBA_DEBUGINFO", "NUMBA_EXTEND_VARIABLE_LIFETIMES", "NUMBA_ENABLE_PROFILING"),
    *("NUMBA_DEBUG_JIT", "NUMBA_DEBUG_NRT", "NUMBA_LLVM_REFPRUNE_PASS", "NUMBA_LLVM_REFPRUNE_FLAGS"),
)


@cache
def machine_name() -> str:
    """A hash of all else that compiled code depends on: the processor, Python, and Numba with its settings."""
    import hashlib
    import platform

    facts = [platform.machine(), sys.implementation.cache_tag, getattr(sys, "abiflags", "")]
    facts += [np.__version__.partition(".")[0], _version_of("numba"), _version_of("llvmlite")]
    facts += [os.environ.get(name, "") for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")]
    facts += [f"{name}={os.environ[name]}" for name in _SETTINGS_OF_THE_COMPILER if name in os.environ]
    facts += [file.read_text(errors="replace") for file in [Path(".numba_config.yaml")] if file.is_file()]
    try:
        lines = Path("/proc/cpuinfo").read_text().split("\n\n")[0].splitlines()
        facts += [line for line in lines if line.startswith(("model", "cpu family", "flags", "Features", "CPU part"))]
    except OSError:
        facts.append(platform.processor())
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:8]


def _version_of(package: str) -> str:
    """A text that changes with the version. The package's own file is read where there is one, as that is quicker."""
    with suppress(OSError):
        if (spec := find_spec(package)) and spec.origin:
            return Path(spec.origin).with_name("_version.py").read_text(encoding="utf-8")
    from importlib.metadata import version

    return version(package)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)

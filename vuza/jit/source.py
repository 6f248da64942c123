"""What a kernel is made of: the globals that it reaches, a hash of them all, and copies bound to other globals."""

import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

Function = Callable[..., Any]

_IN_EVERY_KERNEL = [str(Path(__file__).with_name(name)) for name in ("compiler.py", "intrinsics.py", "words.py")]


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
    """The kernel's name with a hash of its helpers and constants.

    Numba names its cache files after the function, and by itself notices a change in the kernel's own file only.
    """
    import hashlib  # it loads OpenSSL, which a small question can do without

    digest, files = hashlib.sha256(), dict.fromkeys(_IN_EVERY_KERNEL, globals()["__loader__"])
    waiting, seen = [kernel], {kernel}
    while waiting:
        function = waiting.pop()
        files[function.__code__.co_filename] = function.__globals__["__loader__"]  # it can read inside a zip file
        digest.update(function.__module__.encode())  # a cached kernel imports its module by name
        for name, value in sorted(globals_of(function).items()):
            if is_helper(value) and value not in seen:
                seen.add(value)
                waiting.append(value)
            elif not (callable(value) or isinstance(value, ModuleType)):
                digest.update(f"{name}={value!r}".encode())
    for content in sorted(loader.get_data(file) for file, loader in files.items()):
        digest.update(content)
    return f"{kernel.__name__}_{digest.hexdigest()[:16]}"


@cache
def machine_name() -> str:
    """A hash of all else that compiled code depends on: the processor, and the versions of Python and Numba."""
    import hashlib
    import platform
    from importlib.metadata import version

    facts = [platform.machine(), sys.implementation.cache_tag, version("numba"), version("llvmlite")]
    facts += [os.environ.get(name, "") for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")]
    try:
        lines = Path("/proc/cpuinfo").read_text().split("\n\n")[0].splitlines()
        facts += [line for line in lines if line.startswith(("model", "cpu family", "flags", "Features", "CPU part"))]
    except OSError:
        facts.append(platform.processor())
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:8]


def probably_cached(kernel: Function) -> bool:
    """Whether one of the folders that Numba tries holds the kernel. This loads no Numba, and is only a guess."""
    pattern = f"*.{cache_name(kernel)}_{machine_name()}_*.nbi"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return any(Path(chosen).glob(f"*/{pattern}"))
    beside = Path(kernel.__code__.co_filename).with_name("__pycache__")
    per_user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "numba")
    return any(beside.glob(pattern)) or any(per_user.glob(f"*/{pattern}"))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)

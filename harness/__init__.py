"""The benchmark harness: run experiments, open their results, and track regressions.

The names in `__all__` are public, with the `vuza` command and the file formats. The submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from harness.api import load, merge, report, run
    from harness.results import Results

__all__ = ["Results", "load", "merge", "report", "run"]

# Each name is imported when it is first used, as every start of the command imports this package.
_MODULES = {
    "Results": "harness.results",
    "load": "harness.api",
    "merge": "harness.api",
    "report": "harness.api",
    "run": "harness.api",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""The benchmark harness: run experiments, open their results, and track regressions.

The names in `__all__` are public, with the `vuza` command and the file formats. The submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from harness.api import load, merge, report, run
    from harness.results import Results
    from harness.tracking.api import bisect, compare, history, regress
    from harness.tracking.bisect import Bisection
    from harness.tracking.compare import Comparison
    from harness.tracking.history_report import History

__all__ = [
    "Bisection",
    "Comparison",
    "History",
    "Results",
    "bisect",
    "compare",
    "history",
    "load",
    "merge",
    "regress",
    "report",
    "run",
]

# Each name is imported when it is first used, as every start of the command imports this package.
_MODULES = {
    "Results": "harness.results",
    "Bisection": "harness.tracking.bisect",
    "Comparison": "harness.tracking.compare",
    "History": "harness.tracking.history_report",
    **dict.fromkeys(["load", "merge", "report", "run"], "harness.api"),
    **dict.fromkeys(["bisect", "compare", "history", "regress"], "harness.tracking.api"),
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""While a command compiles one kernel, a second process compiles those that a listing needs later.

The two meet only in the cache, where one waits for a kernel that the other has begun. If the second process fails,
nothing is lost but time.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from vuza.cores import usable_cores
from vuza.jit import on_compiling

_PROGRAM = f"import sys, {__name__} as helper; helper.compile_beside(sys.argv[1])"


@contextmanager
def second_core(wanted: bool = True) -> Iterator[None]:
    """The process starts only if it is wanted and a kernel must be compiled. It ends with this block at the latest."""
    with ExitStack() as cleanup:

        def start(module: str) -> None:
            import subprocess

            on_compiling(None)
            with suppress(OSError):
                helper = subprocess.Popen(
                    [sys.executable, "-P", "-c", _PROGRAM, module],
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
                cleanup.enter_context(helper)
                cleanup.callback(helper.kill)

        if wanted and usable_cores() > 1:
            on_compiling(start)
            cleanup.callback(on_compiling, None)
        yield


def compile_beside(module: str) -> None:
    """The second process. The command is at a kernel of this module."""
    from vuza.kernels import compile_listing_without

    threading.Thread(target=_end_with_the_command, daemon=True).start()
    compile_listing_without(module)


def _end_with_the_command() -> None:
    os.read(0, 1)  # the pipe closes however the command ends
    os._exit(0)

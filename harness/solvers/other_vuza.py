"""The methods of another commit of vuza, run by this harness.

Its packages have the names of ours. So they take the place of ours in `sys.modules` while their code runs, and only
then: every commit is timed by one clock, and its answers are checked by one verifier.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from runpy import run_path
from types import ModuleType
from typing import Any

from harness.solvers.python import Library
from vuza import errors
from vuza.methods.interface import Method

PACKAGES = ("vuza", "fillout")
# Where the releases have these, the newest first.
_REGISTRIES = ("vuza.methods.registry", "vuza.methods")
_CENSUS_TASKS = ("harness/solvers/census.py", "harness/execution/census.py")


class OtherVuza(MetaPathFinder):
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._modules: dict[str, ModuleType] = {}

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Within the block `vuza` is that of the commit. Its errors come out as ours of the same name."""
        ours = _take_modules()
        sys.modules.update(self._modules)
        sys.meta_path.insert(0, self)
        sys.path.insert(0, str(self._folder))  # for the processes that it starts
        try:
            yield
        except Exception as error:
            names = [kind.__name__ for kind in type(error).__mro__ if kind.__module__ == errors.__name__]
            if own := [getattr(errors, name) for name in names if hasattr(errors, name)]:
                raise own[0](str(error)) from error
            raise
        finally:
            sys.path.remove(str(self._folder))
            sys.meta_path.remove(self)
            self._modules = _take_modules()
            sys.modules.update(ours)

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name.partition(".")[0] not in PACKAGES:
            return None
        if spec := PathFinder.find_spec(name, path or [str(self._folder)]):
            return spec
        raise ModuleNotFoundError(f"the commit has no module {name!r}", name=name)

    def methods(self) -> dict[str, type[Method]]:
        with self.in_use():
            import_module("vuza")
            return dict(_first_of(_REGISTRIES, "REGISTRY") or {})

    def library(self) -> Library:
        """The first release has no kernels that are interpreted at first, and no census."""
        with self.in_use():
            return Library(
                import_module("vuza").Rhythm,
                _first_of(["vuza.jit"], "has_interpreted") or (lambda: False),
                _first_of(["vuza.jit"], "always_compile") or (lambda: None),
                _first_of(["vuza.kernels"], "load_kernels") or (lambda _: None),
                self._prepare_census_by,
                lambda rhythm, log: self._census["take_census"](rhythm, log),
                self.in_use,
            )

    def _prepare_census_by(self, method: Method) -> None:
        files = [file for name in _CENSUS_TASKS if (file := self._folder / name).is_file()]
        if not files:
            raise errors.UnavailableError("this commit cannot take a census")
        self._census = run_path(str(files[0]))
        self._census["prepare_census_by"](method)


@cache
def vuza_in(folder: Path) -> OtherVuza:
    return OtherVuza(folder)


def _first_of(modules: Sequence[str], name: str) -> Any:
    for module in modules:
        with suppress(ModuleNotFoundError, AttributeError):
            return getattr(import_module(module), name)
    return None


def _take_modules() -> dict[str, ModuleType]:
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in PACKAGES}

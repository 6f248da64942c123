"""A commit's files in a folder, and the guards that keep the working tree's code from running in their place."""

import os
import re
import site
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

import fillout
import vuza

_CODE = (".py", ".pyc", ".so", ".dylib", ".jar", ".sh")
_STARTS_A_PROGRAM = ("subprocess.Popen", "os.exec", "os.posix_spawn", "os.system", "ctypes.dlopen")


@dataclass(frozen=True)
class Checkout:
    """Among the plug-ins of a run, this says that the others, or vuza itself, are those of a commit."""

    folder: Path
    working_tree: Path
    commit: str
    """Its hash. For a copy of the working tree, that of HEAD, with `-dirty` if there are changes."""
    subject: str
    holds_vuza: bool
    roots: tuple[Path, ...] = ()
    """The folders of the checkout in which its Python modules are looked for."""
    own_names: frozenset[str] = frozenset()
    """The top-level modules of the repository. An installed copy of one is of no known commit."""

    def in_working_tree(self, path: str | Path) -> bool:
        """Whether this is a file of the working tree. Python's environment and vuza itself may lie there too."""
        file = Path(os.path.realpath(path))
        exempt = [self.folder, *(own for own in _installed() if not self.working_tree.is_relative_to(own))]
        return file.is_relative_to(self.working_tree) and not any(map(file.is_relative_to, exempt))

    def counterpart(self, path: str | Path) -> Path:
        """The path, or if it is in the working tree, the same place in the checkout."""
        if not self.in_working_tree(path):
            return Path(path)
        return self.folder / Path(os.path.realpath(path)).relative_to(self.working_tree)

    def environment(self, variables: Mapping[str, str]) -> dict[str, str]:
        """The variables, with PATH and the like leading into the checkout where they led into the working tree."""
        moved = {"PWD": str(self.folder)}
        for name, value in variables.items():
            if name.endswith("PATH"):
                entries = value.split(os.pathsep)
                own = [str(self.counterpart(one)) if one and self.in_working_tree(one) else one for one in entries]
                moved[name] = os.pathsep.join(own)
        return {**variables, **moved}

    def mentions_in(self, text: str) -> Iterator[str]:
        """The paths into the working tree that a command or a script spells out."""
        for found in re.finditer(rf"(?<![\w.-]){re.escape(str(self.working_tree))}(?![\w.-])[^\s\"':;<>)]*", text):
            if self.in_working_tree(found[0]):
                yield found[0]

    def guard(self) -> None:
        """From now on this process runs no code of the working tree. It cannot be undone."""
        sys.path[:] = [str(self.counterpart(entry)) for entry in sys.path]
        sys.meta_path.insert(0, _OwnModules(self))
        sys.addaudithook(self._audit)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            path = "" if isinstance(arguments[0], int) else os.fsdecode(arguments[0])
            found = [path] if path.endswith(_CODE) and self.in_working_tree(path) else []
        elif event in _STARTS_A_PROGRAM:
            found = [path for path in self.mentions_in(repr(arguments[:3]).replace(",", " ")) if _may_be_code(path)]
        else:
            return
        if found:
            raise RuntimeError(f"{found[0]} is the working tree's code, not the commit's; find it from __file__")


class _OwnModules(MetaPathFinder):
    """Takes a module from the checkout where another finder would take it from the working tree."""

    def __init__(self, checkout: Checkout) -> None:
        self._checkout = checkout

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        checkout, others = self._checkout, sys.meta_path[sys.meta_path.index(self) + 1 :]
        spec = next((spec for finder in others if (spec := finder.find_spec(name, path, target))), None)
        origin = spec.origin if spec and spec.has_location else None
        if origin and checkout.in_working_tree(origin):
            own = checkout.counterpart(origin)
            spec = spec_from_file_location(name, own) if own.is_file() else None
        elif name in checkout.own_names and not (origin and Path(origin).is_relative_to(checkout.folder)):
            spec = PathFinder.find_spec(name, list(map(str, checkout.roots)))
        else:
            return spec
        if spec is None:
            elsewhere = f"; {origin} is not its own" if origin else ""
            raise ModuleNotFoundError(f"the commit has no module {name!r}{elsewhere}", name=name)
        return spec


def _may_be_code(path: str) -> bool:
    return path.endswith(_CODE) or os.access(path, os.X_OK)


@cache
def _installed() -> list[Path]:
    ours = [Path(vuza.__file__).parent, Path(fillout.__file__).parent, Path(__file__).parents[1]]
    pythons = [Path(folder) for folder in (sys.prefix, sys.base_prefix, *site.getsitepackages())]
    return [folder.resolve() for folder in (*pythons, *ours)]

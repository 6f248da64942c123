"""The user's own modules that a plug-in imports: finding them, and importing them from a copy of their text.

Importing the copy has three uses. The code that runs is the code that the run's key was made from, no bytecode of an
earlier version can stand in for it, and a worker on another machine needs no shared disk.
"""

import ast
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

_NEVER_LOCAL = sys.stdlib_module_names | {"vuza", "harness", "fillout", "__main__"}


@dataclass(frozen=True)
class LocalModule:
    name: str
    path: str
    """Its file. A package without an __init__.py has the path that this file would have."""
    source: bytes


def modules_imported_by(source: str, file: Path, roots: Sequence[Path], package: str = "") -> tuple[LocalModule, ...]:
    """All that the source, which is that of `file` in `package`, may import from these folders, directly or not.

    This errs on the side of too many. It takes a package whole, and any string that names a module counts as an import,
    as it may be passed to `importlib`.
    """
    found: list[LocalModule] = []
    waiting, seen = [*_names_in(source), package], set(_NEVER_LOCAL)
    while waiting:
        name = waiting.pop().partition(".")[0]
        if name.isidentifier() and name not in seen:
            seen.add(name)
            for module in _top_level(name, roots, file):
                found.append(module)
                waiting += _names_in(module.source)
    return tuple(sorted(found, key=lambda module: module.name))


def top_level_names(folders: Sequence[Path]) -> set[str]:
    """The modules and packages in these folders."""
    names = {file.stem for folder in folders for file in folder.glob("*.py")}
    return (names | {file.parent.name for folder in folders for file in folder.glob("*/__init__.py")}) - _NEVER_LOCAL


def _names_in(source: str | bytes) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # importing it will say what is wrong
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and len(node.value) < 200:
            yield node.value


def _top_level(name: str, roots: Sequence[Path], plugin: Path) -> list[LocalModule]:
    """The module or whole package of this name. As in Python, a folder without __init__.py is the last resort."""
    for root in roots:
        if (root / name / "__init__.py").is_file():
            return _package(name, root / name)
        if (file := root / f"{name}.py").is_file() and file != plugin:  # a plug-in may be named for what it wraps
            return [LocalModule(name, str(file), file.read_bytes())]
    folders = [root / name for root in roots if (root / name).is_dir()]
    if not folders or ((installed := PathFinder.find_spec(name)) and installed.origin):
        return []
    return _package(name, folders[0])


def _package(name: str, folder: Path) -> list[LocalModule]:
    if (folder / "pyvenv.cfg").exists():
        return []
    inside = []
    for path in sorted(folder.iterdir()):
        if path.is_dir() and path.name.isidentifier() and not path.is_symlink():
            inside += _package(f"{name}.{path.name}", path)
        elif path.suffix == ".py" and path.stem != "__init__" and path.is_file():
            inside.append(LocalModule(f"{name}.{path.stem}", str(path), path.read_bytes()))
    init = folder / "__init__.py"
    if init.is_file():
        return [LocalModule(name, str(init), init.read_bytes()), *inside]
    return [LocalModule(name, str(init), b""), *inside] if inside else []


class CopyImporter(MetaPathFinder, Loader):
    """At the front of `sys.meta_path`, this imports the given modules from their text, whatever is on the disk."""

    def __init__(self, modules: Sequence[LocalModule]) -> None:
        self._modules = {module.name: module for module in modules}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self._modules:
            return None
        file = Path(self._modules[name].path)
        spec = ModuleSpec(name, self, origin=str(file))
        spec.has_location = True  # so that the module has a __file__, and can find its data
        if file.name == "__init__.py":
            spec.submodule_search_locations = [str(file.parent)]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        copy = self._modules[module.__name__]
        exec(compile(copy.source, copy.path, "exec"), module.__dict__)

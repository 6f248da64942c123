"""Hashes of source code and other files. They tell whether a stored run, or a worker, has what is here now."""

import ast
import hashlib
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

import fillout
import vuza

_MEASURING_FOLDERS = ("solvers", "measuring", "executors")
_LARGEST_FILE_READ = 256 << 20
_HOLD_STATEMENTS = ("body", "orelse", "finalbody", "handlers", "cases")


@cache
def source_fingerprint() -> str:
    """A hash of the text of `own_files`. It is quick to make, so every worker checks it."""
    return _hash(_own_sources())


@cache
def code_fingerprint() -> str:
    """A hash of the same files without their comments, docstrings and layout. It is part of each run's key."""
    return _remembered("code", _own_sources())


@cache
def measuring_fingerprint() -> str:
    """The same of the harness alone, which is all of ours that is on the clock with another commit of vuza."""
    return _remembered("measuring", [path.read_bytes() for path in _files_in(_measuring_folders())])


def _remembered(name: str, sources: list[bytes]) -> str:
    """The hash of the bare code. Parsing it all takes half a second, so the last one is kept beside our bytecode."""
    file, key = Path(__file__).parent / "__pycache__" / f"{name}.fingerprint", _hash([*sources, sys.version.encode()])
    with suppress(OSError, ValueError):
        stored_key, found = file.read_text().split()
        if stored_key == key and len(found) == len(key):
            return found
    found = _hash(bare_code(source).encode() for source in sources)
    with suppress(OSError):
        file.write_text(f"{key} {found}")
    return found


def state_of(path: str | Path) -> str:
    """A hash that changes whenever the file is written or replaced, and is made without reading it."""
    try:
        facts = os.stat(path)
    except OSError:
        return "missing"
    return _hash([repr([facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns]).encode()])


def content_of(path: str | Path) -> str:
    """A hash of a file's content, or a word for what is there instead. A very large file goes by its `state_of`."""
    return _content_in_state(str(path), state_of(path))


@lru_cache(maxsize=100_000)
def _content_in_state(path: str, state: str) -> str:
    if not os.path.isfile(path):
        return "no file" if os.path.exists(path) else "missing"
    try:
        if os.path.getsize(path) > _LARGEST_FILE_READ:
            return state
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return "unreadable"


@cache
def bare_code(source: str | bytes) -> str:
    """The syntax tree of Python source as text, without docstrings. Source that does not parse stands for itself.

    >>> bare_code("def f():\\n    'Add.'\\n    return 1 + 1  # two") == bare_code("def f(): return (1+1)")
    True
    """
    try:
        tree = ast.parse(source)
        _drop_docstrings(tree)
        return ast.dump(tree, annotate_fields=False)
    except (SyntaxError, ValueError, RecursionError):
        return repr(source)


def _drop_docstrings(node: ast.AST) -> None:
    """Remove every statement that is only a string. That includes the docstrings of attributes."""
    for name in _HOLD_STATEMENTS:
        if statements := getattr(node, name, None):
            statements[:] = [statement for statement in statements if not _is_docstring(statement)]
            for statement in statements:
                _drop_docstrings(statement)


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)


@cache
def _own_sources() -> list[bytes]:
    return [path.read_bytes().replace(b"\r\n", b"\n") for path in own_files()]


def own_files() -> list[Path]:
    """The files whose code can change what a run measures or answers."""
    return _files_in([*(Path(file).parent for file in (vuza.__file__, fillout.__file__)), *_measuring_folders()])


def _measuring_folders() -> list[Path]:
    return [Path(__file__).parents[1] / name for name in _MEASURING_FOLDERS]


def _files_in(folders: Iterable[Path]) -> list[Path]:
    return [path for folder in folders for path in sorted(folder.rglob("*.py"))]


def _hash(parts: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part)
    return digest.hexdigest()[:16]

"""Building a checked-out commit, and refusing one that would run code from elsewhere."""

import glob
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness.git import without_git_variables
from harness.solvers.checkout import Checkout
from harness.solvers.program.build import run_build
from harness.solvers.program.program import Program
from harness.solvers.program.yaml_file import read_program
from vuza.errors import InputError

_BUILD_SECONDS = 1800
_LONGEST_SOURCE = 1_000_000
_SOURCES = {".c", ".cc", ".cpp", ".h", ".hpp", ".go", ".rs", ".java", ".py", ".sh", ".js", ".jl", ".mk", ".cmake"}
_LIBRARIES = {".jar", ".so", ".dylib", ".a", ".o"}
_RECIPES = {"Makefile", "makefile", "GNUmakefile", "CMakeLists.txt", "Cargo.toml", "go.mod", "pom.xml"}
_COMPILERS = ("cc", "gcc", "g++", "clang", "clang++", "go", "rustc", "javac")
_BUILD_VARIABLES = ("CC", "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "LDLIBS", "GOFLAGS", "RUSTFLAGS")
_IMPORTS_VUZA = "import sys; sys.path.insert(0, '.'); import harness; getattr(harness, 'run', None)"


def build(checkout: Checkout, plugins: Sequence[Path]) -> None:
    """Build the programs among the commit's plug-ins. Raises InputError with the reason if that fails."""
    for program in [read_program(file) for file in plugins if file.suffix.lower() in (".yaml", ".yml")]:
        _refuse_paths_into_the_working_tree(checkout, program)
        run_build(program, _BUILD_SECONDS, checkout.environment(without_git_variables()))
        _refuse_an_installed_copy(checkout, program)


def toolchain() -> list[object]:
    """What tells whether a build made now would be made as an earlier one was."""
    compilers = [os.stat(file) for name in _COMPILERS if (file := shutil.which(name))]
    return [*map(os.environ.get, _BUILD_VARIABLES), *((file.st_size, file.st_mtime) for file in compilers)]


def try_to_import_vuza(checkout: Checkout) -> None:
    """Our harness runs the commit's methods. But a commit whose own harness is broken must not pass for that."""
    command = [sys.executable, "-c", _IMPORTS_VUZA]
    done = subprocess.run(command, cwd=checkout.folder, stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(last_words or f"importing it ended with the exit code {done.returncode}")


def _refuse_paths_into_the_working_tree(checkout: Checkout, program: Program) -> None:
    for file in [Path(program.path), *_sources_in(checkout.folder)]:
        for path in checkout.mentions_in(file.read_text(encoding="utf-8", errors="replace")):
            if not os.path.isfile(path) or _is_source(Path(path)) or Path(path).suffix in _LIBRARIES:
                raise InputError(f"{file} names {path}, which is the working tree's; write that path as a relative one")


def _refuse_an_installed_copy(checkout: Checkout, program: Program) -> None:
    """`run: solver` would start the same installed program for every commit."""
    first = program.definition.words[0]
    search_path = checkout.environment(os.environ).get("PATH")
    found = shutil.which(first, path=search_path) if "/" not in first else program.folder / first
    if found and not Path(found).resolve().is_relative_to(checkout.folder):
        own = [
            file
            for file in checkout.folder.rglob(glob.escape(Path(first).name))
            if file.is_file() and os.access(file, os.X_OK)
        ]
        if own:
            relative = os.path.relpath(own[0], program.folder)
            raise InputError(f"`run` starts {found}, which is not the commit's; write ./{relative} for its own")


def _sources_in(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != ".git"]
        files = [file for name in names if (file := Path(parent, name)).is_file()]
        yield from (file for file in files if _is_source(file) and file.stat().st_size <= _LONGEST_SOURCE)


def _is_source(file: Path) -> bool:
    return file.suffix in _SOURCES or file.name in _RECIPES or os.access(file, os.X_OK)

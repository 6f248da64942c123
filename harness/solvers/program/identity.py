"""Which files make up a program, and their hashes. A program whose files have changed is measured again."""

import glob
import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from harness.solvers.program.placeholders import filled
from harness.solvers.program.program import Program

_BETWEEN_NAMES = re.compile(r"""[\s=:,;|&<>()'"`]+""")
_CODE_SUFFIXES = {".jar", ".so", ".py", ".sh", ".js", ".pl", ".rb", ".jl"}
_LONGEST_SCRIPT = 100_000


def identified(program: Program) -> Program:
    """The program with the hashes of its files as they are now."""
    names = sorted(set(_file_names(program)))
    return replace(program, hashes=tuple((name, _hash(located(program, name))) for name in names))


def version_of(program: Program, options: Mapping[str, object]) -> str:
    """A hash of the description and the files, and of any file that an option's value names."""
    values = {name: str(options[name]) for name in program.definition.options}
    with_values = [filled(word, values) for word in program.definition.words if filled(word, values) != word]
    more = [(name, _hash(program.folder / name)) for name in _named_in(program.folder, with_values)]
    identity = [program.definition.model_dump(), program.hashes, sorted(set(more) - set(program.hashes))]
    return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]


def first_difference(program: Program) -> str:
    """What is not, on this machine and at this moment, as it was when the program was identified. Or else nothing."""
    if not program.folder.is_dir():
        return f"there is no folder {program.folder}"
    for name, expected in program.hashes:
        if (found := _hash(located(program, name))) != expected:
            return f"{name} differs" if found else f"{name} is missing"
    return ""


def located(program: Program, name: str) -> Path:
    """The file of this name. The command's first word is looked for on the PATH, unless it has a slash."""
    path = program.definition.env.get("PATH")
    if name == program.definition.words[0] and "/" not in name and (found := shutil.which(name, path=path)):
        return Path(found)
    return program.folder / name


def files_listed(program: Program, pattern: str) -> list[str]:
    """The files of one entry of `files`, which is a file, a folder or a pattern."""
    names = []
    for match in glob.glob(pattern, root_dir=program.folder, recursive=True) or [pattern]:
        if os.path.isdir(program.folder / match):
            inside = glob.glob(os.path.join(glob.escape(match), "**"), root_dir=program.folder, recursive=True)
            names += [name for name in inside if "__pycache__" not in name]
        else:
            names.append(match)
    return [name for name in names if os.path.isfile(program.folder / name)]


def _file_names(program: Program) -> Iterator[str]:
    first, *others = program.definition.words
    named = ([first] if os.path.isfile(located(program, first)) else []) + _named_in(program.folder, others)
    for name in named:  # the list grows, as a script may start further programs
        named += [new for new in _started_by(program.folder, located(program, name)) if new not in named]
    yield from named
    for pattern in program.definition.files + (["**/*.class"] if Path(first).name == "java" else []):
        yield from files_listed(program, pattern)


def _named_in(folder: Path, texts: Iterable[str]) -> list[str]:
    names = dict.fromkeys(name for text in texts for name in [text, *_BETWEEN_NAMES.split(text)])
    return [name for name in names if not name.startswith(("/dev/", "/proc/")) and os.path.isfile(folder / name)]


def _started_by(folder: Path, script: Path) -> list[str]:
    """The programs and modules in the folder that a script in it mentions."""
    if not script.is_relative_to(folder) or script.stat().st_size > _LONGEST_SCRIPT:
        return []
    content = script.read_bytes()
    if b"\0" in content or not (content.startswith(b"#!") or script.suffix in _CODE_SUFFIXES):
        return []
    words = set(_BETWEEN_NAMES.split(content.decode(errors="replace")))
    candidates = {end for word in words for end in (word, word.partition("/")[2], f"{word}.py")}  # as in $HERE/solve
    names = [name for name in sorted(candidates) if not name.startswith("/") and os.path.isfile(folder / name)]
    return [name for name in names if os.access(folder / name, os.X_OK) or Path(name).suffix in _CODE_SUFFIXES]


def _hash(file: Path) -> str:
    """Empty for a file that cannot be read."""
    try:
        facts = file.stat()
        return _hash_of_content(file, (facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns))
    except OSError:
        return ""


@lru_cache(maxsize=10_000)
def _hash_of_content(file: Path, state: tuple[int, ...]) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()

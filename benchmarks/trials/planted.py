"""Repositories in which a regression is planted, in one function and from one commit on.

Every commit changes the code, so that no two are measured with the same files.
"""

import subprocess
from dataclasses import dataclass
from pathlib import Path

COMMITS = 4
FUNCTIONS = ("order", "prune", "tidy")

_ROOT = Path(__file__).parents[2]
_PYTHON = """
import dataclasses

import vuza
from vuza.methods.fillout import FillOut

VERSION = {version!r}
{functions}

def hoard():
    return b"x" * ({megabytes} << 20)


@dataclasses.dataclass(frozen=True)
class Subject(FillOut):
    def classes(self, rhythm, up_to, log):
        if rhythm.n > 18:
            kept = hoard(), order(), prune(), tidy()
        return super().classes(rhythm, up_to, log)


vuza.register("subject", Subject)
"""
_PYTHON_FUNCTION = """

def {name}():
    total = 0
    for i in range({steps}):
        total = (total + i * i) % 1000003
    return total
"""
_C = """
#define main solve
#include "example.c"
#undef main

const char *version = "{version}";
static volatile long total;
{functions}
__attribute__((noinline)) char *hoard(void) {{ return memset(malloc({megabytes} << 20), 1, {megabytes} << 20); }}

int main(int argc, char **argv) {{
    char *volatile kept = hoard();
    order(), prune(), tidy();
    return solve(argc, argv) + !kept;
}}
"""
_C_FUNCTION = """
__attribute__((noinline)) void {name}(void) {{ for (long i = 0; i < {steps}; i++) total = (total + i * i) % 1000003; }}
"""
_PROGRAM = "name: subject\nbuild: cc -O1 -g -o solve solve.c\nrun: ./solve {n} {onsets}\n"
_KERNEL_FILE, _KERNEL = "vuza/methods/split/forms.py", "_assemble"
_KERNEL_LINE = "        start = _least_start(n, ring, form, positions)\n"


@dataclass(frozen=True)
class Work:
    """What a solver does besides its search: a loop in each of the FUNCTIONS, and a block of memory."""

    steps: int
    megabytes: int = 1
    slowed: str = ""
    more_steps: int = 0

    def filled(self, template: str, function: str, version: int) -> str:
        steps = {name: self.steps + self.more_steps * (name == self.slowed) for name in FUNCTIONS}
        functions = "".join(function.format(name=name, steps=own) for name, own in steps.items())
        return template.format(functions=functions, megabytes=self.megabytes, version="v" * (1 + 37 * version))


def solver_history(folder: Path, language: str, before: Work, after: Work, planted: int) -> tuple[str, list[str]]:
    """Make the repository. Returns the plug-in's file and the hashes of the commits."""
    _git(folder, "init")
    for number in range(COMMITS):
        work = after if number >= planted else before
        if language == "C":
            (folder / "example.c").write_text((_ROOT / "examples/fewest-first/solve.c").read_text())
            (folder / "solver.yaml").write_text(_PROGRAM)
            (folder / "solve.c").write_text(work.filled(_C, _C_FUNCTION, number))
        else:
            (folder / "subject.py").write_text(work.filled(_PYTHON, _PYTHON_FUNCTION, number))
        commit_all(folder, f"Version {number}")
    return "solver.yaml" if language == "C" else "subject.py", _git(folder, "rev-list", "--reverse", "HEAD").split()


def example_history(folder: Path, commits: int) -> None:
    """Make a repository of the example in C, in which each commit changes only a constant."""
    example = _ROOT / "examples/fewest-first"
    (folder / "solver.yaml").write_text((example / "solver.yaml").read_text())
    source = (example / "solve.c").read_text()
    commit_versions(folder, "solve.c", *(f"{source}const int version = {number};\n" for number in range(commits)))


def commit_versions(folder: Path, name: str, *texts: str) -> None:
    """Make a repository with one commit for each text of a file."""
    _git(folder, "init")
    for number, text in enumerate(texts):
        (folder / name).write_text(text)
        commit_all(folder, f"Version {number}")


def kernel_history(folder: Path, planted: int) -> tuple[str, list[str]]:
    """A clone of vuza in which a kernel of `split` comes to do a step twice. Returns its name and the hashes."""
    _git(folder, "clone", "--quiet", str(_ROOT), ".")
    file = folder / _KERNEL_FILE
    if _KERNEL_LINE not in file.read_text():
        raise LookupError(f"{_KERNEL_FILE} no longer has the line that the trial doubles")
    for number in range(COMMITS):
        if number == planted:
            file.write_text(file.read_text().replace(_KERNEL_LINE, 2 * _KERNEL_LINE))
        with (folder / "vuza/methods/interface.py").open("a") as other:
            other.write(f"VERSION = {number}\n")
        commit_all(folder, f"Version {number}")
    return _KERNEL, _git(folder, "rev-list", "--reverse", f"-{COMMITS}", "HEAD").split()


def commit_all(folder: Path, subject: str) -> None:
    _git(folder, "add", "--all")
    _git(folder, "commit", "--allow-empty", "-m", subject)


def _git(folder: Path, *arguments: str) -> str:
    settings = ["-c", "user.name=trial", "-c", "user.email=trial@example.invalid", "-c", "commit.gpgsign=false"]
    return subprocess.run(["git", *settings, *arguments], cwd=folder, check=True, capture_output=True, text=True).stdout

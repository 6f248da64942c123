"""Measuring an earlier commit and the working tree in alternation, so that drift hits both alike."""

import subprocess
import sys
import tempfile
from pathlib import Path

from harness.spec.load import find_spec, load_spec
from vuza.errors import InputError, VuzaError
from vuza.logger import notes

_ROOT = Path(__file__).parents[2]


def measure_both(ref: str, spec: str, repeat: int, out: Path, options: list[str]) -> tuple[Path, Path]:
    """Run the working tree's spec on both. Returns the folders of the commit and of the working tree."""
    if not (_ROOT / ".git").exists():
        raise InputError("regress needs vuza to run from a git checkout")
    load_spec(spec)
    commit = _git(_ROOT, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
    if commit is None:
        raise InputError(f"{ref!r} is not a commit of this repository")
    with tempfile.TemporaryDirectory() as scratch:
        old = Path(scratch)
        for step in ("clone", "--shared", "--no-checkout", str(_ROOT), "."), ("checkout", "--detach", commit):
            if _git(old, *step) is None:
                raise VuzaError(f"git {step[0]} failed for {ref}")
        if not (old / "harness" / "__main__.py").exists():
            raise InputError(f"{ref} has no harness to run")
        sides = [(old, out / "base"), (_ROOT, out / "new")]
        for round_ in range(1, repeat + 1):
            notes.info("round %d of %d", round_, repeat)
            for tree, folder in sides if round_ % 2 else sides[::-1]:
                # `python -m` takes the code of its working directory. Resuming adds just this repeat.
                command = [sys.executable, "-m", "harness", "run", str(find_spec(spec).resolve()), "--no-report"]
                command += ["--out", str(folder.resolve()), "--repeat", str(round_), *options]
                done = subprocess.run(command + ["--fresh"] * (round_ == 1), cwd=tree, capture_output=True, text=True)
                if done.returncode and "WRONG" not in done.stderr:  # wrong runs are stored, and compared
                    raise InputError(f"the {folder.name} side did not run: {done.stderr.strip()[-500:]}")
    return sides[0][1], sides[1][1]


def _git(folder: Path, *arguments: str) -> str | None:
    done = subprocess.run(["git", "-C", str(folder), *arguments], capture_output=True, text=True)
    return None if done.returncode else done.stdout.strip()

"""Building a checked-out commit, and keeping what the build has read and written outside the checkout.

What it has read there, such as a compiler or a header, says when the build must be made again. What it has written
there, as into CARGO_TARGET_DIR, the next commit's build would overwrite. So each commit keeps copies, which are mounted
in their places when it runs.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from platformdirs import user_cache_path

import fillout
import vuza
from harness.git import GitError, git
from harness.measuring.inputs.contents import may_be_an_input, now
from harness.measuring.inputs.lookout import sighting_in
from harness.revisions.cache import cache_folder
from harness.solvers.checkout import OUR_CHECKOUT, Checkout, Mount
from harness.solvers.fingerprints import content_of
from harness.solvers.interface import Sighting
from harness.solvers.program.build import BuildError, run_build
from harness.solvers.program.program import Program
from vuza.errors import InputError

_MARKS_OF_AN_ENVIRONMENT = ("pyvenv.cfg", "conda-meta")
_DEPTHS = ("", "*/", "*/*/")  # below a folder that git does not know, as in .pixi/envs/default
_TRY_TO_MOUNT = (
    "import sys; sys.path.insert(0, sys.argv[1]); from harness.solvers.checkout import Mount, Path, mount_privately; "
    "mount_privately([Mount(Path(sys.argv[2]), Path(sys.argv[2]), read_only=True)])"
)
_BUILD_SECONDS = 1800
_COMPILED_BY_NUMBA = "fillout/compiled.py"
_IMPORTS_VUZA = "import sys; sys.path.insert(0, '.'); import harness; getattr(harness, 'run', None)"


@dataclass(frozen=True)
class Surroundings:
    ours: tuple[Path, ...]
    """The installed vuza, and the folders for temporary files and for builds."""
    objects: tuple[Path, ...]
    """Git's, which the checkouts borrow."""
    environments: tuple[Path, ...]
    """Of Python, conda or Node."""
    can_mount: bool

    @classmethod
    def of(cls, root: Path) -> "Surroundings":
        def inside(*folders: str | Path) -> tuple[Path, ...]:
            found = [Path(folder).resolve() for folder in folders if os.path.isdir(folder)]
            return tuple(dict.fromkeys(folder for folder in found if folder != root and folder.is_relative_to(root)))

        environments = inside(sys.prefix, sys.base_prefix, *_environments_in(root))
        packages = Path(vuza.__file__).parent, Path(fillout.__file__).parent, OUR_CHECKOUT / "harness"
        ours = [one for one in inside(*packages) if not any(map(one.is_relative_to, environments))]
        objects = inside(root / ".git/objects", root / ".git/modules")
        return cls((*ours, *inside(tempfile.gettempdir(), cache_folder())), objects, environments, _can_mount(root))

    @property
    def active_environments(self) -> tuple[Path, ...]:
        on_the_path = [Path(entry).resolve() for entry in os.get_exec_path()]
        return tuple(one for one in self.environments if any(entry.is_relative_to(one) for entry in on_the_path))


def _environments_in(root: Path) -> list[Path]:
    try:
        unknown = [
            root / name
            for name in git(root, "ls-files", "-z", "--others", "--directory").split("\0")
            if name.endswith("/")
        ]
    except GitError:  # a bare repository
        return []
    found = [folder for folder in unknown if folder.name == "node_modules"]
    for folder in unknown:
        patterns = (depth + mark for depth in _DEPTHS for mark in _MARKS_OF_AN_ENVIRONMENT)
        found += [mark.parent for pattern in patterns for mark in folder.glob(pattern)]
    return found


def _can_mount(root: Path) -> bool:
    command = [sys.executable, "-I", "-S", "-c", _TRY_TO_MOUNT, str(OUR_CHECKOUT), str(root)]
    return sys.platform == "linux" and subprocess.run(command, capture_output=True).returncode == 0


def build(checkout: Checkout, programs: Sequence[Program], surroundings: Surroundings) -> Sighting:
    """Build the programs, and return what that was seen to use. Raises InputError with the reason if it fails.

    A build may need an environment of the working tree, or make one of its own in that place, so both are tried. It can
    never write to the user's.
    """
    choices = dict.fromkeys([surroundings.active_environments, surroundings.environments, ()])
    failures = []
    for environments in choices if checkout.is_mounted else [surroundings.environments]:
        start, seen_by = now(), replace(checkout, mounts=_mounts(surroundings, environments, read_only=True))
        try:
            return sighting_in([use for one in programs for use in run_build(one, _BUILD_SECONDS, seen_by)], start)
        except BuildError as error:
            failures.append(error)
        for environment in environments:
            with suppress(OSError):
                (checkout.folder / environment.relative_to(checkout.working_tree)).rmdir()
    raise failures[0]


def mounts_for_runs(checkout: Checkout, surroundings: Surroundings) -> tuple[Mount, ...]:
    """An environment that the commit's build has made takes the place of the user's."""
    own = {one: checkout.folder / one.relative_to(checkout.working_tree) for one in surroundings.environments}
    return _mounts(surroundings, [one for one in own if not any(own[one].glob("*"))], read_only=False)


def _mounts(surroundings: Surroundings, environments: Sequence[Path], read_only: bool) -> tuple[Mount, ...]:
    return (
        *(Mount(folder, folder) for folder in surroundings.ours),
        *(Mount(folder, folder, read_only=True) for folder in surroundings.objects),
        *(Mount(folder, folder, read_only) for folder in environments),
    )


def keep_outputs(paths: set[str], folder: Path) -> None:
    """Copy the files that a build has written outside its checkout into the folder.

    The originals are backdated, or the user's next build would take another commit's results for its own.
    """
    caches = user_cache_path()
    for path in map(Path, filter(may_be_an_input, paths)):
        if path.is_file() and not path.is_symlink() and not path.is_relative_to(caches) and path.parts[1] != "dev":
            (copy := folder / path.relative_to("/")).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, copy)
            with suppress(OSError):
                os.utime(path, (0, 0))


def outputs_in(folder: Path) -> dict[Path, Path]:
    """Each copy that `keep_outputs` has made, by the path of its original."""
    return {"/" / copy.relative_to(folder): copy for copy in folder.rglob("*") if copy.is_file()}


def try_to_import_vuza(checkout: Checkout) -> None:
    """Our harness runs the commit's methods. But a commit whose own harness is broken must not pass for that."""
    command = [sys.executable, "-c", _IMPORTS_VUZA]
    try:
        done = subprocess.run(command, cwd=checkout.folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    except subprocess.TimeoutExpired as error:
        raise InputError(f"importing it did not end in {error.timeout:g} s") from None
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(last_words or f"importing it ended with the exit code {done.returncode}")


def lend_kernels(source: Path, folder: Path) -> None:
    """Spare a commit of vuza the compiling of kernels that we have too.

    The name of one of our files covers all that it depends on. Numba's own go by the time of their source file.
    """
    ours, theirs = source / _COMPILED_BY_NUMBA, folder / _COMPILED_BY_NUMBA
    is_same = theirs.is_file() and content_of(ours) == content_of(theirs)
    if is_same:
        shutil.copystat(ours, theirs)
    of_numba = ours.parent.glob("__pycache__/*.nb[ic]") if is_same else ()
    for kernel in [*(source / "vuza").rglob("__pycache__/*.kernel"), *of_numba]:
        cache = folder / kernel.parent.relative_to(source)
        with suppress(OSError):
            cache.mkdir(exist_ok=True)
            shutil.copy(kernel, cache)

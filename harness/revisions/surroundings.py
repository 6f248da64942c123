"""What lies in a working tree and belongs to no commit, so that it must stay visible to each."""

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import fillout
import vuza
from harness.git import GitError, git
from harness.revisions.cache import cache_folder
from harness.solvers.checkout import OUR_CHECKOUT

_MARKS_OF_AN_ENVIRONMENT = ("pyvenv.cfg", "conda-meta")
_DEPTHS = ("", "*/", "*/*/")  # below a folder that git does not know, as in .pixi/envs/default
_TRY_TO_MOUNT = (
    "import sys; sys.path.insert(0, sys.argv[1]); from harness.solvers.checkout import Mount, Path, mount_privately; "
    "mount_privately([Mount(Path(sys.argv[2]), Path(sys.argv[2]), read_only=True)])"
)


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

"""A commit's files in a folder, and making a process see them in place of the working tree.

In a mount namespace of its own, the process finds the checkout at the repository's path. Absolute paths, editable
installs and links then all lead to the commit. Where namespaces are forbidden, only the search paths are redirected,
and `harness.revisions.revision` refuses a commit that is seen to reach into the working tree.
"""

import ctypes
import importlib
import os
import sys
from dataclasses import dataclass
from pathlib import Path

OUR_CHECKOUT = Path(__file__).parents[2]

_NEW_MOUNTS, _NEW_USERS = 0x20000, 0x10000000
_READ_ONLY, _REMOUNT, _BIND, _RECURSIVE, _SLAVE = 0x1, 0x20, 0x1000, 0x4000, 0x80000
_LOCKED_FLAGS = 0xE  # nosuid, nodev and noexec, which a remount must repeat


@dataclass(frozen=True)
class Mount:
    source: Path
    target: Path
    read_only: bool = False


@dataclass(frozen=True)
class Checkout:
    folder: Path
    working_tree: Path
    commit: str
    """Its hash. For a copy of the working tree, that of HEAD, with `-dirty` if there are changes."""
    subject: str
    holds_vuza: bool
    """If so, `harness.solvers.other_vuza` keeps its packages apart from ours, and no path is redirected."""
    is_mounted: bool = False
    mounts: tuple[Mount, ...] = ()
    """What is laid over the checkout or elsewhere: environments that lie in the working tree, and its build's files."""

    @property
    def place(self) -> Path:
        """Where a process that has entered the checkout finds it."""
        return self.working_tree if self.is_mounted else self.folder

    def in_working_tree(self, path: str | Path) -> bool:
        """Whether this is a file of the working tree itself, and not of an environment that lies there."""
        exempt = [self.folder, *(mount.target for mount in self.mounts)]
        return Path(path).is_relative_to(self.working_tree) and not any(map(Path(path).is_relative_to, exempt))

    def enter(self) -> None:
        """From now on this process and its children see the commit. It must have one thread, and cannot leave again."""
        if self.is_mounted:
            mount_privately([Mount(self.folder, self.working_tree), *self.mounts])
        elif not self.holds_vuza:
            sys.path[:] = map(self._redirected, sys.path)
            for name, value in os.environ.items():
                if name.endswith("PATH"):
                    os.environ[name] = os.pathsep.join(map(self._redirected, value.split(os.pathsep)))
        os.chdir(self.place)
        os.environ["PWD"] = str(self.place)
        importlib.invalidate_caches()

    def _redirected(self, entry: str) -> str:
        path = Path(entry).resolve()
        return str(self.folder / path.relative_to(self.working_tree)) if entry and self.in_working_tree(path) else entry


def mount_privately(mounts: list[Mount]) -> None:
    """Give this process a mount namespace of its own, with these mounts. Raises OSError where that is forbidden."""
    library, user, group = ctypes.CDLL(None, use_errno=True), os.geteuid(), os.getegid()

    def checked(result: int) -> None:
        if result:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))

    def mount(source: str, target: Path, flags: int) -> None:
        checked(library.mount(os.fsencode(source), os.fsencode(target), None, ctypes.c_ulong(flags), None))

    if library.unshare(_NEW_MOUNTS):  # only root may do that without a namespace of users
        checked(library.unshare(_NEW_MOUNTS | _NEW_USERS))
        for name, text in ("setgroups", "deny"), ("uid_map", f"{user} {user} 1"), ("gid_map", f"{group} {group} 1"):
            Path("/proc/self", name).write_text(text)
    mount("none", Path("/"), _RECURSIVE | _SLAVE)
    sources = [os.open(one.source, os.O_PATH) for one in mounts]  # the first mount may hide the later sources
    for one, source in zip(mounts, sources, strict=True):
        if os.path.isdir(f"/proc/self/fd/{source}"):
            one.target.mkdir(parents=True, exist_ok=True)
        elif not one.target.exists():
            one.target.parent.mkdir(parents=True, exist_ok=True)
            one.target.touch()
            os.utime(one.target, (0, 0))  # so that no build takes it for its result
        mount(f"/proc/self/fd/{source}", one.target, _BIND | _RECURSIVE)
        if one.read_only:
            mount("none", one.target, _REMOUNT | _BIND | _READ_ONLY | os.statvfs(one.target).f_flag & _LOCKED_FLAGS)
        os.close(source)

"""Asking git about a folder, whatever the user's settings and environment say."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

from vuza.errors import UnavailableError, VuzaError

_PLACES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY", "GIT_PREFIX")
_SETTINGS = ("-c", "i18n.logOutputEncoding=UTF-8", "-c", "log.showSignature=false")


class GitError(VuzaError):
    """git has refused or failed. The text is its own first line."""


def without_git_variables() -> dict[str, str]:
    """The environment without what points git at a repository. A git hook has those set to the user's own."""
    return {name: value for name, value in os.environ.items() if name not in _PLACES}


def git(folder: Path, *arguments: str, **variables: str) -> str:
    """What git prints in this folder. The variables are added to its environment."""
    command = ["git", "--no-optional-locks", "--literal-pathspecs", *_SETTINGS, "-C", str(folder), *arguments]
    environment = without_git_variables() | variables
    try:
        done = subprocess.run(command, capture_output=True, env=environment, stdin=subprocess.DEVNULL)
    except FileNotFoundError:
        raise UnavailableError("git is not installed, and tracking commits needs it") from None
    if done.returncode:
        raise GitError(done.stderr.decode(errors="replace").partition("\n")[0].removeprefix("fatal: "))
    return os.fsdecode(done.stdout).rstrip("\n")


def commit_of(folder: Path, paths: Sequence[str], untracked: bool) -> str | None:
    """The commit that the folder is at, with `-dirty` if one of the paths differs from it. None if it has none.

    `untracked` says whether a file that git does not know makes a difference.
    """
    try:
        if not git(folder, "ls-files", "--", *paths):
            return None
        changes = git(folder, "status", "--porcelain", "-unormal" if untracked else "-uno", "--", *paths)
        return git(folder, "rev-parse", "HEAD") + ("-dirty" if changes else "")
    except VuzaError:
        return None

"""Putting the files of a commit, or of the working tree, into a folder. The repository is only read."""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from harness.git import GitError, git
from vuza.logger import notes

_NO_HOOKS = ("-c", f"core.hooksPath={os.devnull}")
_SETTINGS_TAKEN_OVER = (
    r"^remote\..*\.(url|promisor|partialclonefilter)$|^(filter|lfs)\.|^core\.(autocrlf|eol|symlinks)$"
)
_NO_PROMPT = {"GIT_TERMINAL_PROMPT": "0"}


def check_out(source: Path, commit: str, folder: Path) -> None:
    """Fill an empty folder with a clone at this commit, submodules included. Raises GitError if a file is missing."""
    _clone(source, folder)
    git(folder, *_NO_HOOKS, "checkout", "--quiet", "--no-recurse-submodules", "--detach", commit, **_NO_PROMPT)
    if missing := git(folder, "ls-files", "--deleted"):  # git reports a file that it cannot read, and exits with 0
        raise GitError(f"the repository lacks the content of {missing.splitlines()[0]}")
    for path, pinned in _submodules(folder):
        _check_out_submodule(source, folder, path, pinned)


def copy_working_tree(source: Path, folder: Path) -> None:
    """Make a clone at HEAD that has all the files of the working tree which git does not ignore.

    They get the present time, as in any checkout, so that no build takes its earlier results for up to date.
    """
    _clone(source, folder)
    with suppress(GitError):  # a submodule may have no commit yet
        git(folder, "update-ref", "--no-deref", "HEAD", git(source, "rev-parse", "HEAD"))
        git(folder, "read-tree", "HEAD")
    for name in set(git(source, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) - {""}:
        file = source / name
        if file.is_symlink() or file.is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, folder / name, follow_symlinks=False)
        elif (file / ".git").exists():
            copy_working_tree(file, folder / name)


def retarget_links(source: Path, folder: Path) -> None:
    """Make each symbolic link lead where it does in the working tree, but within the copy if that is inside."""
    for parent, folders, files in os.walk(folder):
        for link in [path for name in folders + files if (path := Path(parent, name)).is_symlink()]:
            written = Path(os.path.normpath(source / link.parent.relative_to(folder) / os.readlink(link)))
            target = written if written.is_relative_to(source) else written.resolve()
            if target.is_relative_to(source):
                target = Path(os.path.relpath(folder / target.relative_to(source), link.parent))
            link.unlink()
            link.symlink_to(target)


def _clone(source: Path, folder: Path) -> None:
    """Make a clone that borrows the source's objects, and turns them into files as the source would."""
    git(source, "clone", "--quiet", "--shared", "--no-checkout", "--template=", "--origin=origin", ".", str(folder))
    settings, common = _taken_over_from(source)
    for key, value in settings.items():
        git(folder, "config", key, value)
    if (attributes := common / "info/attributes").is_file():
        (folder / ".git/info").mkdir(exist_ok=True)
        shutil.copy(attributes, folder / ".git/info")


def _taken_over_from(source: Path) -> tuple[dict[str, str], Path]:
    """The settings that a clone needs, and the source's own folder of git.

    A partial clone fetches files from its remotes when they are needed, and submodules are found from `origin`.
    """
    settings = _settings(source, _SETTINGS_TAKEN_OVER, "--local", "--includes")
    for key, value in settings.items():
        if key.endswith(".url") and (source / value).exists():
            settings[key] = str((source / value).resolve())
    common = source / git(source, "rev-parse", "--git-common-dir")
    return ({"lfs.storage": str(common / "lfs")} if (common / "lfs").is_dir() else {}) | settings, common


def _submodules(folder: Path) -> Iterator[tuple[str, str]]:
    for entry in git(folder, "ls-files", "-z", "--stage").split("\0"):
        facts, _, path = entry.partition("\t")
        if facts.startswith("160000 "):
            yield path, facts.split()[1]


def _check_out_submodule(source: Path, folder: Path, path: str, pinned: str) -> None:
    """From the user's own copy if that has the commit, and else from its address."""
    paths = _settings(folder, r"^submodule\..*\.path$", "--file=.gitmodules")
    names = [key.removeprefix("submodule.").removesuffix(".path") for key, value in paths.items() if value == path]
    copies = [source / path] if (source / path / ".git").exists() else []
    copies += [source / git(source, "rev-parse", "--git-path", f"modules/{name}") for name in names]
    for copy in filter(Path.is_dir, copies):
        with suppress(GitError):
            git(copy, "cat-file", "-e", f"{pinned}^{{commit}}", GIT_WORK_TREE=str(copy))
            return check_out(copy, pinned, folder / path)
    try:
        git(folder, *_NO_HOOKS, "submodule", "update", "--quiet", "--init", "--recursive", "--", path, **_NO_PROMPT)
    except GitError as error:
        cause = f"the submodule {path} is not to be had at {pinned[:7]}: {error}"
        if any(map(Path.is_dir, copies)):
            raise GitError(cause) from None
        notes.warning("warning: %s. It stays empty, as it is in the working tree", cause)


def _settings(folder: Path, pattern: str, *where: str) -> dict[str, str]:
    try:
        entries = git(folder, "config", *where, "-z", "--get-regexp", pattern).split("\0")
    except GitError:  # there is none
        return {}
    return {key: value for key, _, value in (entry.partition("\n") for entry in entries if entry)}

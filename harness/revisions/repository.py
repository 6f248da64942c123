"""Reading a git repository. Nothing here writes to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.git import GitError, git
from vuza.errors import InputError


@dataclass(frozen=True)
class Commit:
    hash: str
    """All forty digits. Empty for the working tree."""
    subject: str
    date: str = ""
    parents: tuple[str, ...] = ()

    @property
    def short(self) -> str:
        return self.hash[:7]

    def __str__(self) -> str:
        return f"{self.short} ({self.subject})" if self.hash else self.subject


WORKING_TREE = Commit("", "the working tree")


class Repository:
    """The repository that holds a folder."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise InputError(f"{folder}: there is no such folder")
        self.root = folder
        try:
            is_bare = self._git("rev-parse", "--is-bare-repository") == "true"
            self.root = folder.resolve() if is_bare else Path(self._git("rev-parse", "--show-toplevel"))
        except GitError as error:
            raise InputError(f"{folder} cannot be used as a git repository: {error}") from None

    def refuse_shallow(self) -> None:
        if self._git("rev-parse", "--is-shallow-repository") == "true":
            raise InputError(f"{self.root} is a shallow clone, which lacks commits; run: git fetch --unshallow")

    def commit(self, ref: str) -> Commit:
        try:
            found = self._git("rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
        except GitError:
            self.refuse_shallow()
            raise InputError(f"{ref!r} is not a commit of {self.root}") from None
        if not found.isalnum():  # git answers ^HEAD with ^ and a hash
            raise InputError(f"{ref!r} is not a commit, but a range of them")
        return self._log("--max-count=1", found)[0]

    def line(self, first: Commit, last: Commit) -> list[Commit]:
        """The commits from `first` to `last`, both included, each a parent of the next. Merges follow first parents.

        If `first` is no ancestor of `last`, the line starts where their branches part.
        """
        self.refuse_shallow()
        try:
            start = self.commit(self._git("merge-base", first.hash, last.hash))
        except GitError:
            raise InputError(f"{first.short} and {last.short} have no history in common") from None
        if start == last:
            cause = "they are the same commit" if first == last else "the older commit must come first"
            raise InputError(f"there is no commit after {first.short} up to {last.short}: {cause}")
        between = {commit.hash: commit for commit in self._log("--ancestry-path", f"{start.hash}..{last.hash}")}
        between[start.hash] = start
        line = [last]
        while line[-1] != start:
            line.append(next(between[parent] for parent in line[-1].parents if parent in between))
        return line[::-1]

    def messages_after(self, base: Commit) -> str:
        """Those of the commits that HEAD has and the base has not."""
        return self._git("log", "--no-show-signature", "--format=%B", f"{base.hash}..HEAD", "--")

    def changed_since(self, base: Commit, paths: Sequence[str]) -> set[str]:
        """The files under these paths in which the working tree may differ from the commit."""
        tracked = self._git("diff", "-z", "--name-only", "--no-renames", "--no-ext-diff", base.hash, "--", *paths)
        new = self._git("ls-files", "-z", "--others", "--exclude-standard", "--", *paths)
        flagged = self._git("ls-files", "-z", "-v", "--", *paths).split("\0")
        unwatched = [entry[2:] for entry in flagged if entry[:1] != "H"]  # git was told to assume them unchanged
        return {*tracked.split("\0"), *new.split("\0"), *unwatched} - {""}

    def text_of(self, commit: Commit, path: str) -> str:
        return self._git("cat-file", "blob", f"{commit.hash}:{path}")

    def has_file(self, commit: Commit, path: str) -> bool:
        if commit == WORKING_TREE:
            return (self.root / path).is_file()
        return " blob " in self._git("ls-tree", commit.hash, "--", path)

    def _log(self, *arguments: str) -> list[Commit]:
        text = self._git("log", "-z", "--no-show-signature", "--format=%H%n%P%n%cs%n%s", *arguments, "--")
        fields = [entry.split("\n", 3) for entry in text.split("\0") if entry]
        return [Commit(hash_, subject, date, tuple(parents.split())) for hash_, parents, date, subject in fields]

    def _git(self, *arguments: str) -> str:
        return git(self.root, *arguments)

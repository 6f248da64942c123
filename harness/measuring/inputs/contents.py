"""The contents of what a solver has been seen to use: recording them, and finding out later whether they changed."""

import hashlib
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import fillout
import vuza
from harness.measuring.job import Setup
from harness.privacy import Mask
from harness.solvers.fingerprints import content_of, state_of
from harness.solvers.interface import SCRATCH_PREFIX, Sighting
from harness.solvers.plugins import PythonPlugin, folders_of, mask_for
from harness.store.inputs import CHANGED_DURING_A_RUN, Inputs

_OF_A_SESSION = re.compile(
    r"_|PWD|OLDPWD|SHLVL|PS\d|COLUMNS|LINES|TERM.*|COLOR.*|LS_COLORS|DISPLAY|XAUTHORITY|WINDOW.*|STY|TMUX.*|HOSTNAME|"
    r"MAKE.*|MFLAGS|INVOCATION_ID|JOURNAL_STREAM|SECURITYSESSIONID|GPG_TTY|WSL_INTEROP|TMPDIR|ENVIRONMENT|"
    r"(SSH|SUDO|XDG|DBUS|GNOME|KDE|KONSOLE|KITTY|ALACRITTY|WEZTERM|ITERM|WAYLAND|WT|VSCODE|SYSTEMD|JPY|PYTEST|VUZA|"
    r"GITHUB|RUNNER|ACTIONS|CI|DASK|SLURM|SLURMD|SBATCH|PBS)_.*"
)
"""The variables that name a terminal, a login or a job, or that are ours. They differ from one command to the next."""

_OUR_FOLDERS = [Path(vuza.__file__).parent, Path(fillout.__file__).parent, Path(__file__).parents[2]]
_NEVER_AN_INPUT = tuple(f"{folder}/" for folder in ("/proc", "/sys", "/dev/pts", "/dev/fd", "/run", *_OUR_FOLDERS))
_KEPT_BY_PYTHON_OR_US = re.compile(rf"/__pycache__(/|$)|\.(kernel|nbi|nbc)$|/{SCRATCH_PREFIX}|^/(proc|sys|dev/std\w+)$")
_A_SPEC = re.compile(rb"""(^|[{,])\s*["']?instances["']?\s*:""", re.MULTILINE)
_COARSE_CLOCK = 5  # the one by which Linux stamps files


class Contents:
    """The files of one solver. They are named from its folder if they lie there, and else by their masked paths."""

    def __init__(self, folders: Sequence[Path], mask: Mask, in_the_key: Iterable[str] = ()) -> None:
        self._folder, self._places, self._mask, self._in_the_key = (
            folders[0],
            _tag(repr(folders)),
            mask,
            set(in_the_key),
        )

    @classmethod
    def of(cls, setup: Setup) -> "Contents":
        python = [plugin for plugin in setup.plugins if isinstance(plugin, PythonPlugin) and not setup.is_program]
        in_the_key = [plugin.path for plugin in python] + [
            module.path for plugin in python for module in plugin.modules
        ]
        return cls(folders_of(setup.plugins, setup.method), mask_for(setup.plugins), in_the_key)

    def recorded(self, seen: Sighting) -> Inputs:
        files = {
            self._name_of(path): (state_of(path), CHANGED_DURING_A_RUN if path in seen.changed else content_of(path))
            for path in seen.read - self._in_the_key
            if may_be_an_input(path)
        }
        listings = {self._name_of(path): self._entries_of(path) for path in seen.listed if may_be_an_input(path)}
        made = {_tag(self._name_of(path)) for path in seen.made if may_be_an_input(path)}
        working_folder, variables = _tag(os.getcwd()) if seen.uses_working_folder else "", _variables()
        marks = list(map(_mark, variables))
        return Inputs(files, listings, made, self._places, working_folder, _tag(repr(variables)), marks)

    def first_change(self, inputs: Inputs) -> str:
        """A few words on the first thing that is not as it was recorded, or "" if all is."""
        return next(self._changes(inputs), "")

    def first_other_own_file(self, inputs: Inputs) -> str:
        """The first recorded file of the solver's folder that has another content here, or "" if none has."""
        own = {name: content for name, content in inputs.own_files.items() if content != CHANGED_DURING_A_RUN}
        return next((name for name, content in own.items() if content_of(self._path_of(name)) != content), "")

    def _changes(self, inputs: Inputs) -> Iterator[str]:
        if inputs.places != self._places:
            yield "it lies in another folder"
        if inputs.working_folder not in ("", _tag(os.getcwd())):
            yield "it opens files in the working folder, which is another one"
        if inputs.environment != _tag(repr(variables := _variables())):
            new = [variable[0] for variable in variables if _mark(variable) not in inputs.marks_of_variables]
            yield f"the variable {new[0]} has changed" if new else "the environment has changed"
        for name, (state, content) in sorted(inputs.files.items()):
            path = self._path_of(name)
            if content == CHANGED_DURING_A_RUN:
                yield f"{name} changed while it ran"
            elif state_of(path) != state and content_of(path) != content:
                yield f"{name} has changed"
        for name, entries in inputs.listings.items():
            if set(entries).symmetric_difference(self._entries_of(self._path_of(name))) - inputs.made:
                yield f"the folder {name} has other files"

    def _name_of(self, path: str) -> str:
        if not Path(path).is_relative_to(self._folder):
            return self._mask.hide(path)
        return os.path.join(".", self._mask.hide(str(Path(path).relative_to(self._folder))))

    def _path_of(self, name: str) -> str:
        return str(self._folder / self._mask.reveal(name))

    def _entries_of(self, folder: str) -> list[str]:
        with suppress(OSError):
            paths = [os.path.join(folder, name) for name in os.listdir(folder)]
            return sorted(
                _tag(self._name_of(path)) for path in paths if may_be_an_input(path) and not is_bystander(path)
            )
        return []


def first_change(inputs: Inputs, setup: Setup) -> str:
    return Contents.of(setup).first_change(inputs)


def now() -> int:
    """A time that is no later than the stamp of any file that is modified from now on."""
    return time.clock_gettime_ns(_COARSE_CLOCK) if sys.platform == "linux" else time.time_ns()


def modified_since(path: str, start: int) -> bool:
    return os.path.isfile(path) and os.stat(path).st_ctime_ns >= start


def is_bystander(path: str) -> bool:
    """Whether this is something that lies beside solvers, and that none is taken to need unless it is seen to open it.

    These are results folders, specs, notebooks, logs and the repository's own folder.
    """
    name = os.path.basename(path)
    if name in (".git", ".ipynb_checkpoints", "nohup.out") or name.endswith((".ipynb", ".log", ".swp")):
        return True
    with suppress(OSError):
        if name.endswith((".yaml", ".yml", ".json")):
            with open(path, "rb") as file:
                return bool(_A_SPEC.search(file.read(1 << 21)))
        if os.path.isdir(path):
            return _holds_results(path)
    return False


def _holds_results(folder: str) -> bool:
    entries = set(os.listdir(folder))
    if {".lock", "manifest.json"} <= entries or {"runs.csv", "manifest.json"} <= entries:
        return True
    return bool(entries) and os.path.basename(folder) == "results"


def may_be_an_input(path: str) -> bool:
    return not path.startswith(_NEVER_AN_INPUT) and not _KEPT_BY_PYTHON_OR_US.search(path)


def _variables() -> list[tuple[str, str]]:
    return sorted(item for item in os.environ.items() if not _OF_A_SESSION.fullmatch(item[0]))


def _tag(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]


def _mark(variable: tuple[str, str]) -> str:
    """Enough of a hash to tell, as a rule, which variable has changed, and too little to tell its value."""
    return _tag(repr(variable))[:3]

"""inputs.json: what each of a user's solvers has been seen to depend on, in all the runs that a folder holds."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from vuza.disk import replace_file

INPUTS = "inputs.json"
CHANGED_DURING_A_RUN = "changed"
"""In place of a file's content. It matches none, so the solver is measured again."""


@dataclass(frozen=True)
class Inputs:
    files: dict[str, tuple[str, str]]
    """By name: a hash of the file's size and times, which spares reading it again, and one of its content."""
    listings: dict[str, list[str]]
    """For each folder that it has listed, hashes of the names in there."""
    made: set[str]
    """Hashes of the names that it has written to. They make no difference to a listing."""
    places: str
    working_folder: str
    environment: str
    """Hashes of the solver's own folders, of the working folder if that matters, and of the variables."""
    marks_of_variables: list[str]

    @property
    def own_files(self) -> dict[str, str]:
        """The contents of the files in the solver's folder."""
        return {name: content for name, (_, content) in self.files.items() if name.startswith("./")}

    def joined_with(self, later: "Inputs") -> "Inputs":
        files = later.files | self.files
        for name, (state, content) in later.files.items():
            if files[name][1] != content:
                files[name] = state, CHANGED_DURING_A_RUN
        listings, made = later.listings | self.listings, self.made | later.made
        working_folder = self.working_folder or later.working_folder
        return replace(self, files=files, listings=listings, made=made, working_folder=working_folder)


def read_inputs(folder: Path) -> dict[str, Inputs]:
    """By the name of the method. A missing or damaged file knows of none, so they are all measured again."""
    try:
        found = {}
        for method, facts in json.loads((folder / INPUTS).read_bytes()).items():
            files = {name: (state, content) for name, (state, content) in facts["files"].items()}
            found[method] = Inputs(**facts | {"files": files, "made": set(facts["made"])})
        return found
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def write_inputs(folder: Path, inputs: Mapping[str, Inputs]) -> None:
    if inputs:
        facts = {method: asdict(own) for method, own in inputs.items()}
        replace_file(folder / INPUTS, json.dumps(facts, sort_keys=True, default=sorted).encode())
    else:
        (folder / INPUTS).unlink(missing_ok=True)

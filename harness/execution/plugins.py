"""Loading the files of `--plugin`."""

import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from vuza.errors import InputError
from vuza.notation.files import read_file


@dataclass(frozen=True)
class Plugin:
    """A user's Python file that registers methods. It travels as text: workers share no disk."""

    filename: str
    source: str


def read_plugin(path: str) -> Plugin:
    return Plugin(Path(path).name, read_file(path, limit=2_000_000))


def activate(plugin: Plugin) -> None:
    """Run the file as a module. It registers its methods by itself."""
    module = ModuleType(f"vuza_plugin_{Path(plugin.filename).stem}")
    sys.modules[module.__name__] = module  # dataclasses look their module up
    try:
        exec(compile(plugin.source, plugin.filename, "exec"), module.__dict__)
    except Exception as error:
        raise InputError(f"plugin {plugin.filename} does not load: {type(error).__name__}: {error}") from error

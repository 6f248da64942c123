"""Kinds of option that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click
from click.core import ParameterSource

from harness.formats.name_lists import split_names
from vuza.errors import InputError
from vuza.notation.printing import Style


class Quantity(click.ParamType):
    """A time or an amount of memory, written as in a spec."""

    def __init__(self, name: str) -> None:
        self.name = name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        from harness.spec import values

        try:
            return getattr(values, self.name)(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


class CommaList(click.ParamType):
    name = "list"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[str]:
        return split_names(value) or self.fail("names nothing", param, ctx)


class OutputFile(click.Path):
    """A file to be written. A missing folder is refused before any work is done."""

    def __init__(self) -> None:
        super().__init__(path_type=Path, dir_okay=False, writable=True)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not Path(value).parent.is_dir():
            raise InputError(f"{value}: there is no folder {Path(value).parent}")
        return super().convert(value, param, ctx)


SECONDS, MEGABYTES = Quantity("seconds"), Quantity("megabytes")
FOLDER, FILE = click.Path(path_type=Path), OutputFile()
_PLUGIN_HELP = "A method of your own: a Python file that registers it, or the YAML file of a program."
THREADS, SEED = click.IntRange(1, 1024), click.IntRange(0, 2_000_000_000)


def _load_plugins(context: click.Context, parameter: click.Parameter, paths: tuple[str, ...]) -> None:
    if paths:
        from harness.solvers.plugins import activated, build_all, read_plugin

        context.with_resource(activated(build_all([read_plugin(path) for path in paths])))


def _read_settings(context: click.Context, parameter: click.Parameter, settings: tuple[str, ...]) -> dict[str, str]:
    options = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--option takes KEY=VALUE, such as formulation=paper, not {setting!r}")
        options[key] = value
    return options


settings_option = click.option(
    "--option", "settings", multiple=True, metavar="KEY=VALUE", callback=_read_settings, help="An option of the method."
)
plugin_option = click.option(
    "--plugin",
    multiple=True,
    metavar="FILE",
    callback=_load_plugins,
    expose_value=False,
    help=_PLUGIN_HELP,
)
plugin_paths_option = click.option("--plugin", "plugins", multiple=True, metavar="FILE", help=_PLUGIN_HELP)
up_to_option = click.option(
    "--up-to",
    type=click.Choice(["translation", "affine"], case_sensitive=False),
    default="translation",
    show_default=True,
    help="Which sets count as the same: shifts, or also multiples by a number coprime to N.",
)
limit_option = click.option("--limit", type=click.IntRange(1), metavar="K", help="Stop after K classes.")
each_option = click.option("--each", is_flag=True, help="Read one rhythm a line from @FILE or -, and answer for each.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
timeout_option = click.option(
    "--timeout", type=SECONDS, metavar="S", help="Give up, with exit code 1, after this long."
)
format_option = click.option(
    "--format",
    "style",
    type=click.Choice(get_args(Style), case_sensitive=False),
    default="onsets",
    show_default=True,
    help="How to write rhythms.",
)


def was_given(name: str) -> bool:
    """Whether the user wrote this option, even with its default value."""
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def rhythm_arguments(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the arguments N and RHYTHM to a command."""
    return click.argument("n", type=int)(click.argument("text", metavar="RHYTHM")(command))

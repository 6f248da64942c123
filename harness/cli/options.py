"""Kinds of option that several commands share."""

from typing import Any

import click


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
        names = [name.strip() for name in value.split(",") if name.strip()]
        return names or self.fail("names nothing", param, ctx)


SECONDS, MEGABYTES = Quantity("seconds"), Quantity("megabytes")
THREADS, SEED = click.IntRange(1, 1024), click.IntRange(0, 2_000_000_000)

plugin_option = click.option(
    "--plugin", "plugins", multiple=True, metavar="FILE", help="Run a Python file that registers methods of your own."
)

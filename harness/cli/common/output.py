"""Printing to a standard output that may have been closed."""

import os
import select
import shutil
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from harness.formats.table import Table


def print_tables(tables: Iterable["Table"]) -> None:
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 120
    print_text("\n".join(table.text(width) for table in tables))


def print_text(text: str) -> None:
    """Print, also to a closed pipe.

    A reader that has left must not end the command here: its verdict and exit code are still to come.
    """
    try:
        click.echo(text, nl=False)
        sys.stdout.flush()
    except BrokenPipeError:
        discard_output()


def reader_has_left() -> bool:
    """Whether standard output is a pipe or socket that nobody reads any more."""
    poll = select.poll()
    poll.register(sys.stdout, select.POLLERR | select.POLLHUP)
    return bool(poll.poll(0))


def discard_output() -> None:
    """Send what is still buffered nowhere, or the interpreter complains as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

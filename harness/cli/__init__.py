"""The `vuza` command. Each subcommand imports what it needs only when it runs."""

import logging
import os
import sys
from typing import NoReturn

import click

import vuza
from harness.cli import experiments
from vuza.errors import InputError, UnavailableError, VuzaError


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(vuza.__version__, prog_name="vuza", message="%(prog)s %(version)s")
def command() -> None:
    """Find the aperiodic complements of a rhythm in Z_n, and benchmark the methods that do.

    \b
    Examples:
      vuza run table2
    """


for subcommand in (experiments.run, experiments.report):
    command.add_command(subcommand)


def main() -> NoReturn:
    """Run the command line. This is the one place where errors become messages and exit codes."""
    sys.set_int_max_str_digits(0)  # counts can have any number of digits
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    notes = logging.getLogger("vuza")
    notes.setLevel(logging.INFO)
    notes.addHandler(handler := logging.StreamHandler())
    notes.propagate = False
    handler.setFormatter(logging.Formatter("vuza: %(message)s"))
    try:
        with command.make_context("vuza", sys.argv[1:]) as context:
            code = command.invoke(context) or 0
        sys.stdout.flush()
    except click.exceptions.Exit as request:
        code = request.exit_code
    except click.ClickException as error:
        error.show()
        code = error.exit_code
    except BrokenPipeError:  # the reader has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 0
    except KeyboardInterrupt:
        notes.error("interrupted: the work is incomplete")
        code = 130
    except VuzaError as error:
        notes.error("error: %s", error)
        code = 2 if isinstance(error, InputError | UnavailableError) else 1
    except MemoryError:
        notes.error("error: out of memory: the work is incomplete")
        code = 1
    except OSError as error:
        notes.error("error: %s%s", f"{error.filename}: " if error.filename else "", error.strerror or error)
        code = 1
    sys.exit(code)

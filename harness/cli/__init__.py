"""The `vuza` command. Each subcommand imports what it needs only when it runs."""

import gc
import logging
import sys
import warnings
from typing import NoReturn

import click

import vuza
from harness.cli import experiments, facts, tracking
from harness.cli.census import canon, identify, t2, tables
from harness.cli.common.output import discard_output, reader_has_left
from harness.cli.rhythm import describe, export, queries, render
from vuza.errors import InputError, UnavailableError, VuzaError, VuzaWarning
from vuza.logger import ECHO, notes

_READ_SPECS = ("run", "regress", "history", "bisect")  # a spec may have thousands of rhythms

_TOPICS = {
    "About a rhythm": [
        describe.info,
        queries.decide,
        queries.count,
        queries.complements,
        render.render,
        export.export,
        facts.construct,
        facts.candidates,
    ],
    "The census of Vuza canons": [tables.census, canon.canon, identify.identify, t2.t2],
    "Experiments": [experiments.run, experiments.report, experiments.merge, experiments.claims, facts.methods],
    "Tracking regressions": [tracking.compare, tracking.regress, tracking.history, tracking.bisect, tracking.trend],
}


class _GroupedByTopic(click.Group):
    """A group whose --help lists its commands under the headings of `_TOPICS`."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for topic, subcommands in _TOPICS.items():
            with formatter.section(topic):
                formatter.write_dl([(f"{own.name:<{width}}", own.get_short_help_str(120)) for own in subcommands])


@click.group(cls=_GroupedByTopic, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(vuza.__version__, prog_name="vuza", message="%(prog)s %(version)s")
def command() -> None:
    """Find tiling rhythmic canons, and benchmark the methods that find them.

    In such a canon, voices play one rhythm from different starting beats, and together strike each of the N beats of a
    cycle exactly once. The set of starting beats is a complement of the rhythm.

    \b
    Examples:
      vuza count 72 0,8,16,18,26,34
      vuza complements 72 '{0,8,16} + {0,18}' --up-to affine
      vuza info 72 '1+x^8+x^16+x^18+x^26+x^34'
      vuza render 72 'intervals:(8 8 2 8 8 38)' --out canon.png
      vuza census 144
      vuza canon 72 --voices 6 --out canon.mid
      vuza run table2

    A RHYTHM is a list of the beats on which it strikes, counted from 0. It may also be a sum, a range, a polynomial,
    a grid such as x..x.x.., intervals, @FILE, or - for standard input.

    The exit code is 0 if the command ran; 1 for a wrong count, a crash, a regression or an answer that was cut short;
    and 2 for bad input.
    """
    if sys.stderr.isatty() and click.get_current_context().invoked_subcommand not in _READ_SPECS:
        notes.setLevel(ECHO)


for subcommands in _TOPICS.values():
    for subcommand in subcommands:
        command.add_command(subcommand)


def main() -> NoReturn:
    """Run the command line. This is the one place where errors become messages and exit codes."""
    sys.set_int_max_str_digits(0)  # counts can have any number of digits
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    notes.setLevel(logging.INFO)
    notes.addHandler(handler := logging.StreamHandler())
    notes.propagate = False
    warnings.simplefilter("ignore", VuzaWarning)  # each of them is a note too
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
    except BrokenPipeError:
        if reader_has_left():  # it has had enough
            discard_output()
            code = 0
        else:
            notes.error("error: a pipe other than standard output broke: the work is incomplete")
            code = 1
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
    gc.freeze()  # or the interpreter sweeps all of Numba's objects before it exits
    sys.exit(code)

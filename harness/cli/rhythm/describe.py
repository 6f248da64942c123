"""The command that describes a rhythm, in Z_n or among the integers."""

import json
import sys
from typing import Any

import click

import vuza
from harness.cli.common.options import each_option, format_option, json_option
from harness.cli.common.rhythms import for_pairs
from vuza.notation.lines import numbered_rows, on_line
from vuza.notation.printing import Style
from vuza.notation.reading import onsets_in

Description = tuple[dict[str, Any], dict[str, str | None]]
"""For JSON, and as labelled lines."""


def _period_or_integers(context: click.Context, parameter: click.Parameter, text: str) -> int | None:
    try:
        return None if text in ("Z", "z", "ℤ") else int(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a valid integer, nor Z") from None


@click.command()
@click.argument("n", metavar="N|Z", callback=_period_or_integers)
@click.argument("text", metavar="RHYTHM")
@click.argument("other", metavar="[OTHER]", required=False)
@format_option
@json_option
@each_option
def info(n: int | None, text: str, other: str | None, style: Style, as_json: bool, each: bool) -> None:
    """Describe a rhythm, and say whether it can tile.

    This shows the rhythm's period, the cyclotomic factors of its polynomial, and Coven and Meyerowitz's conditions for
    tiling, (T1) and (T2). Given a second rhythm, it says whether the two tile together. With the letter Z in place of
    N, it says whether the set tiles the integers.

    \b
    Examples:
      vuza info 72 '{0,8,16} + {0,18}'
      vuza info 12 0,1,2 0,3,6,9 --json
      vuza info Z 0,1,8,9
    """

    def show(description: Description, name: str | None = None) -> None:
        answer, lines = description
        if name is not None:
            answer, lines = {"name": name} | answer, {"name": name} | lines
        if as_json or style == "json":
            print(json.dumps(answer))
        else:
            print(*(f"{name:<21}{value}" for name, value in lines.items() if value), *([""] if each else []), sep="\n")
        sys.stdout.flush()

    if n is None:
        if other is not None:
            raise vuza.InputError("info Z takes one set; to test two rhythms together, give their period N")
        if not each:
            show(_in_integers(vuza.tiles_integers(text), style))
        for number, row in numbered_rows(text, None) if each else ():
            with on_line(number):
                show(_in_integers(vuza.tiles_integers(onsets_in(row.rhythm, None)), style), row.name)
        return
    for_pairs(n, text, other, each, lambda asked: show(_in_cycle(asked.rhythm, asked.partner, style), asked.name))


def _in_integers(tiling: vuza.IntegerTiling, style: Style) -> Description:
    complement = tiling.complement
    answer = {
        "onsets": tiling.onsets,
        "size": len(tiling.onsets),
        "S": tiling.S,
        "t1": tiling.t1,
        "t2": tiling.t2,
        "tiles": tiling.tiles,
        "least_period": tiling.least_period,
        "complement": complement.onsets if complement else None,
        "rests_on_preprints": tiling.rests_on_preprints,
        "conclusion": tiling.conclusion,
    }
    lines = {
        "set": " ".join(map(str, tiling.onsets)),
        "size": f"{len(tiling.onsets)} in Z",
        "S_A": _set(tiling.S),
        "(T1)": "holds" if tiling.t1 else "fails",
        "(T2)": "holds" if tiling.t2 else "fails",
        "Coven-Meyerowitz": tiling.conclusion,
        "complement": f"{vuza.format_rhythm(complement, style)}, every {complement.n} beats" if complement else None,
    }
    return answer, lines


def _in_cycle(rhythm: vuza.Rhythm, second: vuza.Rhythm | None, style: Style) -> Description:
    n, answer = rhythm.n, vuza.describe(rhythm, other=second)
    standard = vuza.Rhythm(n, answer["standard_complement"]) if answer["standard_complement"] else None
    lines = {
        "rhythm": vuza.format_rhythm(rhythm, style),
        "size": f"{len(rhythm)} in Z_{n}",
        "period": f"{rhythm.period} ({'aperiodic' if rhythm.aperiodic else 'periodic'})",
        "R_A": _set(answer["R"]),
        "S_A": _set(answer["S"]),
        "(T1)": f"{'holds' if answer['t1'] else 'fails'} in Z_{n}",
        "(T2)": f"holds in Z_{n}" if answer["t2"] else f"fails in Z_{n}: R_A lacks {_set(answer['t2_missing'])}",
        "Coven-Meyerowitz": answer["conclusion"],
        "in Z": answer["in_integers"],
        "standard complement": vuza.format_rhythm(standard, style) if standard else None,
        f"Z_{n}": "holds Vuza canons" if answer["vuza_period"] else "holds no Vuza canon",
    }
    if second is not None:
        lines |= {"other rhythm": vuza.format_rhythm(second, style), "together": answer["pair"]["verdict"]}
    return answer, lines


def _set(members: tuple[int, ...]) -> str:
    return "{" + ", ".join(map(str, members)) + "}"

"""The command that describes a rhythm, in Z_n or among the integers."""

import json
import sys
from contextlib import suppress
from typing import Any

import click

import vuza
from harness.cli.options import each_option, format_option, json_option
from harness.cli.rhythms import for_pairs
from vuza.algebra.canon import tiling_fault
from vuza.algebra.integers import tiling_of
from vuza.errors import TooLargeError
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
    """Describe a rhythm: period, cyclotomic factors, (T1) and (T2). Given two, say whether they tile.

    With Z for N, say whether the set tiles the integers.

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


def remark_on_integers(rhythm: vuza.Rhythm, facts: vuza.CyclotomicFacts) -> str | None:
    """A rhythm that does not tile Z_n may tile with another period."""
    with suppress(TooLargeError):
        if not facts.tiles and (tiling := tiling_of(list(rhythm))):
            return f"as a set of integers it tiles Z, with least period {tiling.least_period}: see `vuza info Z`"
    return None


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
    n, facts, standard = rhythm.n, vuza.cyclotomic_facts(rhythm), vuza.standard_complement(rhythm)
    answer: dict[str, Any] = {
        "n": n,
        "onsets": rhythm.onsets,
        "intervals": rhythm.intervals,
        "size": len(rhythm),
        "period": rhythm.period,
        "aperiodic": rhythm.aperiodic,
        "R": facts.R,
        "S": facts.S,
        "t1": facts.t1,
        "t2": facts.t2,
        "t2_missing": facts.missing,
        "tiles": facts.tiles,
        "conclusion": _conclusion(facts, n),
        "standard_complement": standard.onsets if standard else None,
        "vuza_period": vuza.is_vuza_period(n),
        "in_integers": remark_on_integers(rhythm, facts),
    }
    lines = {
        "rhythm": vuza.format_rhythm(rhythm, style),
        "size": f"{len(rhythm)} in Z_{n}",
        "period": f"{rhythm.period} ({'aperiodic' if rhythm.aperiodic else 'periodic'})",
        "R_A": _set(facts.R),
        "S_A": _set(facts.S),
        "(T1)": f"{'holds' if facts.t1 else 'fails'} in Z_{n}",
        "(T2)": f"holds in Z_{n}" if facts.t2 else f"fails in Z_{n}: R_A lacks {_set(facts.missing)}",
        "Coven-Meyerowitz": answer["conclusion"],
        "in Z": answer["in_integers"],
        "standard complement": vuza.format_rhythm(standard, style) if standard else None,
        f"Z_{n}": "holds Vuza canons" if answer["vuza_period"] else "holds no Vuza canon",
    }
    if second is not None:
        answer["pair"] = pair_of(rhythm, second)
        lines |= {"other rhythm": vuza.format_rhythm(second, style), "together": answer["pair"]["verdict"]}
    return answer, lines


def _conclusion(facts: vuza.CyclotomicFacts, n: int) -> str:
    if facts.tiles:
        return f"it tiles in Z_{n}, as (T1) and (T2) hold"
    if not facts.t1:
        return f"it does not tile in Z_{n}, as (T1) fails"
    if facts.tiles is None:
        return f"no conclusion in Z_{n}: (T2) fails, but the size has more than two prime factors"
    return f"it does not tile in Z_{n}, as (T2) fails and the size has at most two prime factors"


def pair_of(inner: vuza.Rhythm, outer: vuza.Rhythm) -> dict[str, Any]:
    n, fault = inner.n, tiling_fault(inner, outer)
    rhythms = {"first": inner, "second": outer}
    periodic = [f"the {which} has period {rhythm.period}" for which, rhythm in rhythms.items() if not rhythm.aperiodic]
    vuza_canon = not (fault or periodic) and n > 1
    if fault:
        verdict = f"they do not tile in Z_{n}: {fault[1]}"
    elif periodic:
        verdict = f"they tile in Z_{n}, but form no Vuza canon: {' and '.join(periodic)}"
    else:
        verdict = f"they tile in Z_{n}, and form a Vuza canon" if vuza_canon else f"they tile in Z_{n}, trivially"
    return {
        "onsets": outer.onsets,
        "tiles": not fault,
        "vuza_canon": vuza_canon,
        "failing_beat": fault[0] if fault else None,
        "verdict": verdict,
    }


def _set(members: tuple[int, ...]) -> str:
    return "{" + ", ".join(map(str, members)) + "}"

"""The commands that answer without a search."""

import dataclasses
import json
from typing import Any

import click

import vuza
from harness.cli.options import format_option, json_option, plugin_option, rhythm_arguments
from vuza.algebra.canon import tiling_fault
from vuza.logger import notes
from vuza.methods.registry import REGISTRY
from vuza.notation.printing import Style


@click.command()
@rhythm_arguments
@click.argument("other", metavar="[OTHER]", required=False)
@format_option
@json_option
def info(n: int, text: str, other: str | None, style: Style, as_json: bool) -> None:
    """Describe a rhythm: period, cyclotomic factors, (T1) and (T2). Given two, say whether they tile.

    \b
    Examples:
      vuza info 72 '{0,8,16} + {0,18}'
      vuza info 12 0,1,2 0,3,6,9 --json
    """
    rhythm = vuza.as_rhythm(text, n)
    second = None if other is None else vuza.as_rhythm(other, n)
    facts, standard = vuza.cyclotomic_facts(rhythm), vuza.standard_complement(rhythm)
    answer: dict[str, Any] = {
        "n": n, "onsets": rhythm.onsets, "intervals": rhythm.intervals, "size": len(rhythm), "period": rhythm.period,
        "aperiodic": rhythm.aperiodic, "R": facts.R, "S": facts.S, "t1": facts.t1, "t2": facts.t2,
        "t2_missing": facts.missing, "tiles": facts.tiles, "conclusion": _conclusion(facts),
        "standard_complement": standard and standard.onsets, "vuza_period": vuza.is_vuza_period(n),
    }  # fmt: skip
    lines = {
        "rhythm": vuza.format_rhythm(rhythm, style),
        "size": f"{len(rhythm)} in Z_{n}",
        "period": f"{rhythm.period} ({'aperiodic' if rhythm.aperiodic else 'periodic'})",
        "R_A": _set(facts.R),
        "S_A": _set(facts.S),
        "(T1)": "holds" if facts.t1 else "fails",
        "(T2)": "holds" if facts.t2 else f"fails: R_A lacks {_set(facts.missing)}",
        "Coven-Meyerowitz": answer["conclusion"],
        "standard complement": standard and vuza.format_rhythm(standard, style),
        f"Z_{n}": "holds Vuza canons" if answer["vuza_period"] else "holds no Vuza canon",
    }
    if second is not None:
        answer["pair"] = _pair(rhythm, second)
        lines |= {"other rhythm": vuza.format_rhythm(second, style), "together": answer["pair"]["verdict"]}
    if as_json or style == "json":
        click.echo(json.dumps(answer))
    else:
        click.echo("\n".join(f"{name:<21}{value}" for name, value in lines.items() if value))


def _conclusion(facts: vuza.CyclotomicFacts) -> str:
    if facts.tiles:
        return "it tiles, as (T1) and (T2) hold"
    if not facts.t1:
        return "it does not tile, as (T1) fails"
    if facts.tiles is None:
        return "no conclusion: (T2) fails, but the size has more than two prime factors"
    return "it does not tile, as (T2) fails and the size has at most two prime factors"


def _pair(inner: vuza.Rhythm, outer: vuza.Rhythm) -> dict[str, Any]:
    fault = tiling_fault(inner, outer)
    periodic = [
        f"the {which} has period {r.period}" for which, r in (("first", inner), ("second", outer)) if not r.aperiodic
    ]
    vuza_canon = not (fault or periodic) and inner.n > 1
    if fault:
        verdict = f"they do not tile: {fault[1]}"
    elif periodic:
        verdict = f"they tile, but form no Vuza canon: {' and '.join(periodic)}"
    else:
        verdict = "they tile, and form a Vuza canon" if vuza_canon else "they tile trivially"
    return {
        "onsets": outer.onsets, "tiles": not fault, "vuza_canon": vuza_canon,
        "failing_beat": fault and fault[0], "verdict": verdict,
    }  # fmt: skip


def _set(members: tuple[int, ...]) -> str:
    return "{" + ", ".join(map(str, members)) + "}"


@click.command()
@click.argument("n", type=int)
@click.option("--tile", "powers", metavar="S,S", help="Make the Coven-Meyerowitz tile with these prime powers as S_A.")
@format_option
def construct(n: int, powers: str | None, style: Style) -> None:
    """Print the standard Vuza rhythms of Z_n, or a tile.

    \b
    Examples:
      vuza construct 180
      vuza construct 72 --tile 2,8,9
    """
    if powers is None:
        rhythms = vuza.vuza_rhythms(n)
    else:
        words = powers.strip("{}[]() ").replace(",", " ").split()
        if not all(word.isdecimal() for word in words):
            raise vuza.InputError(f"--tile takes prime powers, such as 2,8,9, not {powers!r}")
        rhythms = [vuza.coven_meyerowitz_tile(map(int, words), n)]
    for rhythm in rhythms:
        click.echo(vuza.format_rhythm(rhythm, style))
    if not rhythms:
        notes.info("Z_%d holds no Vuza canon", n)


@click.command()
@json_option
@plugin_option
def methods(as_json: bool, **_: Any) -> None:
    """List the methods, their versions and licences.

    \b
    Example:
      vuza methods
    """
    found = {}
    for name, kind in REGISTRY.items():
        method = kind()
        state = method.availability()
        found[name] = {"available": not state.problem, **dataclasses.asdict(state)}
        found[name] |= {"options": dataclasses.asdict(method), "description": (kind.__doc__ or "").split("\n")[0]}
    if as_json:
        click.echo(json.dumps(found))
        return
    indent = max(map(len, found)) + 2
    for name, entry in found.items():
        status = "available" if entry["available"] else f"UNAVAILABLE: {entry['problem']}"
        details = "; ".join(
            filter(None, [status, entry["version"], entry["licence"] and f"licence: {entry['licence']}"])
        )
        options = " ".join(f"{key}={value}" for key, value in entry["options"].items())
        click.echo(f"{name:<{indent}}{entry['description']}\n{'':{indent}}{details}\n{'':{indent}}options: {options}")

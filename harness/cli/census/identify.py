"""The command that names the family of a rhythm."""

from typing import Any

import click

import vuza
from harness.cli.common.options import each_option, json_option, rhythm_arguments, timeout_option
from harness.cli.common.rhythms import Asked, for_pairs
from harness.cli.common.watch import Query
from harness.formats.json_counts import family_json
from vuza.algebra.description import pair_of


@click.command()
@rhythm_arguments
@click.argument("other", metavar="[OTHER]", required=False)
@json_option
@each_option
@timeout_option
def identify(n: int, text: str, other: str | None, as_json: bool, each: bool, timeout: float | None) -> None:
    """Name the family of the census that a rhythm is in.

    If it is no Vuza rhythm, say why. Given two rhythms, name both, and say whether they tile. From N = 1800 on, this
    must first work out the rhythm's part of the census.

    \b
    Examples:
      vuza identify 72 '{0,8,16} + {0,18}'
      vuza canon 144 --json | vuza identify 144 -
    """
    query = Query(timeout)

    def answer(asked: Asked) -> None:
        found, lines = _described(asked.rhythm)
        if asked.partner is not None:
            (theirs, line), pair = _described(asked.partner), pair_of(asked.rhythm, asked.partner)
            found["pair"] = theirs | pair
            lines = (" | " if each else "\n").join([lines, line, pair["verdict"]])
        query.write(asked.json_line({"n": n} | found) if as_json else asked.line(lines))

    query.run(lambda: for_pairs(n, text, other, each, answer))


def _described(rhythm: vuza.Rhythm) -> tuple[dict[str, Any], str]:
    """The family of a rhythm, as a dictionary for JSON and as a line of text."""
    identity = vuza.identify(rhythm)
    if (family := identity.family) is None:
        return {
            "onsets": rhythm.onsets,
            "family": None,
            "reason": identity.reason,
        }, f"no Vuza rhythm: {identity.reason}"
    facts = family_json(family)
    affine = f" ({family.affine_classes} affine)" if family.affine_classes else ""
    line = (
        f"{family.id}: {family.translation_classes} translation classes{affine} of {family.size} onsets; "
        f"tiles with {', '.join(family.tiles_with)}"
    )
    return {"onsets": rhythm.onsets, "family": facts.pop("id"), "reason": None} | facts, line

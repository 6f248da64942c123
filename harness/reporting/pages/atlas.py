"""The atlas: one offline page on which to see and hear the canons of some censuses."""

from collections.abc import Iterable
from typing import Any

from harness.reporting.pages.templating import filled, script_of
from harness.reporting.tables.census import by_split, split_text
from vuza import Census, Family
from vuza.render.midi import fitting_meter

_SCRIPTS = ("canon.js", "sound.js", "midi.js", "families.js", "atlas.js")


def atlas_page(censuses: Iterable[Census]) -> bytes:
    return filled("atlas-page.html", **atlas_values(censuses))


def atlas_values(censuses: Iterable[Census]) -> dict[str, Any]:
    """What the template atlas.html needs."""
    script, digest = script_of(_SCRIPTS)
    return {"atlas": list(map(_period, censuses)), "script": script, "script_hash": digest}


def _period(census: Census) -> dict[str, Any]:
    """What the atlas shows of one period."""
    splits = [
        {"name": split_text((a[0].S, b[0].S)), "A": list(map(_family, a)), "B": list(map(_family, b))}
        for a, b in by_split(census)
    ]
    totals = {"rhythms": str(census.rhythms), "canons": str(census.canons)} if census.complete else {}
    facts = {"n": census.n, "meter": fitting_meter(census.n), "rests_on": census.rests_on}
    return facts | totals | {"open": list(map(split_text, census.open_splits)), "splits": splits}


def _family(family: Family) -> dict[str, Any]:
    return {
        "id": family.id,
        "classes": str(family.translation_classes),
        "affine": str(family.affine_classes or ""),
        "onsets": family.representative.onsets,
        "tiles_with": family.tiles_with,
    }

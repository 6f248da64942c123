"""The task `census`: settling the split that a rhythm belongs to."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.rhythm import Rhythm
from vuza.census.families import canons_among
from vuza.census.splits import split_with
from vuza.errors import UnavailableError
from vuza.methods.interface import Log, Method
from vuza.methods.split.method import Split


def prepare_census_by(method: Method) -> None:
    from vuza.census.period import prepare_census

    if not isinstance(method, Split):
        raise UnavailableError("only the method split can take a census")
    prepare_census()


def take_census(rhythm: Rhythm, log: Log) -> dict[str, Any]:
    """Settle the split, and return the fields of the run's outcome.

    The census verifies its own findings, so that is on the clock.
    """
    from vuza.census.period import checked_period
    from vuza.census.settle import settle

    n = checked_period(rhythm.n)
    settled = settle(split_with(n, facts_of(rhythm).S), certify=True)
    log.record(nodes=settled.nodes)
    families = [
        {
            "n": n,
            "id": family.id,
            "S": _spaced(family.S),
            "size": family.size,
            "translation_classes": family.translation_classes,
            "affine_classes": family.affine_classes,
            "tiles_with": _spaced(family.tiles_with),
            "representative": _spaced(family.representative),
        }
        for family in settled.families
    ]
    counts = [(family.id, family.translation_classes, family.tiles_with) for family in settled.families]
    return {
        "split": str(settled.side),
        "translation_classes": sum(family.translation_classes for family in settled.families),
        "canons": canons_among(settled.families),
        "digest": hashlib.sha256(json.dumps(counts).encode()).hexdigest()[:16],
        "families": families,
        "proof": settled.proof,
        "refutations": [{"n": n, "S": _spaced(r.S), "gcds": _spaced(r.gcds)} for r in settled.refutations],
    }


def _spaced(members: Iterable[object]) -> str:
    return " ".join(map(str, members))

"""Counts in JSON. jq and JavaScript round numbers above 2^53, so each count stands beside its digits as text."""

from dataclasses import asdict
from typing import Any

from vuza import Family


def with_text(**counts: int | list[int] | None) -> dict[str, Any]:
    """The counts, each followed by a copy as text under its key with `_text` added.

    >>> with_text(canons=18, As=[6, 2], rhythms=None)
    {'canons': 18, 'canons_text': '18', 'As': [6, 2], 'As_text': ['6', '2'], 'rhythms': None, 'rhythms_text': None}
    """
    twins: dict[str, Any] = {}
    for key, count in counts.items():
        text = None if count is None else list(map(str, count)) if isinstance(count, list) else str(count)
        twins |= {key: count, f"{key}_text": text}
    return twins


def family_json(family: Family) -> dict[str, Any]:
    counts = with_text(translation_classes=family.translation_classes, affine_classes=family.affine_classes)
    return asdict(family) | counts | {"representative": family.representative.onsets}

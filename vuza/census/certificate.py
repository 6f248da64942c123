"""What proves the census of a period complete and its counts right. docs/certificates.md has the format."""

import gzip
import json
from collections.abc import Iterable, Sequence
from typing import Any

from vuza.algebra.arithmetic import divisors
from vuza.census.families import Family
from vuza.census.lemmas import Lemmas, choose_for_coverage
from vuza.census.masks import Mask
from vuza.census.sharing import Sharing
from vuza.census.splits import Side
from vuza.census.tile_counter import TileCounter

FORMAT = 1

SplitProof = dict[str, Any]


def proof_of(counters: tuple[TileCounter, TileCounter], boxes: list[Sharing], families: Sequence[Family]) -> SplitProof:
    """One split's part of the certificate."""
    side, lemmas = counters[0].side, [Lemmas(counter) for counter in counters]
    counts = [_box_counts(own, [box[i] for box in boxes]) for i, own in enumerate(lemmas)]
    choose_for_coverage(lemmas, boxes)
    return {
        "S": [list(side.S), list(side.other.S)],
        "boxes": [[_gcds(side, half) for half in box] for box in boxes],
        "lemmas": [_lemma(i, own, number) for i, own in enumerate(lemmas) for number in sorted(own.used)],
        "refutations": [
            {"side": i, "gcds": _gcds(side, gcds)} for i, counter in enumerate(counters) for gcds in counter.refuted
        ],
        "counts": [
            {"side": i, "gcds": _gcds(side, gcds), **_count(classes)}
            for i, own in enumerate(counts)
            for gcds, classes in own.items()
        ],
        "families": [
            {
                "id": family.id,
                "side": int(side.S != family.S),
                **_count(family.translation_classes),
                "tiles_with": list(family.tiles_with),
                "representative": list(family.representative),
            }
            for family in families
        ],
    }


def certificate_bytes(n: int, proofs: Iterable[SplitProof], gzipped: bool) -> bytes:
    """The content of a certificate's file, with a line for each split. The same census gives the same bytes."""
    lines = ",\n".join(json.dumps(proof, separators=(",", ":")) for proof in proofs)
    text = f'{{"format":{FORMAT},"n":{n},"splits":[\n{lines}\n]}}\n'.encode()
    return gzip.compress(text, mtime=0) if gzipped else text


def _box_counts(lemmas: Lemmas, halves: list[Mask]) -> dict[Mask, int]:
    """The number of classes within each intersection of boxes that a checker will ask about."""
    counts, counter = {}, lemmas.counter
    waiting, seen = list(halves), set(halves)
    for common in waiting:
        gcds = lemmas.narrowed(common)
        if gcds not in counts and all(gcds & required for required in counter.side.required):
            counts[gcds] = counter.count(gcds)
            smaller = {gcds & half for half in halves if counts[gcds]} - seen
            waiting += sorted(smaller)
            seen |= smaller
    return counts


def _lemma(i: int, lemmas: Lemmas, number: int) -> dict[str, Any]:
    side, lemma = lemmas.counter.side, lemmas.counter.relaxation.shortened(lemmas.all[number])
    weights = zip(divisors(side.n), lemma.weights.tolist(), strict=False)
    return {
        "side": i,
        "wanted": _gcds(side, lemma.wanted),
        "scale": lemma.scale,
        "weights": [[e, weight] for e, weight in weights if weight],
    }


def _gcds(side: Side, mask: Mask) -> list[int]:
    return sorted(side.gcds(mask))


def _count(classes: int) -> dict[str, Any]:
    return {"translation_classes": classes, "translation_classes_text": str(classes)}

"""Proving the certificate of one period, split by split."""

from collections import Counter
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from vuza_check.counts import BoxCounts
from vuza_check.coverage import check_coverage, lemma_from
from vuza_check.errors import Wrong, require
from vuza_check.families import cells, check_families, classes_of
from vuza_check.recount import count_again
from vuza_check.refutations import Refuter
from vuza_check.splits import Gcds, Side, splits

FIRST_SECONDS, GROWTH = 0.25, 6
"""The time for the first try at a count, and the factor from one try to the next."""


@dataclass(frozen=True)
class Effort:
    """What a refutation may take: conflicts of the SAT solver, and then seconds of the second counter.

    A count that completeness needs may take as many seconds, and more conflicts in proportion.
    """

    conflicts: int
    seconds: float


@dataclass
class Proved:
    n: int
    numbers: Counter[str] = field(default_factory=Counter)
    undecided: list[str] = field(default_factory=list)
    counts: dict[Side, BoxCounts] = field(default_factory=dict)
    """Of each side that has any."""
    families: list[dict[str, Any]] = field(default_factory=list)
    """The certificate's entries, with each `side` as a `Side`."""

    def is_recounted(self, side: Side) -> bool:
        """Whether the sizes of a side's families are proved. The other side's counts decide how they are grouped."""
        return not self.undecided and not any(self.counts[own].unconfirmed for own in (side, side.other))


def prove(certificate: dict[str, Any], effort: Effort) -> Proved:
    """Prove the certificate of one period. It raises `Wrong` at the first thing that is false or missing."""
    n, proved = certificate["n"], Proved(certificate["n"])
    given = [frozenset(map(frozenset, split["S"])) for split in certificate["splits"]]
    require(len(given) == len(splits(n)) and set(given) == splits(n), f"these are not the {len(splits(n))} splits of n")
    for split in certificate["splits"]:
        sides = [Side(n, frozenset(powers)) for powers in split["S"]]
        try:
            _prove_split(sides, split, effort, proved)
        except Wrong as error:
            raise Wrong(f"in the split {sides[0]} | {sides[1]}, {error}") from None
    return proved


def _prove_split(sides: list[Side], split: dict[str, Any], effort: Effort, proved: Proved) -> None:
    boxes = [(sides[0].among_free(first), sides[1].among_free(second)) for first, second in split["boxes"]]
    require(all(first.isdisjoint(second) for first, second in boxes), "the halves of a box share a gcd")
    lemmas, refuted, cells_of_side, counts = [], [], [], []
    for i, side in enumerate(sides):
        own = {part: [e for e in split[part] if e["side"] == i] for part in ("lemmas", "refutations", "counts")}
        lemmas.append([lemma_from(side, entry) for entry in own["lemmas"]])
        refuted.append([side.among_free(entry["gcds"]) for entry in own["refutations"]])
        within = {side.among_free(entry["gcds"]): classes_of(entry) for entry in own["counts"]}
        require(len(within) == len(own["counts"]), "a count is given twice")
        cells_of_side.append(cells(side, lemmas[i], [box[i] for box in boxes], within))
        counts.append(BoxCounts(side, within, empty=within.keys() - cells_of_side[i].keys()))
    check_coverage(sides, lemmas, refuted, boxes)
    check_families(sides, boxes, cells_of_side, split["families"])
    for side, claims in zip(sides, refuted, strict=True):
        _prove_refutations(side, claims, effort, proved)
    for own_counts in counts:
        _confirm_counts(own_counts, effort, proved)
    proved.numbers.update(splits=1, boxes=len(boxes), lemmas=len(split["lemmas"]))
    proved.families += [family | {"side": sides[family["side"]]} for family in split["families"]]


def _confirm_counts(counts: BoxCounts, effort: Effort, proved: Proved) -> None:
    """Confirm the box counts.

    Every count gets two short tries, and those that completeness needs get longer and longer ones.
    """
    seconds, conflicts, tries = FIRST_SECONDS, effort.conflicts, 0
    while wanted := counts.unconfirmed if tries < 2 else counts.needed_for_completeness:
        counts.attempt(wanted, min(seconds, effort.seconds), conflicts)
        if seconds >= effort.seconds:
            break
        seconds, conflicts, tries = seconds * GROWTH, conflicts * GROWTH, tries + 1
    side = counts.side
    proved.undecided += [f"Z_{side.n}: that {side} has no family in the cell {sorted(c)}" for c in counts.open_cells]
    if counts.within:
        proved.counts[side] = counts


def _prove_refutations(side: Side, claims: list[Gcds], effort: Effort, proved: Proved) -> None:
    widest = [claim for claim in dict.fromkeys(claims) if not any(claim < other for other in claims)]
    proved.numbers["implied"] += len(claims) - len(widest)
    if not widest:
        return
    with closing(Refuter(side, side.free - frozenset.intersection(*widest))) as refuter:
        for claim in widest:
            how, has_tile = "by SAT", refuter.has_tile(claim, effort.conflicts)
            if has_tile is None and (classes := count_again(side, claim, effort.seconds)) is not None:
                how, has_tile = "by counting", classes != 0
            require(not has_tile, f"the refutation of {side} with the gcds {sorted(claim)} is false")
            if has_tile is None:
                proved.undecided.append(f"Z_{side.n}: the refutation of {side} with the gcds {sorted(claim)}")
            else:
                proved.numbers[how] += 1

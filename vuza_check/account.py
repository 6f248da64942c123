"""The account of what was proved, and of what must still be trusted."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod

from vuza_check.period import Proved
from vuza_check.splits import primes
from vuza_check.table import missing_periods

_SETTLED_BY_VUZA_T2 = (900, 1764, 1800)


def account_of(periods: Sequence[Proved], table_rows: int | None, up_to: int | None) -> Iterator[str]:
    """Yield the lines of the account.

    Call this only when nothing was found to be false. A period with anything undecided is not proved.
    """
    proved = [own for own in periods if not own.undecided]
    if proved:
        yield from _proved(proved)
    if len(proved) < len(periods):
        yield "Undecided, so that these periods may have more families:"
        yield from (f"  {line}" for own in periods for line in own.undecided)
    elif table_rows is not None:
        if trusted := _families_of_trusted_size(proved):
            yield f"The table's {table_rows} rows name these families. The sizes of {trusted} are only trusted."
        else:
            yield f"The table's {table_rows} rows are exactly these families, with their translation classes."
        yield "Its affine classes are only checked to be possible for that many translation classes."
    if proved:
        last = up_to or max(own.n for own in proved)
        if not (missing := missing_periods(last, proved)):
            yield f"Every Vuza period up to {last} is among them."
        elif table_rows is not None:
            yield f"Not among them are the Vuza periods {missing}."
        yield "Still to be trusted:"
        yield from (f"  {line}" for line in _trusted(proved, every_period=not missing))


def verdict_on(periods: Sequence[Proved], has_table: bool) -> str:
    """The last line, if nothing is false or undecided. A slower machine confirms fewer counts in the same seconds."""
    if trusted := _families_of_trusted_size(periods):
        return (
            f"No family is missing, but the sizes of {trusted} of {sum(len(own.families) for own in periods)} are "
            f"TRUSTED{', as are the affine classes' * has_table}. How many depends on this machine's speed; --recount "
            "confirms the sizes"
        )
    return "All that was asked is proved" + "; the table's affine classes are trusted" * has_table


def _families_of_trusted_size(periods: Sequence[Proved]) -> int:
    return sum(not own.is_recounted(family["side"]) for own in periods for family in own.families)


def _proved(periods: Sequence[Proved]) -> Iterator[str]:
    total = sum((own.numbers for own in periods), Counter[str]())
    sides = [counts for own in periods for counts in own.counts.values()]
    families = [own.is_recounted(family["side"]) for own in periods for family in own.families]
    counts, confirmed = sum(len(own.within) for own in sides), sum(len(own.confirmed) for own in sides)
    yield f"""Proved, in {len({own.n for own in periods})} period(s):
  coverage: in {total["splits"]} splits, every canon lies in one of {total["boxes"]} boxes, by {total["lemmas"]} lemmas
  refutations: {total["by SAT"]} by SAT, {total["by counting"]} by the second counter, {total["implied"]} by wider ones
  empty cells: none of the {sum(len(own.empty) for own in sides)} hides a family
  families: the boxes give these {len(families)}, with their representatives and partners
  sizes: {confirmed} of {counts} box counts are confirmed, which fix the sizes of {sum(families)} families"""


def _trusted(periods: Sequence[Proved], every_period: bool) -> Iterator[str]:
    yield "the theorems of Sands (tiling is a matter of gcds) and of Coven and Meyerowitz ((T1), and the standard tile)"
    if every_period:
        yield "the classification of the periods without Vuza canons, by Hajos, de Bruijn and Sands"
    yield from sorted({_basis(own.n) for own in periods})
    yield "this checker, Python, and CaDiCaL's answers, whose proofs are not replayed"
    if unconfirmed := sum(len(counts.unconfirmed) for own in periods for counts in own.counts.values()):
        yield f"{unconfirmed} box counts, which decide only the sizes of families, and which --recount can confirm"


def _basis(n: int) -> str:
    """Name the source of (T2) for this period.

    Three primes divide both sizes of some split just if their squares divide n.
    """
    squared = [p for p in primes(n) if n % p**2 == 0]
    if len(squared) < 3:
        return "(T2) where at most two primes divide both sizes: Laba and Londner, arXiv 2106.14042, refereed"
    if n in _SETTLED_BY_VUZA_T2:
        return f"(T2) for n = {n}: the integer program of `vuza t2 {n}`, which trusts CP-SAT"
    if len(squared) == 3 and n == prod(squared) ** 2:  # up to 5000, such an n is even
        return "(T2) for even n = (pqr)^2: Laba and Londner, arXiv 2207.11809, whose journal version we have not seen"
    return "(T2) in general: the unrefereed preprints arXiv 2609.22280 and 2609.14026"

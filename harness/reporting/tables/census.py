"""The census of one period as tables."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator

from harness.formats.table import Table, braces
from vuza import Census, Family, format_rhythm
from vuza.census.by_factors import MOST_CLASSES
from vuza.census.families import Part
from vuza.census.splits import splits_of

CANON_NOTE = "A canon is an unordered pair of rhythms that tile: A with B and B with A count once."


def family_table(census: Census) -> Table:
    rows = [
        [
            family.id,
            str(family.size),
            str(family.translation_classes),
            "" if family.affine_classes is None else str(family.affine_classes),
            _compact(family.tiles_with),
            textwrap.shorten(format_rhythm(family.representative), 34, placeholder=" ..."),
        ]
        for family in census.families
    ]
    if not census.complete:
        splits = ", ".join(map(split_text, census.open_splits))
        notes = [f"INCOMPLETE, so there are no totals. These {len(census.open_splits)} splits are open: {splits}."]
    elif rows:
        notes = [f"{census.rhythms} Vuza rhythms, up to translation, form {census.canons} canons.", CANON_NOTE]
    else:
        notes = [f"Z_{census.n} holds no Vuza canon."]
    if rows:
        notes.append("An id is S and a number. --family ID lists the members, and --json has whole rhythms.")
    if census.complete:
        notes.append(f"That none is missing rests on {census.rests_on}.")
    header = ["family", "size", "translation classes", "affine classes", "tiles with", "representative"]
    return Table(f"The Vuza canons of Z_{census.n}", header, rows, notes)


def by_split(census: Census) -> list[tuple[list[Family], list[Family]]]:
    """The families of the two sides, for each split that has any."""
    by_s = defaultdict(list)
    for family in census.families:
        by_s[family.S].append(family)
    return [(by_s[side.S], by_s[side.other.S]) for side in splits_of(census.n) if side.S in by_s]


def split_text(split: tuple[tuple[int, ...], tuple[int, ...]]) -> str:
    return "|".join(map(braces, split))


def factor_rows(census: Census) -> Iterator[tuple[tuple[str, str], Part, Part]]:
    """Each pair of R sets that tile, once, with the ids of their families."""
    parts, earlier = census.by_R or {}, set()
    for family in census.families:
        earlier.add(family.id)
        for other in family.tiles_with:
            if other not in earlier:
                for a in parts.get(family.id) or []:
                    yield from (((family.id, other), a, b) for b in parts.get(other) or [])


def unsplit(census: Census) -> list[str]:
    return [family.id for family in census.families if (census.by_R or {}).get(family.id) is None]


def factor_table(census: Census) -> Table:
    rows = [
        [braces(a.R), braces(b.R), *(f"{part.translation_classes} ({part.affine_classes})" for part in (a, b))]
        for _, a, b in factor_rows(census)
    ]
    notes = ["Counts are translation classes (affine classes) of the Vuza rhythms with exactly that R."]
    parts = census.by_R or {}
    large = [name for name in unsplit(census) if name in parts]
    if large:
        notes.append(f"Left unsplit, with their rows, as they have over {MOST_CLASSES:,} classes: {', '.join(large)}.")
    if late := [name for name in unsplit(census) if name not in parts]:
        notes.append(f"INCOMPLETE: the listing did not reach {', '.join(late)}.")
    return Table("By cyclotomic factors", ["R_A", "R_B", "A's", "B's"], rows, notes)


def _compact(ids: tuple[str, ...]) -> str:
    """Write ids that share their S, with that S given only once.

    >>> _compact(("3.4.8-1", "3.4.8-2", "3.4.8-5"))
    '3.4.8-1,2,5'
    """
    return ",".join([ids[0], *(name.partition("-")[2] for name in ids[1:])])

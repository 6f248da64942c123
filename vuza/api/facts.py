"""The public functions that describe a rhythm by algebra alone, without a search."""

from collections.abc import Iterable
from typing import Any, SupportsIndex

from vuza.algebra.constructions import standard_complement_of
from vuza.algebra.cyclotomic import CyclotomicFacts, facts_of
from vuza.algebra.description import description_of
from vuza.algebra.integers import IntegerTiling, tiling_of
from vuza.algebra.rhythm import Rhythm, whole_numbers
from vuza.api.arguments import RhythmLike, as_pair, as_rhythm
from vuza.notation.reading import onsets_in, text_of
from vuza.verify.complements import verify_complement


def cyclotomic_facts(rhythm: RhythmLike, n: int | None = None) -> CyclotomicFacts:
    """Find the cyclotomic factors of a rhythm's polynomial, and test Coven and Meyerowitz's conditions (T1) and (T2).

    The polynomial of A is the sum of x^a over its onsets a. The two conditions together guarantee that A tiles.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.

    Returns
    -------
    CyclotomicFacts

    Raises
    ------
    InputError
        If the rhythm cannot be read.

    Examples
    --------
    >>> facts = cyclotomic_facts("{0,8,16} + {0,18}", 72)
    >>> facts.R, facts.S, facts.tiles
    ((3, 4, 6, 12, 24, 36), (3, 4), True)
    """
    return facts_of(as_rhythm(rhythm, n))


def describe(rhythm: RhythmLike, n: int | None = None, *, other: RhythmLike | None = None) -> dict[str, Any]:
    """Collect all that can be said about a rhythm without a search, as `vuza info` does.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.
    other : Rhythm, collection of int, or str, optional
        A second rhythm. The result then says under "pair" whether the two tile.

    Returns
    -------
    dict
        The facts, under the keys of `vuza info --json`.

    Raises
    ------
    InputError
        If a rhythm cannot be read.

    Examples
    --------
    >>> facts = describe([0, 1, 2], 12, other=[0, 3, 6, 9])
    >>> facts["conclusion"], facts["pair"]["tiles"]
    ('it tiles in Z_12, as (T1) and (T2) hold', True)
    """
    return description_of(*as_pair(rhythm, n, other))


def standard_complement(rhythm: RhythmLike, n: int | None = None) -> Rhythm | None:
    """Construct the complement of a rhythm that Coven and Meyerowitz give. It needs no search, and is mostly periodic.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.

    Returns
    -------
    Rhythm or None
        The complement, or None unless the rhythm satisfies the conditions (T1) and (T2).

    Raises
    ------
    InputError
        If the rhythm cannot be read.

    Examples
    --------
    >>> standard_complement([0, 1, 2], 12)
    Rhythm(n=12, onsets=(0, 3, 6, 9))
    """
    return standard_complement_of(as_rhythm(rhythm, n))


def tiles_integers(onsets: Iterable[SupportsIndex] | str) -> IntegerTiling:
    """Decide whether translates of a finite set can cover all the integers exactly once, with any period.

    Parameters
    ----------
    onsets : collection of int, or str
        The set, or text in any notation that needs no period.

    Returns
    -------
    IntegerTiling
        Whether the set tiles, and if so the least period and a verified complement.

    Raises
    ------
    InputError
        If the set cannot be read, or its span or least period is above 2,000,000.

    Examples
    --------
    >>> tiling = tiles_integers([0, 1, 8, 9])
    >>> tiling.tiles, tiling.least_period, tiling.complement
    (True, 16, Rhythm(n=16, onsets=(0, 2, 4, 6)))
    """
    tiling = tiling_of(onsets_in(text_of(onsets), None) if isinstance(onsets, str) else list(whole_numbers(onsets)))
    if complement := tiling.complement:
        verify_complement(complement.n, [a % complement.n for a in tiling.onsets], complement.onsets, periodic=True)
    return tiling

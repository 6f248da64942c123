"""The public functions that describe a rhythm by algebra alone, without a search."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, SupportsIndex

from vuza.algebra.candidates import checked_powers, drawn_candidates
from vuza.algebra.constructions import standard_complement_of
from vuza.algebra.cyclotomic import CyclotomicFacts, facts_of
from vuza.algebra.description import description_of
from vuza.algebra.integers import IntegerTiling, tiling_of
from vuza.algebra.rhythm import Rhythm, checked_n, whole_numbers
from vuza.api.arguments import RhythmLike, as_pair, as_rhythm
from vuza.errors import InputError
from vuza.notation.reading import onsets_in, text_of
from vuza.verify.complements import verify_complement


def candidates(
    n: int, *, powers: Iterable[int] | None = None, count: int = 1, seed: int = 0, near_misses: bool = False
) -> list[Rhythm]:
    """Draw sets that satisfy (T1) and fail (T2). One that tiled would refute the conjecture of Coven and Meyerowitz.

    Parameters
    ----------
    n : int
        The number of beats in the cycle.
    powers : collection of int, optional
        The prime powers s for which Phi_s is to divide each set's polynomial. The default is the highest power of each
        prime of n. If n is squarefree, its greatest prime is left out.
    count : int, default 1
        How many. No two are translates of each other, and a larger count begins with the same sets.
    seed : int, default 0
        The seed of the draw.
    near_misses : bool, default False
        Whether each set is to lack just one of the factors that (T2) asks for.

    Returns
    -------
    list of Rhythm
        Both conditions are checked for each, in exact arithmetic.

    Raises
    ------
    InputError
        If n or the powers admit no such set, or if fewer than `count` are found.

    Examples
    --------
    >>> (rhythm,) = candidates(900, near_misses=True)
    >>> facts = cyclotomic_facts(rhythm)
    >>> len(rhythm), facts.S, len(facts.missing)
    (30, (4, 9, 25), 1)
    """
    n, (count, seed) = checked_n(n), whole_numbers([count, seed])
    if count < 1:
        raise InputError(f"count must be at least 1, not {count}")
    chosen = checked_powers(n, None if powers is None else list(whole_numbers(powers)))
    found = list(islice(drawn_candidates(n, chosen, near_misses, seed), count))
    if len(found) < count:
        raise InputError(f"only {len(found)} distinct candidates were found in Z_{n} with the powers {chosen}")
    return found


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

"""The public functions that pick a complement or a canon, at random or to play it."""

import textwrap
from collections.abc import Iterator
from random import Random

from vuza.algebra.classes import UpTo, checked_up_to
from vuza.algebra.rhythm import Rhythm, checked_n
from vuza.api.arguments import RhythmLike, as_pair, as_rhythm, rhythms_in
from vuza.api.solving import decide
from vuza.errors import InputError
from vuza.logger import notes
from vuza.render.canon import Canon, DrawnCanon


def random_complements(
    rhythm: RhythmLike,
    n: int | None = None,
    *,
    seed: int | None = None,
    up_to: UpTo = "translation",
    periodic: bool = False,
) -> Iterator[Rhythm]:
    """Draw aperiodic complements of a rhythm at random, with exactly the same chance for each class.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.
    seed : int, optional
        The same seed gives the same result, within one release of vuza. By default a fresh one is taken.
    up_to : {"translation", "affine"}, default "translation"
        Which sets form one class: those that a shift maps to each other, or also a multiplication by a unit of Z_n.
    periodic : bool, default False
        Whether periodic complements are drawn too.

    Returns
    -------
    iterator of Rhythm
        Verified normal forms, drawn independently, so a class may come twice. It never ends, unless there is no
        complement: then it is empty.

    Raises
    ------
    InputError
        If the rhythm cannot be read, or n is above 20,000.

    Examples
    --------
    >>> len(next(random_complements("{0,18} + {0,100,200}", 900, seed=1)))
    150
    """
    from vuza.sampling.classes import complement_draws, seed_or_fresh

    checked_up_to(up_to)
    given = as_rhythm(rhythm, n)
    return rhythms_in(given.n, complement_draws(given, up_to, periodic, Random(seed_or_fresh(seed))))


def random_members(n: int, family_id: str, *, seed: int | None = None, up_to: UpTo = "translation") -> Iterator[Rhythm]:
    """Draw members of a family of the census at random, with exactly the same chance for each class.

    Parameters
    ----------
    n : int
        The number of beats in the cycle, at most 5000.
    family_id : str
        The id of a family of that period, such as "3.4-1".
    seed : int, optional
        The same seed gives the same result, within one release of vuza. By default a fresh one is taken.
    up_to : {"translation", "affine"}, default "translation"
        Which sets form one class: those that a shift maps to each other, or also a multiplication by a unit of Z_n.

    Returns
    -------
    iterator of Rhythm
        Verified normal forms without end. They are drawn independently, so a class may come twice.

    Raises
    ------
    InputError
        If n is beyond the limit, or has no family with this id.

    Examples
    --------
    >>> member = next(random_members(72, "3.4-1", seed=1))
    >>> len(member), member.aperiodic
    (6, True)
    """
    from vuza.sampling.classes import member_draws, seed_or_fresh

    checked_up_to(up_to)
    return rhythms_in(n, member_draws(checked_n(n), family_id, up_to, Random(seed_or_fresh(seed))))


def random_canon(n: int, *, voices: int | None = None, seed: int | None = None) -> DrawnCanon:
    """Draw one of the Vuza canons of a period at random, each as likely as any other.

    Parameters
    ----------
    n : int
        The number of beats in the cycle, at most 5000.
    voices : int, optional
        Draw only among the canons for this many voices, which is the size of the canon's `outer` rhythm.
    seed : int, optional
        The same seed gives the same result, within one release of vuza. By default a fresh one is taken.

    Returns
    -------
    DrawnCanon

    Raises
    ------
    InputError
        If the period has no such canon. The message says which period or number of voices has one.

    Examples
    --------
    >>> random_canon(72, voices=6).families
    ('2.8.9-1', '3.4-1')
    """
    from vuza.sampling.canons import canon_from
    from vuza.sampling.classes import seed_or_fresh

    return canon_from(checked_n(n), voices, seed_or_fresh(seed))


def canon_of(rhythm: RhythmLike, n: int | None = None, *, complement: RhythmLike | None = None) -> Canon:
    """Make a canon to draw or to play, in which every voice plays the given rhythm.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.
    complement : Rhythm, collection of int, or str, optional
        The beats on which the voices enter. By default a complement is found, and an aperiodic one if there is any.

    Returns
    -------
    Canon

    Raises
    ------
    InputError
        If the rhythm has no complement, or does not tile with the given one.

    Examples
    --------
    >>> canon_of([0, 1, 2], 6).outer
    Rhythm(n=6, onsets=(0, 3))
    """
    inner, outer = as_pair(rhythm, n, complement)
    if outer is not None:
        return Canon(inner, outer)
    decision = decide(inner) or decide(inner, periodic=True)
    if decision.witness is None:
        raise InputError(f"there is no canon in Z_{inner.n}: {decision.reason}")
    kind = "aperiodic complement" if decision.witness.aperiodic else "complement (all of them are periodic)"
    notes.info("using the %s %s", kind, textwrap.shorten(" ".join(map(str, decision.witness)), 400, placeholder=" ..."))
    return Canon(inner, decision.witness)

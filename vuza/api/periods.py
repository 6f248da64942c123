"""The public functions about all the canons of a period: its census, and the proofs behind it."""

from collections.abc import Callable, Iterator

from vuza.algebra.classes import UpTo, checked_up_to
from vuza.algebra.rhythm import Rhythm
from vuza.api.arguments import RhythmLike, as_rhythm, rhythms_in
from vuza.api.solving import DEFAULT_METHOD
from vuza.census.families import Census
from vuza.census.identify import Identity, identity_of
from vuza.errors import UnavailableError
from vuza.methods.registry import create
from vuza.t2.verdict import T2Proof


def census_of(
    n: int, *, threads: int = 1, timeout: float | None = None, affine: bool = False, by_R: bool = False
) -> Census:
    """Find all the Vuza canons of a period: the tilings in which both rhythms are aperiodic.

    The rhythms are counted, not listed. They come in families, whose members all have the same aperiodic complements.

    Parameters
    ----------
    n : int
        The number of beats in the cycle, at most 5000.
    threads : int, default 1
        How many processes work at a time.
    timeout : float, optional
        Stop after this many seconds. The census is then marked as incomplete, and has no totals.
    affine : bool, default False
        Whether to count the affine classes of every family. By default only small families have them.
    by_R : bool, default False
        Whether also to divide each family by the cyclotomic factors of its members, as the paper's Table 2 does.

    Returns
    -------
    Census

    Raises
    ------
    InputError
        If n is not a whole number from 1 to 5000.

    Examples
    --------
    >>> census = census_of(72)
    >>> census.rhythms, census.canons, [family.id for family in census.families]
    (9, 18, ['3.4-1', '2.8.9-1'])
    """
    from vuza.census.attempt import CensusAttempt
    from vuza.census.period import checked_period

    attempt = CensusAttempt(checked_period(n), affine, by_R)
    attempt.run(timeout, create(DEFAULT_METHOD, threads=threads).threads)
    return attempt.census


def family_members(n: int, family_id: str, *, up_to: UpTo = "translation") -> Iterator[Rhythm]:
    """List the members of a family of the census, one from each class.

    The search goes only as far as the iterator is read, and each result is verified.

    Parameters
    ----------
    n : int
        The number of beats in the cycle, at most 5000.
    family_id : str
        The id of a family of that period, such as "3.4-1".
    up_to : {"translation", "affine"}, default "translation"
        Which sets form one class: those that a shift maps to each other, or also a multiplication by a unit of Z_n.

    Returns
    -------
    iterator of Rhythm
        The normal form of each class, which is its lexicographically least member.

    Raises
    ------
    InputError
        If n is beyond the limit, or has no family with this id.

    Examples
    --------
    >>> list(family_members(72, "3.4-1", up_to="affine"))
    [Rhythm(n=72, onsets=(0, 2, 10, 18, 56, 64))]
    """
    from vuza.census.period import checked_period, lister_of

    checked_up_to(up_to)
    return rhythms_in(n, lister_of(checked_period(n), family_id).blocks(up_to))


def identify(rhythm: RhythmLike, n: int | None = None) -> Identity:
    """Name the family of the census that a rhythm belongs to.

    For n below 1800 this reads the census that ships with vuza. Above that it computes the part that it needs.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.

    Returns
    -------
    Identity
        The `family`, or else the `reason` why the rhythm is in no Vuza canon.

    Raises
    ------
    InputError
        If the rhythm cannot be read, or if it would take a census with n above 5000.

    Examples
    --------
    >>> identify("{0,8,16} + {0,18}", 72).family.id, identify([0, 1, 2], 72).reason
    ('3.4-1', 'it tiles, but has only periodic complements')
    """
    return identity_of(as_rhythm(rhythm, n))


def certificate_of(n: int, *, threads: int = 1) -> str:
    """Take the census of a period, and write the certificate from which the command `vuza-check` proves it.

    Parameters
    ----------
    n : int
        The number of beats in the cycle, at most 5000.
    threads : int, default 1
        How many processes work at a time.

    Returns
    -------
    str
        The certificate, as JSON.

    Raises
    ------
    InputError
        If n is not a whole number from 1 to 5000.

    Examples
    --------
    >>> import json
    >>> json.loads(certificate_of(72))["n"]
    72
    """
    from vuza.census.attempt import CensusAttempt
    from vuza.census.period import checked_period

    attempt = CensusAttempt(checked_period(n), certify=True)
    attempt.run(None, create(DEFAULT_METHOD, threads=threads).threads)
    return attempt.certificate().decode()


def prove_t2(
    n: int, *, timeout: float | None = None, threads: int = 1, progress: Callable[[str], None] | None = None
) -> T2Proof:
    """Try to prove, by an integer program on CP-SAT, that every tiling of Z_n satisfies (T2).

    (T2) is the second condition of Coven and Meyerowitz. That a census misses no canon depends on it.

    Parameters
    ----------
    n : int
        The number of beats in the cycle, at most 5000.
    timeout : float, optional
        Give up after this many seconds. The result is then "not proved".
    threads : int, default 1
        How many cases to solve at a time.
    progress : callable, optional
        Called now and then with a line of text that says how far the work is.

    Returns
    -------
    T2Proof
        Its `proved` is true or false. False is no counterexample.

    Raises
    ------
    InputError
        If n is not a period within the limit.
    VuzaError
        If OR-Tools is not installed.

    Examples
    --------
    >>> prove_t2(72).proved
    True
    """
    from vuza.census.period import checked_period

    n, method = checked_period(n), create("csa-cpsat", threads=threads)
    if problem := method.availability().problem:
        raise UnavailableError(problem)

    from vuza.t2.proof import proof_for

    return proof_for(n, timeout, method.threads, progress or (lambda text: None))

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
    """All the Vuza canons of Z_n, family by family. After `timeout` seconds the census is returned incomplete.

    With `affine` every family gets its affine classes, as far as the time lasts. With `by_R` each family is also
    divided by its members' cyclotomic factors, as in the paper's Table 2.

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
    """The normal form of each class in a family of the census, lazily and verified.

    >>> list(family_members(72, "3.4-1", up_to="affine"))
    [Rhythm(n=72, onsets=(0, 2, 10, 18, 56, 64))]
    """
    from vuza.census.period import checked_period, lister_of

    checked_up_to(up_to)
    return rhythms_in(n, lister_of(checked_period(n), family_id).blocks(up_to))


def identify(rhythm: RhythmLike, n: int | None = None) -> Identity:
    """The family of the census that a rhythm is in, or the reason why it is no Vuza rhythm.

    >>> identify("{0,8,16} + {0,18}", 72).family.id, identify([0, 1, 2], 72).reason
    ('3.4-1', 'it tiles, but has only periodic complements')
    """
    return identity_of(as_rhythm(rhythm, n))


def certificate_of(n: int, *, threads: int = 1) -> str:
    """The JSON text from which `python checker` proves the census of Z_n complete, and its counts right."""
    from vuza.census.attempt import CensusAttempt
    from vuza.census.period import checked_period

    attempt = CensusAttempt(checked_period(n), certify=True)
    attempt.run(None, create(DEFAULT_METHOD, threads=threads).threads)
    return attempt.certificate().decode()


def prove_t2(
    n: int, *, timeout: float | None = None, threads: int = 1, progress: Callable[[str], None] | None = None
) -> T2Proof:
    """Try to prove, by an integer program on CP-SAT, that every tiling of Z_n satisfies (T2).

    Parameters
    ----------
    n : int
        The period, at most 5000.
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

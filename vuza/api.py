"""The questions that one can ask about a rhythm.

Each takes a `Rhythm`, or onsets (a list, set or array, or text in any notation) together with n.
`method` names a method, and further keywords are its options, such as `threads=2`. `periodic=True` lets
periodic complements in.
"""

import textwrap
from collections.abc import Callable, Iterable, Iterator
from logging import WARNING
from random import Random
from typing import Any, SupportsIndex

import numpy as np

from vuza.algebra.classes import Block, UpTo, checked_up_to
from vuza.algebra.constructions import standard_complement_of
from vuza.algebra.cyclotomic import CyclotomicFacts, facts_of
from vuza.algebra.description import description_of
from vuza.algebra.integers import IntegerTiling, tiling_of
from vuza.algebra.rhythm import Rhythm, checked_n, rhythm_as_given, whole_numbers
from vuza.census.families import Census
from vuza.census.identify import Identity, identity_of
from vuza.errors import InputError, UnavailableError
from vuza.logger import caution, notes
from vuza.methods.interface import Decision, Log, Method, T, Task
from vuza.methods.periodic import WithPeriodic
from vuza.methods.registry import create, options_of
from vuza.notation.reading import onsets_in, parse_pair, parse_rhythm, text_of
from vuza.render.canon import Canon, DrawnCanon
from vuza.t2.verdict import T2Proof
from vuza.verify.complements import verify_complement, verify_normal_forms

RhythmLike = Rhythm | Iterable[SupportsIndex] | str

DEFAULT_METHOD = "split"


def complements(
    rhythm: RhythmLike,
    n: int | None = None,
    *,
    up_to: UpTo = "translation",
    periodic: bool | None = None,
    method: str = DEFAULT_METHOD,
    **options: Any,
) -> Iterator[Rhythm]:
    """The normal form of each class of aperiodic complements, lazily and verified.

    >>> next(complements([0, 2], 4))
    Rhythm(n=4, onsets=(0, 1))
    """
    given = as_rhythm(rhythm, n)
    return _rhythms(given.n, complement_blocks(given, up_to=up_to, periodic=periodic, method=method, **options))


def complement_blocks(
    rhythm: RhythmLike,
    n: int | None = None,
    *,
    up_to: UpTo = "translation",
    periodic: bool | None = None,
    method: str = DEFAULT_METHOD,
    verify: bool = True,
    **options: Any,
) -> Iterator[Block]:
    """The same as NumPy arrays with a row for each class."""
    return finished_blocks(as_rhythm(rhythm, n), np.asarray, up_to, verify, method, periodic, **options)


def finished_blocks(
    rhythm: Rhythm,
    finish: Callable[[Block], T],
    up_to: UpTo,
    verify: bool,
    /,
    method: str,
    periodic: bool | None = None,
    **options: Any,
) -> Iterator[T]:
    """What `finish` makes of each block. It runs with the verifier, on the method's threads if it has any."""
    checked_up_to(up_to)
    solver, onsets = _ready(method, options, rhythm, "enumerate", periodic), np.array(rhythm.onsets)

    def checked(block: Block) -> T:
        if verify:
            verify_normal_forms(rhythm.n, onsets, block, periodic=isinstance(solver, WithPeriodic))
        return finish(block)

    return solver.finished_classes(rhythm, up_to, _Caveats(), checked)


def count(
    rhythm: RhythmLike,
    n: int | None = None,
    *,
    up_to: UpTo = "translation",
    periodic: bool | None = None,
    method: str = DEFAULT_METHOD,
    **options: Any,
) -> int:
    """The number of classes of aperiodic complements.

    >>> count("{0,8,16} + {0,18}", 72), count("{0,8,16} + {0,18}", 72, up_to="affine")
    (6, 2)
    """
    checked_up_to(up_to)
    given = as_rhythm(rhythm, n)
    return _ready(method, options, given, "count", periodic).count(given, up_to, _Caveats())


def count_all(rhythm: RhythmLike, n: int | None = None) -> int:
    """The number of all complements as sets: periodic ones too, and every translate.

    >>> count_all([0, 2], 4)
    4
    """
    from vuza.counting.count import Counts

    given = as_rhythm(rhythm, n)
    _ready(DEFAULT_METHOD, {}, given, "count")
    return Counts(given).complements(given.n)


def decide(
    rhythm: RhythmLike,
    n: int | None = None,
    *,
    periodic: bool | None = None,
    method: str = DEFAULT_METHOD,
    **options: Any,
) -> Decision:
    """Whether there is an aperiodic complement: a verified witness, or the reason why there is none.

    >>> decide([0, 1, 2], 12)
    Decision(witness=None, reason='every complement is periodic')
    """
    given = as_rhythm(rhythm, n)
    solver = _ready(method, options, given, "decide", periodic)
    decision = solver.decide(given, _Caveats())
    if decision.witness is not None:
        verify_complement(given.n, given.onsets, decision.witness.onsets, periodic=isinstance(solver, WithPeriodic))
    return decision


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


def random_complements(
    rhythm: RhythmLike,
    n: int | None = None,
    *,
    seed: int | None = None,
    up_to: UpTo = "translation",
    periodic: bool = False,
) -> Iterator[Rhythm]:
    """Endless independent draws, verified and exactly uniform over the classes. None come if there is no complement.

    >>> len(next(random_complements("{0,18} + {0,100,200}", 900, seed=1)))
    150
    """
    from vuza.sampling.classes import complement_draws, seed_or_fresh

    checked_up_to(up_to)
    given = as_rhythm(rhythm, n)
    return _rhythms(given.n, complement_draws(given, up_to, periodic, Random(seed_or_fresh(seed))))


def random_members(n: int, family_id: str, *, seed: int | None = None, up_to: UpTo = "translation") -> Iterator[Rhythm]:
    """The same from a family of the census."""
    from vuza.sampling.classes import member_draws, seed_or_fresh

    checked_up_to(up_to)
    return _rhythms(n, member_draws(checked_n(n), family_id, up_to, Random(seed_or_fresh(seed))))


def random_canon(n: int, *, voices: int | None = None, seed: int | None = None) -> DrawnCanon:
    """One of the Vuza canons of Z_n, each as likely as any other. `voices` is the size of its outer rhythm.

    >>> random_canon(72, voices=6).families
    ('2.8.9-1', '3.4-1')
    """
    from vuza.sampling.canons import canon_from
    from vuza.sampling.classes import seed_or_fresh

    return canon_from(checked_n(n), voices, seed_or_fresh(seed))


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


def family_members(n: int, family_id: str, *, up_to: UpTo = "translation") -> Iterator[Rhythm]:
    """The normal form of each class in a family of the census, lazily and verified.

    >>> list(family_members(72, "3.4-1", up_to="affine"))
    [Rhythm(n=72, onsets=(0, 2, 10, 18, 56, 64))]
    """
    from vuza.census.period import checked_period, lister_of

    checked_up_to(up_to)
    return _rhythms(n, lister_of(checked_period(n), family_id).blocks(up_to))


def cyclotomic_facts(rhythm: RhythmLike, n: int | None = None) -> CyclotomicFacts:
    """R_A, S_A, (T1), (T2), and what the theorem of Coven and Meyerowitz concludes from them."""
    return facts_of(as_rhythm(rhythm, n))


def describe(rhythm: RhythmLike, n: int | None = None, *, other: RhythmLike | None = None) -> dict[str, Any]:
    """Collect all that can be said about a rhythm without a search, as `vuza info` does.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm: its onsets, or text in any notation.
    n : int, optional
        The period. It is needed unless `rhythm` is a `Rhythm`.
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
    """The complement that Coven and Meyerowitz construct. None unless (T1) and (T2) hold."""
    return standard_complement_of(as_rhythm(rhythm, n))


def tiles_integers(onsets: Iterable[SupportsIndex] | str) -> IntegerTiling:
    """Whether a finite set tiles Z, and if so with what least period and verified complement.

    >>> tiling = tiles_integers([0, 1, 8, 9])
    >>> tiling.tiles, tiling.least_period, tiling.complement
    (True, 16, Rhythm(n=16, onsets=(0, 2, 4, 6)))
    """
    tiling = tiling_of(onsets_in(text_of(onsets), None) if isinstance(onsets, str) else list(whole_numbers(onsets)))
    if complement := tiling.complement:
        verify_complement(complement.n, [a % complement.n for a in tiling.onsets], complement.onsets, periodic=True)
    return tiling


def canon_of(rhythm: RhythmLike, n: int | None = None, *, complement: RhythmLike | None = None) -> Canon:
    """A canon to draw or play. Without a complement it finds one, aperiodic if there is any.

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


def export_model(rhythm: RhythmLike, n: int | None = None, *, kind: str = "lp", **options: Any) -> str:
    """The Master Problem as the text of an `lp` or `mps` file, or the SAT encoding as that of a DIMACS `cnf` file.

    >>> export_model([0, 2], 4, kind="cnf").splitlines()[1]
    'p cnf 6 18'
    """
    from vuza.methods.export import model_text

    return model_text(as_rhythm(rhythm, n), kind, options)


def as_rhythm(rhythm: RhythmLike, n: int | None = None) -> Rhythm:
    """The `Rhythm` that the other functions take these arguments for.

    >>> as_rhythm("intervals:(1 3 4)", 8)
    Rhythm(n=8, onsets=(0, 1, 4))
    """
    if isinstance(rhythm, Rhythm):
        if n not in (None, rhythm.n):
            raise InputError(f"the rhythm is in Z_{rhythm.n}, but n is {n}")
        return rhythm
    if isinstance(rhythm, int):
        raise InputError("the rhythm comes first and n second, as in count([0, 2], 4)")
    if n is None:
        raise InputError("n is needed unless the rhythm is a Rhythm, as in count([0, 2], n=4)")
    return parse_rhythm(n, rhythm) if isinstance(rhythm, str) else rhythm_as_given(n, rhythm)


def as_pair(rhythm: RhythmLike, n: int | None, other: RhythmLike | None = None) -> tuple[Rhythm, Rhythm | None]:
    """Without another rhythm, a text that holds a whole canon gives both."""
    if other is None and isinstance(rhythm, str) and n is not None:
        return parse_pair(n, rhythm)
    first = as_rhythm(rhythm, n)
    return first, None if other is None else as_rhythm(other, first.n)


def _rhythms(n: int, blocks: Iterator[Block]) -> Iterator[Rhythm]:
    return (Rhythm(n, row.tolist()) for block in blocks for row in block)


class _Caveats(Log):
    def record(self, **facts: int | str) -> None:
        if "caveat" in facts:
            caution(str(facts["caveat"]), WARNING)


def _ready(name: str, options: dict[str, Any], rhythm: Rhythm, task: Task, periodic: bool | None = None) -> Method:
    if periodic is not None and "periodic" in options_of(name):  # a plug-in's own option keeps its meaning
        options, periodic = options | {"periodic": periodic}, None
    method = create(name, **options)
    method.check_size(rhythm, task)
    if method.extra and (problem := method.availability().problem):
        raise UnavailableError(problem)
    return WithPeriodic(method=method) if periodic else method

"""The public functions that search for the complements of a rhythm."""

from collections.abc import Callable, Iterator
from logging import WARNING
from typing import Any

import numpy as np

from vuza.algebra.classes import Block, UpTo, checked_up_to
from vuza.algebra.rhythm import Rhythm
from vuza.api.arguments import RhythmLike, as_rhythm, rhythms_in
from vuza.errors import UnavailableError
from vuza.logger import caution
from vuza.methods.interface import Decision, Log, Method, T, Task
from vuza.methods.periodic import WithPeriodic
from vuza.methods.registry import create, options_of
from vuza.verify.complements import verify_complement, verify_normal_forms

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
    """List the aperiodic complements of a rhythm, one from each class.

    A complement of A is a set B such that every beat of the cycle is a + b in exactly one way. It is aperiodic if no
    shift but 0 maps it to itself. The search goes only as far as the iterator is read, and each result is verified.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.
    up_to : {"translation", "affine"}, default "translation"
        Which sets form one class: those that a shift maps to each other, or also a multiplication by a unit of Z_n.
    periodic : bool, optional
        Whether periodic complements count too. By default they do not.
    method : str, default "split"
        The name of the method that searches. The command `vuza methods` lists them.
    **options
        Options of that method, such as `threads=2`.

    Returns
    -------
    iterator of Rhythm
        The normal form of each class, which is its lexicographically least member. They are not sorted.

    Raises
    ------
    InputError
        If the rhythm, the method or an option is not valid, or the rhythm is beyond the method's limit.
    VuzaError
        If the method's solver is not installed or stops without an answer, or if a complement fails its verification.

    Examples
    --------
    >>> list(complements([0, 2], 4))
    [Rhythm(n=4, onsets=(0, 1))]
    """
    given = as_rhythm(rhythm, n)
    return rhythms_in(given.n, complement_blocks(given, up_to=up_to, periodic=periodic, method=method, **options))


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
    """List the aperiodic complements of a rhythm as NumPy arrays, which is much faster than one `Rhythm` at a time.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.
    up_to : {"translation", "affine"}, default "translation"
        Which sets form one class: those that a shift maps to each other, or also a multiplication by a unit of Z_n.
    periodic : bool, optional
        Whether periodic complements count too. By default they do not.
    method : str, default "split"
        The name of the method that searches. The command `vuza methods` lists them.
    verify : bool, default True
        Whether to check each row against the definitions before it is handed over.
    **options
        Options of that method, such as `threads=2`.

    Returns
    -------
    iterator of numpy.ndarray
        Two-dimensional arrays of integers. Each row holds the onsets of the normal form of one class.

    Raises
    ------
    InputError
        If the rhythm, the method or an option is not valid, or the rhythm is beyond the method's limit.
    VuzaError
        If the method's solver is not installed or stops without an answer, or if a complement fails its verification.

    Examples
    --------
    >>> sum(len(block) for block in complement_blocks("{0,8,16} + {0,18}", 72))
    6
    """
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
    """Apply `finish` to each block of complements, after the verifier, and on the method's threads if it has any."""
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
    """Count the classes of aperiodic complements of a rhythm. The default method does so without listing them.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.
    up_to : {"translation", "affine"}, default "translation"
        Which sets form one class: those that a shift maps to each other, or also a multiplication by a unit of Z_n.
    periodic : bool, optional
        Whether periodic complements count too. By default they do not.
    method : str, default "split"
        The name of the method that searches. The command `vuza methods` lists them.
    **options
        Options of that method, such as `threads=2`.

    Returns
    -------
    int
        The exact number of classes.

    Raises
    ------
    InputError
        If the rhythm, the method or an option is not valid, or the rhythm is beyond the method's limit.
    VuzaError
        If the method's solver is not installed, or stops without an answer.

    Examples
    --------
    >>> count("{0,8,16} + {0,18}", 72), count("{0,8,16} + {0,18}", 72, up_to="affine")
    (6, 2)
    """
    checked_up_to(up_to)
    given = as_rhythm(rhythm, n)
    return _ready(method, options, given, "count", periodic).count(given, up_to, _Caveats())


def count_all(rhythm: RhythmLike, n: int | None = None) -> int:
    """Count all the complements of a rhythm as sets: the periodic ones too, and every translate by itself.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.

    Returns
    -------
    int
        The exact number of sets B that tile the cycle with the rhythm.

    Raises
    ------
    InputError
        If the rhythm cannot be read, or is beyond the limit of the method "split".

    Examples
    --------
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
    """Decide whether a rhythm has an aperiodic complement.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.
    periodic : bool, optional
        Whether periodic complements count too. By default they do not.
    method : str, default "split"
        The name of the method that searches. The command `vuza methods` lists them.
    **options
        Options of that method, such as `threads=2`.

    Returns
    -------
    Decision
        A verified complement as its `witness`, or else the `reason` why there is none.

    Raises
    ------
    InputError
        If the rhythm, the method or an option is not valid, or the rhythm is beyond the method's limit.
    VuzaError
        If the method's solver is not installed or stops without an answer, or if a complement fails its verification.

    Examples
    --------
    >>> decide([0, 1, 2], 12)
    Decision(witness=None, reason='every complement is periodic')
    """
    given = as_rhythm(rhythm, n)
    solver = _ready(method, options, given, "decide", periodic)
    decision = solver.decide(given, _Caveats())
    if decision.witness is not None:
        verify_complement(given.n, given.onsets, decision.witness.onsets, periodic=isinstance(solver, WithPeriodic))
    return decision


def export_model(
    rhythm: RhythmLike, n: int | None = None, *, kind: str = "lp", method: str | None = None, **options: Any
) -> str:
    """Write the search for an aperiodic complement of a rhythm as a model that other solvers can read.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        The rhythm A: its onsets, or text in any notation.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.
    kind : {"lp", "mps", "cnf"}, default "lp"
        The first two are formats of the paper's integer program, the Master Problem. "cnf" is a SAT encoding in DIMACS.
    method : str, optional
        The name of a registered subclass of `CSA`, whose model is then written.
    **options
        For "lp" and "mps", the options `formulation` and `objective` of the CSA, or any of the method's.

    Returns
    -------
    str
        The text of the file.

    Raises
    ------
    InputError
        If the rhythm, the kind or an option is not valid, or the model would be too large.

    Examples
    --------
    >>> export_model([0, 2], 4, kind="cnf").splitlines()[1]
    'p cnf 6 18'
    """
    from vuza.methods.export import model_text

    return model_text(as_rhythm(rhythm, n), kind, options, method)


class _Caveats(Log):
    """A log that passes a method's caveat on to the caller as a warning, and forgets all else."""

    def record(self, **facts: float | str) -> None:
        if "caveat" in facts:
            caution(str(facts["caveat"]), WARNING)


def _ready(name: str, options: dict[str, Any], rhythm: Rhythm, task: Task, periodic: bool | None = None) -> Method:
    """Create the named method, and check that it is installed and can take this rhythm."""
    if periodic is not None and "periodic" in options_of(name):  # a plug-in's own option keeps its meaning
        options, periodic = options | {"periodic": periodic}, None
    method = create(name, **options)
    method.check_size(rhythm, task)
    if method.extra and (problem := method.availability().problem):
        raise UnavailableError(problem)
    return WithPeriodic(method=method) if periodic else method

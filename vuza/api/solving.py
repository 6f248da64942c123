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
    """The normal form of each class of aperiodic complements, lazily and verified.

    >>> next(complements([0, 2], 4))
    Rhythm(n=4, onsets=(0, 1))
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


def export_model(rhythm: RhythmLike, n: int | None = None, *, kind: str = "lp", **options: Any) -> str:
    """The Master Problem as the text of an `lp` or `mps` file, or the SAT encoding as that of a DIMACS `cnf` file.

    >>> export_model([0, 2], 4, kind="cnf").splitlines()[1]
    'p cnf 6 18'
    """
    from vuza.methods.export import model_text

    return model_text(as_rhythm(rhythm, n), kind, options)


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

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
    """Endless independent draws, verified and exactly uniform over the classes. None come if there is no complement.

    >>> len(next(random_complements("{0,18} + {0,100,200}", 900, seed=1)))
    150
    """
    from vuza.sampling.classes import complement_draws, seed_or_fresh

    checked_up_to(up_to)
    given = as_rhythm(rhythm, n)
    return rhythms_in(given.n, complement_draws(given, up_to, periodic, Random(seed_or_fresh(seed))))


def random_members(n: int, family_id: str, *, seed: int | None = None, up_to: UpTo = "translation") -> Iterator[Rhythm]:
    """The same from a family of the census."""
    from vuza.sampling.classes import member_draws, seed_or_fresh

    checked_up_to(up_to)
    return rhythms_in(n, member_draws(checked_n(n), family_id, up_to, Random(seed_or_fresh(seed))))


def random_canon(n: int, *, voices: int | None = None, seed: int | None = None) -> DrawnCanon:
    """One of the Vuza canons of Z_n, each as likely as any other. `voices` is the size of its outer rhythm.

    >>> random_canon(72, voices=6).families
    ('2.8.9-1', '3.4-1')
    """
    from vuza.sampling.canons import canon_from
    from vuza.sampling.classes import seed_or_fresh

    return canon_from(checked_n(n), voices, seed_or_fresh(seed))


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

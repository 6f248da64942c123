"""All that can be said about a rhythm, or a pair of rhythms, without a search."""

from contextlib import suppress
from typing import Any

from vuza.algebra.canon import tiling_fault
from vuza.algebra.constructions import is_vuza_period, standard_complement_of
from vuza.algebra.cyclotomic import CyclotomicFacts, facts_of
from vuza.algebra.integers import PREPRINTS, tiling_of
from vuza.algebra.necessity import proof_of_t2
from vuza.algebra.rhythm import Rhythm
from vuza.errors import TooLargeError


def description_of(rhythm: Rhythm, second: Rhythm | None) -> dict[str, Any]:
    """The facts about a rhythm, or a pair of rhythms, under the keys of `vuza info --json`."""
    n, facts, standard = rhythm.n, facts_of(rhythm), standard_complement_of(rhythm)
    answer: dict[str, Any] = {
        "n": n,
        "onsets": rhythm.onsets,
        "intervals": rhythm.intervals,
        "size": len(rhythm),
        "period": rhythm.period,
        "aperiodic": rhythm.aperiodic,
        "R": facts.R,
        "S": facts.S,
        "t1": facts.t1,
        "t2": facts.t2,
        "t2_missing": facts.missing,
        "tiles": facts.tiles,
        "conclusion": _conclusion(facts, n, len(rhythm)),
        "standard_complement": standard.onsets if standard else None,
        "vuza_period": is_vuza_period(n),
        "in_integers": remark_on_integers(rhythm, facts),
    }
    if second is not None:
        answer["pair"] = pair_of(rhythm, second)
    return answer


def remark_on_integers(rhythm: Rhythm, facts: CyclotomicFacts) -> str | None:
    """A remark on whether the rhythm tiles the integers.

    A rhythm that does not tile Z_n may tile with another period.
    """
    with suppress(TooLargeError):
        if not facts.tiles and (tiling := tiling_of(list(rhythm))):
            return f"as a set of integers it tiles Z, with least period {tiling.least_period}: see `vuza info Z`"
    return None


def _conclusion(facts: CyclotomicFacts, n: int, size: int) -> str:
    if facts.tiles:
        return f"it tiles in Z_{n}, as (T1) and (T2) hold"
    if not facts.t1:
        return f"it does not tile in Z_{n}, as (T1) fails"
    if facts.tiles is None:
        return f"no conclusion in Z_{n}: (T2) fails, but only {PREPRINTS} claim that a tile needs it here"
    return f"it does not tile in Z_{n}, as (T2) fails and {proof_of_t2(n, size)}"


def pair_of(inner: Rhythm, outer: Rhythm) -> dict[str, Any]:
    n, fault = inner.n, tiling_fault(inner, outer)
    rhythms = {"first": inner, "second": outer}
    periodic = [f"the {which} has period {rhythm.period}" for which, rhythm in rhythms.items() if not rhythm.aperiodic]
    vuza_canon = not (fault or periodic) and n > 1
    if fault:
        verdict = f"they do not tile in Z_{n}: {fault[1]}"
    elif periodic:
        verdict = f"they tile in Z_{n}, but form no Vuza canon: {' and '.join(periodic)}"
    else:
        verdict = f"they tile in Z_{n}, and form a Vuza canon" if vuza_canon else f"they tile in Z_{n}, trivially"
    return {
        "onsets": outer.onsets,
        "tiles": not fault,
        "vuza_canon": vuza_canon,
        "failing_beat": fault[0] if fault else None,
        "verdict": verdict,
    }

"""The formulation `anchored`: a Master Problem that admits only a few members of each class, and never none.

Only those members need a cut. docs/methods.md has the proof that no class is lost, in the order of the steps below.
"""

from math import gcd

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import divisors, primes
from vuza.algebra.classes import UpTo, multipliers
from vuza.algebra.gcds import differences_with, forbidden_gcds
from vuza.algebra.rhythm import Rhythm
from vuza.methods.csa.master import start_at_zero
from vuza.methods.csa.model import Model, Row

Beats = NDArray[np.bool_]

_MOST_SCORES = 64
"""Larger weights leave fewer members, but SCIP then spends more on presolving their rows than the cuts would cost."""
_MOST_UNITS = 200
_ROUNDS_OF_FORCING, _MOST_WORK_TO_TRY = 8, 20_000_000


def anchored_problem(rhythm: Rhythm, up_to: UpTo | None) -> Model:
    """Without `up_to`, every translation class is kept."""
    n = rhythm.n
    model, forbidden = Model(n, voices=n // len(rhythm)), forbidden_gcds(n, rhythm.onsets) - {n}
    allowed, strikers = ~differences_with(n, forbidden), (np.arange(n)[:, None] - np.array(rhythm.onsets)) % n
    periods = [p for p in primes(gcd(model.voices, n)) if n // p not in forbidden]  # B can have no other
    free = allowed.copy()
    if 2 in periods:
        free[n // 2] = False
    _drop_hopeless_gcds(free, allowed, strikers)  # it needs a set of free beats that every unit keeps
    if periods and periods[0] > 2:
        _break_period_at_zero(model, free, periods[0], up_to)
    if not free.all():
        _anchor(model, Row.sum_of(np.flatnonzero(~free).tolist(), upper=0))
    start_at_zero(model)
    choices = _cover_each_beat(model, free, strikers)
    for prime in periods[1:]:
        _forbid_period(model, free, prime)
    if up_to == "affine":
        _prefer_the_best_multiple(model, free, _weights(n, choices))
    return model


def _anchor(model: Model, row: Row) -> None:
    model.rows.append(row)
    model.anchors.append(row)


def _drop_hopeless_gcds(free: Beats, allowed: Beats, strikers: NDArray[np.int64]) -> None:
    """If entries at 0 and at a divisor d leave a beat without a voice, then no entry has the gcd d with n."""
    n = len(free)
    for d in divisors(n)[:-1] if strikers.size * len(divisors(n)) <= _MOST_WORK_TO_TRY else ():
        if free[d] and _leaves_a_beat_silent(d, free, allowed, strikers):
            free &= ~differences_with(n, [d])


def _leaves_a_beat_silent(entry: int, free: Beats, allowed: Beats, strikers: NDArray[np.int64]) -> bool:
    """Place the entry, and then for a few rounds each one that alone can strike some beat."""
    live, placed, forced = free.copy(), {0}, {entry}
    for _ in range(_ROUNDS_OF_FORCING):
        for own in sorted(forced)[: strikers.shape[1]]:  # placing more would cost more than a count does
            live &= np.roll(allowed, own)
            placed.add(own)
        counts = live[strikers].sum(axis=1)
        if not counts.all():
            return True
        alone = strikers[counts == 1]
        if not (forced := set(alone[live[alone]].tolist()) - placed):
            break
    return False


def _break_period_at_zero(model: Model, free: Beats, prime: int, up_to: UpTo | None) -> None:
    """0 is to be an entry that shows that n / prime is no period. A unit keeps only that some multiple is missing."""
    step = model.n // prime
    if up_to == "affine":
        _anchor(model, Row.sum_of(range(step, model.n, step), upper=prime - 2))
    else:
        free[step] = False


def _cover_each_beat(model: Model, free: Beats, strikers: NDArray[np.int64]) -> list[tuple[int, ...]]:
    """The equations of `exact` without the entries that are fixed at 0. Returns the entries of each."""
    choices = list(dict.fromkeys(tuple(sorted(own[free[own]].tolist())) for own in strikers))
    if () in choices:
        model.add([], lower=1)
        return []
    model.rows += [Row.sum_of(entries, 1, 1) for entries in choices]
    return choices


def _forbid_period(model: Model, free: Beats, prime: int) -> None:
    """Constraints (12) and (14), for those classes modulo n / prime that B could hold whole."""
    period = model.n // prime
    whole = np.flatnonzero(free.reshape(prime, period).all(axis=0)).tolist()
    if whole:
        full = model.new_variables(len(whole))
        for i, u_i in zip(whole, full, strict=True):
            model.rows.append(Row([*range(i, model.n, period), u_i], [1] * prime + [-1], upper=prime - 1))
        model.rows.append(Row.sum_of(full, upper=model.voices // prime - 1))


def _weights(n: int, choices: list[tuple[int, ...]]) -> NDArray[np.int64]:
    """Weights whose sum over B is a number with a digit for each of a few beats: which entry strikes that beat."""
    weights, scores, used = np.zeros(n, dtype=np.int64), 1, {0}
    for entries in choices:
        if len(entries) > 1 and used.isdisjoint(entries) and scores * len(entries) <= _MOST_SCORES:
            weights *= len(entries)
            weights[list(entries)] = np.arange(len(entries))
            scores *= len(entries)
            used.update(entries)
    return weights


def _prefer_the_best_multiple(model: Model, free: Beats, weights: NDArray[np.int64]) -> None:
    """B is to weigh at least as much as uB, for the units u."""
    beats, rows = np.arange(model.n), {}
    for unit in multipliers(model.n, "affine")[1:_MOST_UNITS]:
        gains = (weights - weights[beats * unit % model.n]) * free
        if (gains < 0).any():
            rows[gains.tobytes()] = Row(np.flatnonzero(gains).tolist(), gains[gains != 0].tolist(), lower=0)
    for row in rows.values():
        _anchor(model, row)

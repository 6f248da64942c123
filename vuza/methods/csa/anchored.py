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
from vuza.methods.csa.model import Model, Row
from vuza.methods.csa.probing import Beats, Probed, probe

Choices = list[tuple[int, ...]]
"""For each beat, the entries that could strike it."""

_LEAST_TO_WEIGH = 85
"""With fewer open variables than this there are few cuts, and presolving the weights would cost more than they save."""
_MOST_SCORES, _MOST_UNITS = 512, 200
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
    choices = _choices(free, strikers)
    gcds = _gcds_of_one_choice(n, choices) if up_to == "affine" else []
    probed = probe(free, allowed, [*choices, gcds] if gcds else choices)
    if probed is None:
        model.add([], lower=1)
        return model
    choices = _choices(probed.free, strikers)
    model.rows += [Row.sum_of(entries, 1, 1) for entries in choices]  # the equations of `exact`
    for prime in periods[1:]:
        _forbid_period(model, probed.free, prime)
    if gcds:
        _prefer_a_divisor(model, gcds)
        if probed.free.sum() - len(probed.certain) - len(probed.equal_to) >= _LEAST_TO_WEIGH:
            _prefer_the_best_multiple(model, probed.free, choices, gcds[0])
    _settle(model, probed)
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


def _choices(free: Beats, strikers: NDArray[np.int64]) -> Choices:
    return list(dict.fromkeys(tuple(sorted(own[free[own]].tolist())) for own in strikers))


def _forbid_period(model: Model, free: Beats, prime: int) -> None:
    """Constraints (12) and (14), for those classes modulo n / prime that B could hold whole."""
    period = model.n // prime
    whole = np.flatnonzero(free.reshape(prime, period).all(axis=0)).tolist()
    if whole:
        full = model.new_variables(len(whole))
        for i, u_i in zip(whole, full, strict=True):
            model.rows.append(Row([*range(i, model.n, period), u_i], [1] * prime + [-1], upper=prime - 1))
        model.rows.append(Row.sum_of(full, upper=model.voices // prime - 1))


def _gcds_of_one_choice(n: int, choices: Choices) -> list[int]:
    """Divisors of n, one of which is the gcd of some entry with n. Those that many beats share come first.

    The more beats share a gcd, the fewer units take an entry with it to the divisor itself.
    """
    gcds = np.gcd(np.arange(n), n)
    shares = np.bincount(gcds).tolist()
    sets = {frozenset(gcds[list(entries)].tolist()) for entries in choices if entries and 0 not in entries}
    lists = [sorted(own, key=lambda d: (-shares[d], d)) for own in sets]
    return min(lists, key=lambda own: (-shares[own[0]], len(own), -shares[own[-1]], own), default=[])


def _prefer_a_divisor(model: Model, gcds: list[int]) -> None:
    """The first of these divisors that is the gcd of an entry with n is to be an entry itself."""
    _anchor(model, Row.sum_of(gcds, lower=1))
    for place, d in enumerate(gcds[:-1], 1):
        for x in range(2 * d, model.n, d):
            if gcd(x, model.n) == d:
                _anchor(model, Row([x, *gcds[:place]], [-1] + [1] * place, lower=0))


def _prefer_the_best_multiple(model: Model, free: Beats, choices: Choices, divisor: int) -> None:
    """B is to weigh at least as much as each uB that holds the divisor, for the units u."""
    n = model.n
    weights, scores = _weights(n, choices)
    for unit in multipliers(n, "affine")[1:_MOST_UNITS]:
        gains = (weights - weights[np.arange(n) * unit % n]) * free
        source = divisor * pow(int(unit), -1, n) % n
        if free[source] and (gains < 0).any():
            gains[source] -= scores  # without that entry, the row holds for every complement
            _anchor(model, Row(np.flatnonzero(gains).tolist(), gains[gains != 0].tolist(), lower=-scores))


def _weights(n: int, choices: Choices) -> tuple[NDArray[np.int64], int]:
    """Weights whose sum over B has a digit for each of a few beats: which entry strikes it. Also a bound on the sum."""
    weights, scores, used = np.zeros(n, dtype=np.int64), 1, {0}
    for entries in choices:
        if len(entries) > 1 and used.isdisjoint(entries) and scores * len(entries) <= _MOST_SCORES:
            weights *= len(entries)
            weights[list(entries)] = np.arange(len(entries))
            scores *= len(entries)
            used.update(entries)
    return weights, scores


def _settle(model: Model, probed: Probed) -> None:
    """State once what probing has shown, and take those variables out of all other rows and of the cuts."""
    model.rows = probed.simplified(model.rows)
    if not probed.free.all():
        _anchor(model, Row.sum_of(np.flatnonzero(~probed.free).tolist(), upper=0))
    model.rows.append(Row.sum_of(sorted(probed.certain), lower=len(probed.certain)))  # with 0: constraint (15)
    model.rows += [Row([x, y], [1, -1], 0, 0) for x, y in probed.equal_to.items()]
    model.implied = sorted({*probed.certain, *probed.equal_to} - {0})

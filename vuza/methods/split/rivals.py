"""Keeping one translate of each class: the one that the search comes to first.

Every set of a case holds the pair {0, y}. Each other pair {b, b + y} in it is a *rival*, as the translate by -b is in
that case too. The search tries each decision before its refusal. So if a rival's translate keeps the decisions that
were taken, up to one that was refused and that it would take, then the search has been there already. This is known as
symmetry breaking by dominance detection. It holds for any order of branching, and rejects only what has been listed.

Whether a rival takes a refused witness may stay open until B is nearly complete. The entry that settles it is then
*watched*, so that the decisions after it need not be compared again at every node.
"""

from typing import NamedTuple

import numpy as np

from vuza.counting.bits import add, has, make_ring, remove, window
from vuza.jit import helper
from vuza.jit.words import FULL, ONE, Ints, Words, i64, lowest, u64
from vuza.methods.split.level import BEATEN, CHOSEN, LIVE

# A decision is a row of these. It says that the entry is in B, and if the step is not 0, that entry + step is not.
ENTRY, STEP, REFUSED = range(3)

_EARLIER, _LATER, _UNDECIDED = range(3)
CHANGED, _WATCHED, COMPARED = range(3)


class Ties(NamedTuple):
    """What is known of the rivals on the way to a level, so that they are not judged from the start each time."""

    decisions: Ints
    """For each b, how many of the first decisions need not be looked at again for its translate."""
    watched: Words
    """For each prime, the entries that must not become witnesses: a rival would then take a refused decision."""
    changes: Ints
    """What to undo. A row is a b and its old number, or a newly watched entry and ~p, where p numbers its prime."""
    sizes: Ints
    """How many changes there are, how many watched entries, and how many decisions have been compared so far."""


def no_ties(d: int, primes: int) -> Ties:
    return Ties(
        decisions=np.zeros(d, dtype=np.int32),
        watched=np.zeros((primes, (d + 63) // 64), dtype=np.uint64),
        changes=np.empty((d * (1 + primes), 2), dtype=np.int32),
        sizes=np.zeros(3, dtype=np.int64),
    )


@helper
def undo(ties: Ties, changed: int) -> None:
    """Go back to the time when there were so many changes."""
    for i in range(ties.sizes[CHANGED] - 1, changed - 1, -1):
        x, old = i64(ties.changes[i, 0]), ties.changes[i, 1]
        if old < 0:
            remove(ties.watched[~old], x)
            ties.sizes[_WATCHED] -= 1
        else:
            ties.decisions[x] = old
    ties.sizes[CHANGED] = changed


@helper
def listed_before(d: int, y: int, steps: Ints, decisions: Ints, ties: Ties, level: Words, ring: Words) -> bool:
    """Whether a translate of every set below this level has come up. Rivals that can never win are marked BEATEN."""
    make_ring(d, level[CHOSEN], ring)
    if ties.sizes[_WATCHED] and _has_watched_witness(d, steps, ties.watched, level, ring):
        return True
    for w in range(level.shape[1]):
        rivals = level[CHOSEN, w] & window(ring, y, w) & ~level[BEATEN, w] & (FULL if w else ~ONE)
        while rivals:
            b = 64 * w + lowest(rivals)
            verdict, tied = _judge(d, b, steps, decisions, ties, level[LIVE], ring)
            if verdict == _EARLIER:
                return True
            if verdict == _LATER:
                level[BEATEN, w] |= rivals & (~rivals + ONE)
            elif tied > ties.decisions[b] and _noted(ties, b, i64(ties.decisions[b])):
                ties.decisions[b] = tied
            rivals &= rivals - ONE
    return False


@helper
def _has_watched_witness(d: int, steps: Ints, watched: Words, level: Words, chosen_ring: Words) -> bool:
    for p in range(len(steps)):
        for w in range(level.shape[1]):
            if watched[p, w]:
                alone = watched[p, w] & level[CHOSEN, w] & ~window(chosen_ring, steps[p], w)
                while alone:
                    if not has(level[LIVE], (64 * w + lowest(alone) + steps[p]) % d):
                        return True
                    alone &= alone - ONE
    return False


@helper
def _judge(
    d: int, b: int, steps: Ints, decisions: Ints, ties: Ties, live: Words, chosen_ring: Words
) -> tuple[int, int]:
    """Whether the search comes to the translate by -b sooner or later than to the set itself, if that is certain.

    It also returns how many of the first decisions are now done with: the two agree on them, or an entry is watched.
    """
    tied = i64(ties.decisions[b])
    for i in range(tied, len(decisions)):
        ties.sizes[COMPARED] += 1
        x, step = b + i64(decisions[u64(i), ENTRY]), i64(decisions[u64(i), STEP])
        x -= d * (x >= d)
        takes = has(chosen_ring, x)
        may_take = takes | has(live, x)
        if step:
            partner = x + step - d * (x + step >= d)
            may_take = may_take and not has(chosen_ring, partner)
            takes = takes and may_take and not has(live, partner)
        if takes == (decisions[u64(i), REFUSED] != 0):  # it takes a refused decision, or is not known to take another
            return _EARLIER if takes else _LATER if tied == i and not may_take else _UNDECIDED, tied
        if tied == i and (takes == may_take or (step and _watch(ties, steps, x, step))):
            tied += 1
    return _UNDECIDED, tied


@helper
def _watch(ties: Ties, steps: Ints, x: int, step: int) -> bool:
    """Watch an entry for the prime of this step. False if there is no room to note that."""
    p = 0
    while steps[p] != step:
        p += 1
    if has(ties.watched[p], x):
        return True
    if not _noted(ties, x, ~p):
        return False
    add(ties.watched[p], x)
    ties.sizes[_WATCHED] += 1
    return True


@helper
def _noted(ties: Ties, x: int, old: int) -> bool:
    """Note a change, so that it can be undone. False if there is no room; the change must then not be made."""
    if ties.sizes[CHANGED] == len(ties.changes):
        return False
    ties.changes[ties.sizes[CHANGED], 0], ties.changes[ties.sizes[CHANGED], 1] = x, old
    ties.sizes[CHANGED] += 1
    return True

"""Keeping one translate of each class: the one that the search comes to first.

Every set of a case holds the pair {0, y}. Each other pair {b, b + y} in it is a *rival*, as the translate by -b is in
that case too. The search tries each decision before its refusal. So if a rival's translate keeps the decisions that
were taken, up to one that was refused and that it would take, then the search has been there already. This is known as
symmetry breaking by dominance detection. It holds for any order of branching, and rejects only what has been listed.
"""

from typing import NamedTuple

import numpy as np

from vuza.counting.bits import has, make_ring, window
from vuza.jit import helper
from vuza.jit.words import FULL, ONE, Ints, Words, i64, lowest, u64
from vuza.methods.split.level import BEATEN, CHOSEN, LIVE

# A decision is a row of these. It says that the entry is in B, and if the step is not 0, that entry + step is not.
ENTRY, STEP, REFUSED = range(3)

_EARLIER, _LATER, _UNDECIDED = range(3)


class Ties(NamedTuple):
    """What is known of the rivals on the way to a level, so that they are not judged from the start each time."""

    decisions: Ints
    """For each b, on how many of the first decisions its translate is sure to agree with the set."""
    changes: Ints
    """Each b whose number was raised, with its old number, so that this can be undone."""
    changed: Ints
    """How many changes there are."""


def no_ties(d: int) -> Ties:
    return Ties(np.zeros(d, dtype=np.int32), np.empty((d, 2), dtype=np.int32), np.zeros(1, dtype=np.int32))


@helper
def undo(ties: Ties, changed: int) -> None:
    """Go back to the time when there were so many changes."""
    for i in range(ties.changed[0] - 1, changed - 1, -1):
        ties.decisions[ties.changes[i, 0]] = ties.changes[i, 1]
    ties.changed[0] = changed


@helper
def listed_before(d: int, y: int, decisions: Ints, ties: Ties, level: Words, ring: Words) -> bool:
    """Whether a translate of every set below this level has come up. Rivals that can never win are marked BEATEN."""
    make_ring(d, level[CHOSEN], ring)
    for w in range(level.shape[1]):
        rivals = level[CHOSEN, w] & window(ring, y, w) & ~level[BEATEN, w] & (FULL if w else ~ONE)
        while rivals:
            b = 64 * w + lowest(rivals)
            verdict, tied = _judge(d, b, decisions, i64(ties.decisions[b]), level[LIVE], ring)
            if verdict == _EARLIER:
                return True
            if verdict == _LATER:
                level[BEATEN, w] |= rivals & (~rivals + ONE)
            elif tied > ties.decisions[b] and ties.changed[0] < len(ties.changes):
                ties.changes[ties.changed[0], 0], ties.changes[ties.changed[0], 1] = b, ties.decisions[b]
                ties.decisions[b] = tied
                ties.changed[0] += 1
            rivals &= rivals - ONE
    return False


@helper
def _judge(d: int, b: int, decisions: Ints, tied: int, live: Words, chosen_ring: Words) -> tuple[int, int]:
    """Whether the search comes to the translate by -b sooner or later than to the set itself, if that is certain.

    The two are known to agree on the first `tied` decisions. That number is returned too, as far as it has grown.
    """
    for i in range(tied, len(decisions)):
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
        tied += (tied == i) & (takes == may_take)
    return _UNDECIDED, tied

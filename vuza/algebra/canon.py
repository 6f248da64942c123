"""Whether two given rhythms tile."""

import numpy as np

from vuza.algebra.rhythm import Rhythm


def tiling_fault(inner: Rhythm, outer: Rhythm) -> tuple[int, str] | None:
    """A beat that is struck twice or never, and a sentence about it. None if the two tile.

    >>> tiling_fault(Rhythm(4, [0, 1]), Rhythm(4, [0, 1]))
    (1, 'beat 1 is struck twice, as 0 + 1 and as 1 + 0')
    """
    n = inner.n
    few, many = sorted((inner, outer), key=len)
    struck, voice = np.zeros(n, dtype=bool), np.array(many.onsets)
    for shift in few:  # this stops at the first overlap, so it takes O(n) steps
        beats = (voice + shift) % n
        if struck[beats].any():
            beat, entries = int(beats[struck[beats]].min()), set(outer)
            ways = [f"{a} + {(beat - a) % n}" for a in inner if (beat - a) % n in entries]
            return beat, f"beat {beat} is struck twice, as {ways[0]} and as {ways[1]}"
        struck[beats] = True
    return None if struck.all() else (silent := int(struck.argmin()), f"beat {silent} is never struck")

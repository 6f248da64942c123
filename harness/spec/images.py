"""The affine image of a rhythm that a seed stands for.

For a unit u and any t, the rhythm uA + t has exactly the complements of A (Sands). So the answer stays the same, while
a search meets the beats in another order. That varies the luck even of a method that makes no random choice.
"""

import hashlib
from collections.abc import Sequence
from math import gcd


def affine_image(n: int, onsets: Sequence[int], seed: int) -> tuple[int, ...]:
    """The onsets of uA + t. Both numbers come from a hash, so they are the same in every release and on every machine.

    >>> affine_image(72, [0, 8, 16, 18, 26, 34], seed=1)
    (8, 16, 24, 26, 34, 42)
    """
    digest = hashlib.sha256(f"{n} {list(onsets)} {seed}".encode()).digest()
    units = [u for u in range(1, n + 1) if gcd(u, n) == 1]
    unit, shift = units[int.from_bytes(digest[:16]) % len(units)], int.from_bytes(digest[16:]) % n
    return tuple(sorted((unit * onset + shift) % n for onset in onsets))

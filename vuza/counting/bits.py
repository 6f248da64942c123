"""Sets of residues as 64-bit words, for the kernels that count and list.

A `ring` holds a set of Z_n twice in a row, and two spare words, so every rotation is a run of bits.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vuza.jit import helper
from vuza.jit.words import FULL, ONE, ZERO, Ints, Words, lowest, popcount, u64


def words_of(members: NDArray[np.bool_], spare: int = 0) -> Words:
    """The set that a mask marks, followed by so many empty words."""
    words = np.zeros((len(members) + 63) // 64 + spare, dtype="<u8")
    words.view(np.uint8)[: (len(members) + 7) // 8] = np.packbits(members, bitorder="little")
    return words.astype(np.uint64, copy=False)


def ring_of(members: NDArray[np.bool_]) -> Words:
    return words_of(np.concatenate([members, members]), spare=3)


@helper
def window(ring: Words, start: int, w: int) -> Any:
    """Word w of the run of bits that begins at `start`."""
    i, shift = u64((start >> 6) + w), u64(start & 63)
    return ring[i] >> shift | ring[i + ONE] << ONE << (u64(63) - shift)


@helper
def has(words: Words, x: int) -> bool:
    return words[u64(x >> 6)] >> u64(x & 63) & ONE != ZERO


@helper
def add(words: Words, x: int) -> None:
    words[u64(x >> 6)] |= ONE << u64(x & 63)


@helper
def remove(words: Words, x: int) -> None:
    words[u64(x >> 6)] &= ~(ONE << u64(x & 63))


@helper
def size_of(words: Words) -> int:
    size = 0
    for w in range(len(words)):
        size += popcount(words[w])
    return size


@helper
def valid_bits(n: int, w: int) -> Any:
    """The bits of word w that stand for residues modulo n."""
    return FULL if 64 * (w + 1) <= n else FULL >> u64(-n & 63)


@helper
def make_ring(n: int, words: Words, ring: Words) -> None:
    """Write a set twice in a row, so that any rotation of it is one run of bits.

    `words` may be the start of `ring` itself.
    """
    size, offset, shift = (n + 63) >> 6, n >> 6, u64(n & 63)
    last = words[u64(size - 1)]
    for w in range(size):
        ring[u64(w)] = words[u64(w)]
    carry = last if shift else ZERO
    for w in range(size):
        word = words[u64(w)] if w < size - 1 else last
        ring[u64(offset + w)] = carry | word << shift
        carry = word >> ONE >> (u64(63) - shift)
    ring[u64(offset + size)] = carry


@helper
def list_members(words: Words, out: Ints) -> None:
    i = 0
    for w in range(len(words)):
        word = words[w]
        while word:
            out[u64(i)] = 64 * w + lowest(word)
            word &= word - ONE
            i += 1


@helper
def outranked(n: int, y: int, live: Words, chosen: Words, chosen_ring: Words) -> bool:
    """For a set with the pair {0, y}: whether another pair {b, b + y} is sure to give a lesser translate.

    The set holds what is `chosen`, and perhaps some of what is `live`. Of two sets, the lesser has the first beat on
    which they differ. So the other pair wins if it does with the chosen entries alone, against all the live ones too.
    """
    for v in range(len(chosen)):
        anchors = chosen[v] & window(chosen_ring, y, v) & (FULL if v else ~ONE)
        while anchors:
            b = 64 * v + lowest(anchors)
            anchors &= anchors - ONE
            for w in range(len(chosen)):
                theirs = window(chosen_ring, b, w)
                different = (theirs ^ (chosen[w] | live[w])) & valid_bits(n, w)
                if different:
                    if different & (~different + ONE) & theirs:
                        return True
                    break
    return False

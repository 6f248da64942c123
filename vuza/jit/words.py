"""Operations on 64-bit words, as Python runs them. `vuza.jit.intrinsics` has their machine instructions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Ints = NDArray[np.int32]

# Numba turns a mix of signed and unsigned words into floats, and tests every signed index for wrapping.
u64: Any = np.uint64
i64: Any = np.int64
ZERO, ONE, FULL = u64(0), u64(1), u64(2**64 - 1)
SLACK, LANES = 32, 8


def lowest(word: Any) -> int:
    """The position of the lowest bit; 64 for no bit."""
    bits = int(word) | 1 << 64
    return (bits & -bits).bit_length() - 1


def popcount(word: Any) -> int:
    return int(word).bit_count()


def reversed_bits(word: Any) -> Any:
    return u64(int(f"{word:064b}"[::-1], 2))


def store_positions(out: NDArray[np.integer], at: int, word: Any, base: int) -> None:
    """Write base + the position of each bit of the word to out[at:]. Up to SLACK further places may receive junk."""
    positions = [base + i for i, bit in enumerate(f"{word:b}"[::-1]) if bit == "1"]
    out[at : at + len(positions)] = positions


def store_word(out: NDArray[np.uint8], at: int, word: Any) -> None:
    """Write the eight bytes of the word to out[at:], in the machine's order."""
    out[at : at + 8] = np.array([word], dtype=np.uint64).view(np.uint8)


def overlay(ring: Words, starts: Ints, count: int, words: int, once: Words, twice: Words) -> None:
    """Lay the runs of bits that begin at the first `count` starts over each other, for so many words.

    `once` gets the bits that at least one run has, and `twice` those that two have. The ring must have LANES
    words to spare. The other two need LANES - 1, which may receive junk.
    """
    bits, first, second = int.from_bytes(ring.astype("<u8").tobytes(), "little"), 0, 0
    for start in starts[:count].tolist():
        second |= first & bits >> start
        first |= bits >> start
    for out, found in (once, first), (twice, second):
        out[:words] = np.frombuffer((found % (1 << 64 * words)).to_bytes(8 * words, "little"), dtype="<u8")

"""Remembered counts: a hash table whose keys are compared in full, in bounded memory.

A key is a run of words, of which the first holds the length of the run in its low half. A record is the key, the
number of digits of the count, and those digits.
"""

from typing import Any, NamedTuple

import numpy as np

from vuza.jit import helper, kernel
from vuza.jit.words import ONE, ZERO, Ints, Words, i64, u64

MOST_WORDS = 32 << 20  # 256 MB

_USED, _RECORDS = range(2)
_LOW_HALF, _ODD = u64(2**32 - 1), u64(0x9E3779B97F4A7C15)


class Memo(NamedTuple):
    slots: Ints
    """Where each record starts; 0 if the slot is empty. Their number is a power of two."""
    records: Words
    sizes: Ints
    """The words and the records in use."""


def empty_memo(longest_record: int) -> Memo:
    records = np.empty(1024 + 2 * longest_record, dtype=np.uint64)
    return Memo(np.zeros(256, dtype=np.int32), records, np.array([1, 0], dtype=np.int32))


def with_room(memo: Memo, longest_record: int) -> Memo:
    """A memo with room for another count: this one, a larger one, or at the limit one that has forgotten everything."""
    slots, records, sizes = memo
    if sizes[_USED] + longest_record > len(records):
        if len(records) >= MOST_WORDS:
            return Memo(np.zeros_like(slots), records, np.array([1, 0], dtype=np.int32))
        records = np.empty(min(8 * len(records), MOST_WORDS + longest_record), dtype=np.uint64)
        records[: sizes[_USED]] = memo.records[: sizes[_USED]]
    if 2 * sizes[_RECORDS] >= len(slots):
        slots = np.zeros(4 * len(slots), dtype=np.int32)
        _index(slots, records, int(sizes[_USED]))
    return Memo(slots, records, sizes)


def prepare_memo() -> None:
    """Load or compile the kernel that a growing memo needs."""
    _index(*empty_memo(0)[:2], 1)


@helper
def has_room(memo: Memo, longest_record: int) -> bool:
    return memo.sizes[_USED] + longest_record <= len(memo.records) and 2 * memo.sizes[_RECORDS] < len(memo.slots)


@helper
def recall(memo: Memo, key: Words, numbers: Words, top: int) -> int:
    """Push the count of this key and return the new top, or return -1."""
    record = memo.slots[_slot(memo.slots, memo.records, key)]
    if record == 0:
        return -1
    at = record + i64(key[0] & _LOW_HALF)
    digits = i64(memo.records[at])
    for i in range(digits):
        numbers[top + i] = memo.records[at + 1 + i]
    numbers[top + digits] = digits
    return top + digits + 1


@helper
def remember(memo: Memo, key: Words, numbers: Words, top: int) -> None:
    """Store the top number under the key."""
    at, length, digits = memo.sizes[_USED], i64(key[0] & _LOW_HALF), i64(numbers[top - 1])
    memo.slots[_slot(memo.slots, memo.records, key)] = at
    for i in range(length):
        memo.records[at + i] = key[i]
    memo.records[at + length] = digits
    for i in range(digits):
        memo.records[at + length + 1 + i] = numbers[top - 1 - digits + i]
    memo.sizes[_USED] += length + 1 + digits
    memo.sizes[_RECORDS] += 1


@helper
def scrambled(word: Any) -> Any:
    """A hash of one word. It maps 0 to 0."""
    word = (word ^ word >> u64(31)) * _ODD
    return word ^ word >> u64(29)


@helper(inline=False)
def _slot(slots: Ints, records: Words, key: Words) -> int:
    """The slot of the key, or the empty one where it belongs."""
    length, mask, slot = i64(key[0] & _LOW_HALF), u64(len(slots) - 1), ZERO
    for i in range(length):
        slot = scrambled(slot + key[i])
    while slots[slot & mask]:
        record, same = slots[slot & mask], 0
        while same < length and records[record + same] == key[same]:
            same += 1
        if same == length:
            break
        slot += ONE
    return i64(slot & mask)


@kernel
def _index(slots: Ints, records: Words, used: int) -> None:
    at = 1
    while at < used:
        slots[_slot(slots, records, records[at:])] = at
        at += i64(records[at] & _LOW_HALF)
        at += i64(records[at]) + 1

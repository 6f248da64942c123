"""From recipes to normal forms, on packed words.

The least sorted translate of a set is the rotation whose bits, read from position 0, are greatest.
"""

from collections.abc import Callable

import numpy as np

from vuza.algebra.classes import Block, onset_dtype
from vuza.counting.bits import add, has, make_ring, valid_bits, window
from vuza.jit import helper, kernel
from vuza.jit.words import ONE, SLACK, ZERO, Ints, Words, i64, lowest, popcount, reversed_bits, store_positions, u64
from vuza.methods.split.glue import FIRST, OFFSET, PERIOD, SIZE, Pool

Allocate = Callable[[int, np.dtype], Block]

_SHORT_GAP = 6


def normal_forms(n: int, size: int, pool: Pool, recipes: Ints, units: Ints, allocate: Allocate = np.empty) -> Block:
    """The normal forms of the recipes that represent their class. `units` omits 1."""
    out = allocate(len(recipes) * size + SLACK, onset_dtype(n))
    scratch = np.zeros((6, 2 * ((n + 63) >> 6) + 2), dtype=np.uint64)
    work, positions = np.empty((2, len(units) + 1), dtype=np.int32), np.empty(size + SLACK, dtype=out.dtype)
    rows = _assemble(n, pool.pages, pool.page_of, pool.onsets, recipes, units.copy(), scratch, work, positions, out)
    block = out[: rows * size].reshape(rows, size)
    return block.copy() if 2 * rows < len(recipes) else block


@kernel
def _assemble(
    n: int,
    pages: Ints,
    page_of: Ints,
    onsets: Ints,
    recipes: Ints,
    units: Ints,
    scratch: Words,
    work: Ints,
    positions: Block,
    out: Block,
) -> int:
    g, words, size = recipes.shape[1] // 2, (n + 63) >> 6, len(positions) - SLACK
    first, last, ring, form, starts, done = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4], scratch[5]
    rows = 0
    if g == 1 and len(units) == 0:  # each recipe is one sorted set, so no bits are needed
        for k in range(len(recipes)):
            at = pages[page_of[recipes[k, 0]], OFFSET] + (recipes[k, 0] - pages[page_of[recipes[k, 0]], FIRST]) * size
            rows += _least_translate(n, onsets[at : at + size], positions, out[rows * size :])
        return rows
    for k in range(len(recipes)):
        # From one recipe to the next, mostly the last shift alone changes: the rest is kept as bits.
        stale = k == 0
        for r in range(g - 1):
            stale = stale or recipes[k, r] != recipes[k - 1, r] or recipes[k, g + r] != recipes[k - 1, g + r]
        if stale:
            _clear(first, words)
            for r in range(g - 1):
                _draw(n, g, r, recipes[k, r], i64(recipes[k, g + r]), pages, page_of, onsets, first)
        if k == 0 or recipes[k, g - 1] != recipes[k - 1, g - 1]:
            _clear(last, words)
            _draw(n, g, g - 1, recipes[k, g - 1], i64(0), pages, page_of, onsets, last)
            make_ring(n, last, last)
        turn = n - g * recipes[k, 2 * g - 1]
        for w in range(words):
            form[w] = first[w] | window(last, turn, w)
        form[words - 1] &= valid_bits(n, words - 1)
        make_ring(n, form, ring)

        start = _least_start(n, ring, form, positions)
        # If the entries repeat around the cosets, g / cycle recipes give this class. One has its start here.
        if start < 0 or (recipes[k, 2 * g] < g and start % g >= recipes[k, 2 * g]):
            continue
        for w in range(words):
            form[w] = window(ring, start, w)
        form[words - 1] &= valid_bits(n, words - 1)
        if len(units) == 0 or _is_affine_least(n, form, ring, starts, done, units, work):
            _unpack(form, words, out, rows * size)
            rows += 1
    return rows


@helper
def _least_translate(n: int, onsets: Ints, gaps: Block, out: Block) -> bool:
    """Write the normal form of a sorted set, which begins where its gaps read least. False if the set is periodic."""
    size = len(onsets)
    shortest = gaps[size - 1] = onsets[0] + n - onsets[size - 1] - 1  # less 1, so that a gap of n fits as well
    for i in range(size - 1):
        gaps[u64(i)] = onsets[u64(i + 1)] - onsets[u64(i)] - 1
        shortest = min(shortest, onsets[u64(i + 1)] - onsets[u64(i)] - 1)
    best = 0
    while gaps[u64(best)] != shortest:
        best += 1
    rival = best + 1
    while rival < size:  # a start that loses takes the run that it matched along
        run, ours, theirs = 0, best, rival
        while gaps[u64(ours)] == gaps[u64(theirs)]:
            run += 1
            if run == size:
                return False
            ours, theirs = (ours + 1) * (ours + 1 < size), (theirs + 1) * (theirs + 1 < size)
        if gaps[u64(ours)] < gaps[u64(theirs)]:
            rival += run + 1
        else:
            best = max(best + run + 1, rival)
            rival = best + 1
        while rival < size and gaps[u64(rival)] != shortest:
            rival += 1
    for i in range(size - best):
        out[u64(i)] = onsets[u64(best + i)] - onsets[best]
    for i in range(best):
        out[u64(size - best + i)] = onsets[u64(i)] + n - onsets[best]
    return True


@helper
def _clear(bits: Words, words: int) -> None:
    for w in range(words):
        bits[w] = ZERO


@helper
def _draw(
    n: int, g: int, coset: int, entry: int, shift: int, pages: Ints, page_of: Ints, onsets: Ints, bits: Words
) -> None:
    """Add the entry, shifted and repeated with its period, to one coset."""
    page = pages[page_of[entry]]
    at, stride = page[OFFSET] + (entry - page[FIRST]) * page[SIZE], g * page[PERIOD]
    for i in range(page[SIZE]):
        x = g * (onsets[u64(at + i)] + shift) + coset
        x -= stride * (x >= stride)
        while x < n:
            add(bits, x)
            x += stride


@helper
def _unpack(bits: Words, words: int, out: Block, at: int) -> int:
    """Write the positions of the bits to out[at:], and return where they end."""
    for w in range(words):
        word = bits[u64(w)]
        store_positions(out, at, word, 64 * w)
        at += popcount(word)
    return at


@helper
def _least_start(n: int, ring: Words, bits: Words, positions: Block) -> int:
    """Where the normal form begins, or -1 if the set is periodic."""
    words = (n + 63) >> 6
    count = 0
    for gap in range(1, min(_SHORT_GAP, n) + 1):  # it begins with the shortest gap
        for w in range(words):
            starts = bits[w] & window(ring, gap, w)
            positions[u64(count)] = 64 * w + lowest(starts) % 64  # few words hold a start, and hardly any holds two
            count += starts != ZERO
            starts &= starts - ONE
            while starts:
                positions[u64(count)] = 64 * w + lowest(starts)
                count, starts = count + 1, starts & starts - ONE
        if count:
            break
    if count == 0:
        count = _unpack(bits, words, positions, i64(0))

    best, greatest, tied, mask = 0, ZERO, False, valid_bits(n, 0)
    for i in range(count):  # the first 64 bits nearly always decide
        key = reversed_bits(window(ring, i64(positions[i]), 0) & mask)
        tied = (key == greatest) | (tied & (key < greatest))
        best = i if key > greatest else best
        greatest = max(greatest, key)
    return _race(n, ring, positions, count) if tied else i64(positions[best])


@helper
def _race(n: int, ring: Words, positions: Block, count: int) -> int:
    """Settle ties in linear time, as `vuza.algebra.classes` does: a start that loses takes the run it matched along."""
    words = (n + 63) >> 6
    best, rival = 0, 1
    while rival < count:
        a, b = i64(positions[best]), i64(positions[rival])
        w, different = -1, ZERO
        while not different:
            w += 1
            if w == words:
                return -1
            different = (window(ring, a, w) ^ window(ring, b, w)) & valid_bits(n, w)
        run = 64 * w + lowest(different)
        if has(ring, a + run):
            while rival < count and positions[rival] <= b + run:
                rival += 1
        else:
            best = rival
            while positions[best] <= a + run:
                best += 1
            rival = best + 1
    return i64(positions[best])


@helper
def _is_affine_least(n: int, form: Words, ring: Words, starts: Words, done: Words, units: Ints, work: Ints) -> bool:
    """Whether a normal form is also the least of its affine class.

    Try one unit from each coset of the form's stabiliser, as far as that has come to light.

    A unit that beats one set often beats the next, so it moves to the front. The answer is unaffected.
    """
    make_ring(n, form, ring)
    _clear(done, (n + 63) >> 6)
    known, fixing = work[0], work[1]  # the units in `done`, and generators of the stabiliser
    known[0] = 1
    add(done, 1)
    count, closed, generators = 1, 0, 0
    for i in range(len(units)):
        u = units[i]
        if has(done, u):
            continue
        verdict = _compare_images(n, form, ring, starts, u)
        if verdict < 0:
            for j in range(i, 0, -1):
                units[j] = units[j - 1]
            units[0] = u
            return False
        known[count] = u
        add(done, u)
        count += 1
        if verdict == 0:
            fixing[generators] = u
            generators, closed = generators + 1, 0
        while closed < count:
            for j in range(generators):
                product = i64(u64(known[closed]) * u64(fixing[j]) % u64(n))
                if not has(done, product):
                    known[count] = product
                    add(done, product)
                    count += 1
            closed += 1
    return True


@helper
def _compare_images(n: int, form: Words, ring: Words, starts: Words, stride: int) -> int:
    """Compare the affine images under one unit with the form.

    Reading the set from an onset in strides of a unit spells an affine image.

    Returns -1 if one of these images is less than the form, 0 if the least is equal, and 1 otherwise.
    """
    words = (n + 63) >> 6
    for w in range(words):
        starts[w] = form[w]
    t, reach, alive = 0, 0, n
    while alive > 2 and t < n - 1:  # all starts at once, while there are many
        t += 1
        reach += stride - n * (reach + stride >= n)
        if has(form, t):
            alive = 0
            for w in range(words):
                starts[w] &= window(ring, reach, w)
                alive += popcount(starts[w])
        else:
            early = ZERO
            for w in range(words):
                early |= starts[w] & window(ring, reach, w)
            if early:
                return -1
    verdict = 1
    for w in range(words if alive else 0):
        word = starts[w]
        while word:
            x = 64 * w + lowest(word) + reach
            x -= n * (x >= n)
            word &= word - ONE
            for s in range(t + 1, n):
                x += stride - n * (x + stride >= n)
                if has(form, x) != has(form, s):
                    if has(form, x):
                        return -1
                    break
            else:
                verdict = 0
    return verdict

"""Naming a set of entries in a way that most of its images under the tree group share.

Z_n is the product of the Z_(p^e), and each of those is a tree: residues modulo p, then p^2, and so on. Permuting
the children of any node keeps the gcd of every difference. So the entries are renumbered after sorting each
node's children by a hashed *colour*, which describes the entries below the child. Whatever order comes out, the
result is an image of the set, so a poor colouring costs time but never a count.

In Z_12 = Z_3 x Z_4, the entries 1, 3 and 7 are the pairs (1, 1), (0, 3) and (1, 3). Sorting moves the fullest
children to the front: in Z_3 the leaf 1, and in Z_4 the odd branch and its leaf 3. That gives (0, 2), (1, 0)
and (0, 0), as it does for 0, 2 and 4, or for any other image.

Two siblings are *twins* if exchanging them maps the set to itself. Entries that exchanges of twins connect have
the same count, so the search tries only one of them.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vuza.algebra.arithmetic import full_power, primes
from vuza.counting.bits import add, has
from vuza.counting.memo import scrambled
from vuza.jit import helper
from vuza.jit.words import ONE, ZERO, Ints, Words, u64


class Trees(NamedTuple):
    """The nodes of all the trees, numbered so that parents come first and siblings are adjacent."""

    roots: Ints
    """The first node of each tree, and the number of all nodes."""
    primes: Ints
    parent: Ints
    span: Ints
    """What moving a node one place among its siblings adds to the number of an entry below it."""
    leaves: Ints
    """For each tree and residue of Z_n, its leaf."""


class Labels(NamedTuple):
    """Working space. `number` and `orbit` are the results, in the order of the entries."""

    colour: Words
    shade: Words
    """The colours of a node and its ancestors together."""
    blend: Words
    """For each entry, the sum of the shades of its leaves."""
    offset: Ints
    """For each node, what it and its ancestors add to the number of an entry."""
    below: Ints
    order: Ints
    number: Ints
    orbit: Ints


@lru_cache(maxsize=16)
def trees_of(n: int) -> Trees:
    factors = sorted(primes(n), key=lambda p: full_power(n, p))
    roots, parents, spans, leaves, span = [0], [np.arange(0)], [np.arange(0)], [], 1
    for p in factors:
        power, first = full_power(n, p), roots[-1]
        span *= power
        parents.append(np.array([-1]))
        spans.append(np.array([0]))
        width, path = 1, np.zeros(power, dtype=np.int32)
        while width < power:  # `first` and `width` describe the level above
            parents.append(first + np.arange(width * p) // p)
            spans.append(np.full(width * p, span // (width * p)))
            path = path * p + np.arange(power) // width % p
            first, width = first + width, width * p
        leaves.append(np.tile(first + path, n // power))
        roots.append(first + width)
    arrays = roots, factors, np.concatenate(parents), np.concatenate(spans), np.reshape(leaves, (len(factors), n))
    return Trees(*(np.array(array, dtype=np.int32) for array in arrays))


def labels_for(n: int, trees: Trees) -> Labels:
    nodes = len(trees.parent)
    colour, shade = np.empty((2, nodes), dtype=np.uint64)
    offset, below, order = np.empty((3, nodes), dtype=np.int32)
    number, orbit = np.empty((2, n), dtype=np.int32)
    return Labels(colour, shade, np.empty(n, dtype=np.uint64), offset, below, order, number, orbit)


@helper(inline=False)
def renumber(trees: Trees, labels: Labels, entries: Ints, bits: Words) -> None:
    """Fill `labels.number`, and add those numbers to `bits`.

    A first round refines the colours. The second sorts one tree after another, and from then on colours a node by
    its place, so that the later trees break their ties to suit the earlier ones.
    """
    shade, blend = labels.shade, labels.blend
    for node in range(len(shade)):
        shade[node] = ZERO
    for i in range(len(entries)):
        blend[i], labels.number[i] = ONE, 0
    for round_ in range(2):
        for tree in range(len(trees.primes)):
            root, end, leaves = trees.roots[tree], trees.roots[tree + 1], trees.leaves[tree]
            _colour(trees, labels, tree, entries)
            if round_ == 0:
                for node in range(root + 1, end):
                    shade[node] = scrambled(shade[trees.parent[node]] + labels.colour[node] + u64(root))
            else:
                _sort(trees, labels, tree)
                for i in range(len(entries)):
                    labels.number[i] += labels.offset[u64(leaves[u64(entries[i])])]
            for i in range(len(entries)):
                blend[i] += shade[u64(leaves[u64(entries[i])])]
    for i in range(len(entries)):
        add(bits, labels.number[i])


@helper
def _colour(trees: Trees, labels: Labels, tree: int, entries: Ints) -> None:
    """Colour each node of one tree by what the other trees say of the entries below it. An empty node gets 0."""
    root, end, leaves = trees.roots[tree], trees.roots[tree + 1], trees.leaves[tree]
    colour, shade, blend = labels.colour, labels.shade, labels.blend
    for node in range(root, end):
        colour[node] = ZERO
    for i in range(len(entries)):
        leaf = u64(leaves[u64(entries[i])])
        blend[i] -= shade[leaf]
        colour[leaf] += scrambled(blend[i])
    for node in range(end - 1, root, -1):
        colour[trees.parent[node]] += scrambled(colour[node])


@helper
def _sort(trees: Trees, labels: Labels, tree: int) -> None:
    """Order each node's children by falling colour, and set their offsets and shades by that order."""
    root, p, order = trees.roots[tree], trees.primes[tree], labels.order
    labels.offset[root] = 0
    for first in range(root + 1, trees.roots[tree + 1], p):
        for node in range(first, first + p):
            at = node
            while at > first and labels.colour[order[at - 1]] < labels.colour[node]:
                order[at] = order[at - 1]
                at -= 1
            order[at] = node
        for rank in range(p):
            node = order[first + rank]
            labels.offset[node] = labels.offset[trees.parent[node]] + rank * trees.span[node]
            labels.shade[node] = scrambled(u64(labels.offset[node]) + (u64(tree + 1) << u64(32)))


@helper(inline=False)
def find_orbits(trees: Trees, labels: Labels, entries: Ints, bits: Words) -> None:
    """After `renumber`, fill `labels.orbit`: the least number that exchanging twins takes each entry to."""
    below, offset, order = labels.below, labels.offset, labels.order
    matched = labels.colour  # the colours are spent: count the entries whose image under the exchange is there
    for i in range(len(entries)):
        labels.orbit[i] = 0
    for tree in range(len(trees.primes)):
        root, end, p, leaves = trees.roots[tree], trees.roots[tree + 1], trees.primes[tree], trees.leaves[tree]
        for node in range(root, end):
            below[node], matched[node] = 0, ZERO
        for i in range(len(entries)):
            node = leaves[entries[i]]
            while node != root:
                below[node] += 1
                if offset[node] > offset[trees.parent[node]] and has(bits, labels.number[i] - trees.span[node]):
                    matched[node] += ONE
                node = trees.parent[node]
        for first in range(root + 1, end, p):
            eldest = 0  # the rank of the first in this run of twins
            for rank in range(p):
                node = order[first + rank]
                if rank and not (below[node] == below[order[first + rank - 1]] and matched[node] == u64(below[node])):
                    eldest = rank
                offset[node] = offset[trees.parent[node]] + eldest * trees.span[node]
        for i in range(len(entries)):
            labels.orbit[i] += offset[leaves[entries[i]]]

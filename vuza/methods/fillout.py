"""The Fill-Out Procedure as a method."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import fillout
from fillout import textbook
from vuza.algebra.classes import Block, UpTo, multipliers
from vuza.algebra.rhythm import Rhythm
from vuza.methods.interface import Decision, Log, Method, Task, refuse_above

_NONE = Decision(None, "the Fill-Out Procedure found no complement that is aperiodic")


@dataclass(frozen=True)
class FillOut(Method):
    """The Fill-Out Procedure in plain Python."""

    def _search(self, rhythm: Rhythm) -> fillout.Search | textbook.Search:
        return fillout.Search(rhythm.n, rhythm.onsets)

    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        units = multipliers(rhythm.n, up_to)
        search = self._search(rhythm)
        for complement in search:
            if fillout.represents_class(rhythm.n, complement, units):
                log.record(nodes=search.nodes)
                yield np.array([complement])
        log.record(nodes=search.nodes)

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        search = self._search(rhythm)
        witness = next((b for b in search if fillout.is_aperiodic(rhythm.n, b)), None)
        log.record(nodes=search.nodes)
        return _NONE if witness is None else Decision(Rhythm(rhythm.n, witness))

    def check_size(self, rhythm: Rhythm, task: Task) -> None:
        refuse_above(50_000, rhythm.n, "n")  # the search holds 3n masks of n bits


@dataclass(frozen=True)
class FillOutTextbook(FillOut):
    """The Fill-Out Procedure on plain lists: an ablation, and no baseline."""

    def _search(self, rhythm: Rhythm) -> textbook.Search:
        return textbook.Search(rhythm.n, rhythm.onsets)


@dataclass(frozen=True)
class FillOutJit(Method):
    """The Fill-Out Procedure compiled with Numba: the same tree, the same answers."""

    packages = ("numba",)

    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        from fillout import compiled

        units = np.array(multipliers(rhythm.n, up_to))
        search = compiled.Search(rhythm.n, rhythm.onsets)
        for block in search.blocks():
            log.record(nodes=search.nodes)
            yield block[compiled.represent_classes(rhythm.n, block, units)]
        log.record(nodes=search.nodes)

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        from fillout import compiled

        search = compiled.Search(rhythm.n, rhythm.onsets)
        witness = search.first_aperiodic()
        log.record(nodes=search.nodes)
        return _NONE if witness is None else Decision(Rhythm(rhythm.n, witness))

    def check_size(self, rhythm: Rhythm, task: Task) -> None:
        refuse_above(50_000, rhythm.n, "n")

    def prepare(self, task: Task) -> None:
        self.count(Rhythm(4, [0, 2]), "affine", Log())

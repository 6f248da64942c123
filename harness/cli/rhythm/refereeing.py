"""Holding a plug-in's answer to `count`, `complements` or `decide` against the referee's."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

import numpy as np

from harness.cli.common.watch import Query
from harness.executors.local import LocalExecutor
from harness.measuring.referee import MOST_ONSETS_LISTED, Doubt, Referee
from harness.solvers.interface import Outcome
from harness.solvers.program.sifting import Seen
from harness.spec.status import Task
from harness.store.rows import Refereed
from harness.store.solutions import decode
from harness.store.truths import false_no, first_missing, wrong_count
from vuza.algebra.classes import Block, UpTo
from vuza.algebra.rhythm import Rhythm
from vuza.errors import VerificationError
from vuza.logger import notes
from vuza.methods.periodic import quotients, repeated

_DEFAULT_SECONDS = 60


class Judge:
    """Each of its checks raises VerificationError for a wrong answer."""

    def __init__(self, referee: Referee, query: Query, method: str, periodic: bool) -> None:
        self._referee, self._query, self._method, self._periodic = referee, query, method, periodic

    def on_count(self, rhythm: Rhythm, up_to: UpTo, found: int, listed: Seen | None = None) -> Refereed:
        if (outcomes := self._ask(rhythm, "count", up_to)) is None:
            return "unconfirmed"
        truth = sum(getattr(outcome, f"{up_to}_classes") for outcome in outcomes.values())
        if found == truth:
            return "confirmed"
        example = None
        if listed is not None and found < truth <= MOST_ONSETS_LISTED * len(rhythm) // rhythm.n:
            lists = _lists_in(self._ask(rhythm, "enumerate", up_to) or {}, rhythm.n)
            example = first_missing(np.concatenate(lists), listed.blocks()) if lists else None
        raise self._wrong(wrong_count(found, truth, up_to, example))

    def on_a_no(self, rhythm: Rhythm) -> Refereed:
        if (outcomes := self._ask(rhythm, "decide", "translation")) is None:
            return "unconfirmed"
        if witnesses := _lists_in(outcomes, rhythm.n):
            raise self._wrong(false_no(witnesses[0][0].tolist()))
        return "confirmed"

    def checked_listing(self, rhythm: Rhythm, up_to: UpTo, blocks: Iterator[Block]) -> Iterator[Block]:
        """Pass verified translation classes on if they are distinct, and at their end check their number."""
        listed = Seen()
        for block in blocks:
            if len(listed.new_among(block.astype(np.int32))) < len(block):
                raise self._wrong("it lists a class twice")
            for row in block.tolist() if up_to == "affine" else ():
                if (found := Rhythm(rhythm.n, row)) != found.normal_form("affine"):
                    raise self._wrong(f"{row} is not the normal form of its affine class")
            yield block
        self.on_count(rhythm, up_to, len(listed), listed)

    def _ask(self, rhythm: Rhythm, task: Task, up_to: UpTo) -> dict[int, Outcome] | None:
        """The referee's answer for each period that a complement may have. None, with a warning, if one is lacking."""
        folded = quotients(rhythm) if self._periodic else [rhythm]
        doubts = [Doubt(one.n, " ".join(map(str, one.onsets)), task, up_to) for one in folded]
        with self._query.off_the_clock():
            outcomes = {doubt.n: outcome for doubt, outcome in self._referee.answers(doubts)}
        if failed := [outcome for outcome in outcomes.values() if outcome.status != "ok"]:
            cause = f"did not finish in {self._referee.seconds:g} s" if failed[0].status == "timeout" else "failed"
            notes.warning("the answer of %s is unconfirmed: the referee %s", self._method, cause)
            return None
        return outcomes

    def _wrong(self, fault: str) -> VerificationError:
        return VerificationError(f"{self._method} is WRONG: {fault}")


@contextmanager
def judge_of(query: Query, method: str, periodic: bool, timeout: float | None) -> Iterator[Judge]:
    with closing(LocalExecutor(1)) as executor:
        yield Judge(Referee(executor, timeout or _DEFAULT_SECONDS), query, method, periodic)


def _lists_in(outcomes: dict[int, Outcome], n: int) -> list[Block]:
    return [repeated(decode(*one.stored), period, n) for period, one in outcomes.items() if one.stored]

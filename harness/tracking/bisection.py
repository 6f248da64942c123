"""Finding the first commit that is slower or wrong, between a good commit and a bad one.

Each candidate is measured in alternation with the good end, so the machine may drift from one candidate to the next.
Only the searches on which the two ends differ are measured. The culprit must then lose against its own parent too.
"""

from dataclasses import dataclass, field
from math import sqrt
from typing import Literal

from harness.tracking.bench import CannotRun
from harness.tracking.compare import Judged
from harness.tracking.duel import Duels, Question
from harness.tracking.repository import Commit
from vuza.errors import InputError
from vuza.logger import notes

_State = Literal["good", "bad", "passed over"]


@dataclass(frozen=True)
class Bisection:
    """What `harness.bisect` has found.

    Attributes
    ----------
    culprit : str or None
        The full hash of the first commit that is slower or wrong. None if no single commit could be named.
    suspects : list of str
        Without a culprit, the hashes of the commits among which the change lies. Empty if the two ends do not differ.
    regressions : list of str
        How the culprit differs from its parent, or without one, how the bad end differs from the good one.
    skipped : dict
        The commits that were passed over, each with the reason.
    conclusion : str
        The outcome in a sentence.

    Examples
    --------
    In the repository `mine`, the last of three commits has made the plug-in `method.py` lose a class:

    >>> import harness
    >>> found = harness.bisect("HEAD~2", "HEAD", repo="mine", plugins="method.py", only="r01-A")
    >>> len(found.culprit), found.suspects, found.skipped
    (40, [], {})
    """

    culprit: str | None
    conclusion: str
    suspects: list[str] = field(default_factory=list)
    regressions: list[str] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)


def find_culprit(duels: Duels, line: list[Commit]) -> Bisection:
    """Search a line of commits, of which each is a parent of the next."""
    good, bad = line[0], line[-1]
    notes.info("comparing the two ends, %s and %s", good.short, bad.short)
    try:
        ends = duels.between(good, bad)
    except CannotRun as error:
        raise InputError(f"{error}. Both ends must run") from None
    symptoms = [judged for judged in ends if _is_worse(judged)]
    if symptoms:
        return _Search(duels, good, symptoms).along(line)
    conclusion = f"The ends do not differ: {bad.short} is neither slower than {good.short} nor newly wrong."
    if faults := [judged.sentence for judged in ends if judged.verdict.is_regression]:
        conclusion += f" But {good.short} is no good commit, so choose an older one."
    elif all(judged.verdict.kind == "not judged" for judged in ends):
        raise InputError(f"nothing could be judged: no search finishes in both {good.short} and {bad.short}")
    return Bisection(None, conclusion, regressions=faults)


def _is_worse(judged: Judged) -> bool:
    """Whether the newer commit is to blame for something.

    A fault that the older commit has too is none of the newer one's doing.
    """
    return judged.verdict.is_regression and judged.old.state not in ("wrong", "failed")


class _Search:
    def __init__(self, duels: Duels, good: Commit, symptoms: list[Judged]) -> None:
        self._duels, self._good = duels, good
        self._symptoms = {judged.search: judged for judged in symptoms}
        self._questions = [Question(one.search, one.now.instance, self._threshold(one)) for one in symptoms]
        self._skipped: dict[str, str] = {}

    def along(self, line: list[Commit]) -> Bisection:
        """Bisect a line of commits that begins with a good commit and ends with a bad one."""
        low, high = 0, len(line) - 1
        while untried := [place for place in range(low + 1, high) if line[place].hash not in self._skipped]:
            place = min(untried, key=lambda place: abs(2 * place - low - high))
            state = self._state_of(line[place], left=len(untried).bit_length())
            if state == "good":
                low = place
            elif state == "bad":
                high = place
        parent, candidate = line[low], line[high]
        if high > low + 1:
            return self._only_a_range(line[low : high + 1], "the commits between them had to be passed over")
        if branch := self._bad_branch_merged_by(candidate, parent):
            notes.info("%s merges a branch that has the fault; going on there", candidate.short)
            return self.along(branch)

        notes.info("confirming %s against its parent", candidate.short)
        if found := [one.sentence for one in self._duels.between(parent, candidate, self._questions) if _is_worse(one)]:
            conclusion = f"The first bad commit is {candidate}. It is confirmed against its parent, {parent.short}."
            return Bisection(candidate.hash, conclusion, regressions=found, skipped=self._skipped)
        cause = (
            f"{candidate.short} is not clearly worse than its parent, so the change is gradual or the times are noisy"
        )
        return self._only_a_range(line, cause)

    def _threshold(self, symptom: Judged) -> float:
        """The ratio above which a commit counts as bad.

        A small slowdown is cut in the middle, where noise is least likely to put a commit on the wrong side.
        """
        ratio = self._duels.thresholds.ratio
        return min(ratio, sqrt(symptom.verdict.ratio)) if symptom.verdict.ratio else ratio

    def _state_of(self, commit: Commit, left: int) -> _State:
        try:
            found = self._duels.between(self._good, commit, self._questions)
        except CannotRun as error:
            if error.commit != commit:
                raise
            found, reason = [], f"it cannot run: {error.reason}"
        else:
            reason = next((one.sentence for one in found if one.verdict.is_regression), "it lacks one of the searches")
        finally:
            self._duels.bench.release(commit)
        state: _State = "good"
        if shown := [one for one in found if self._shows_the_symptom(one)]:
            state, reason = "bad", shown[0].sentence
        elif len(found) < len(self._questions) or any(one.verdict.is_regression for one in found):
            state, self._skipped[commit.hash] = "passed over", reason
        why = "" if state == "good" else f": {reason}"
        notes.info("%s is %s%s; about %d more to measure", commit, state, why, left)
        return state

    def _shows_the_symptom(self, judged: Judged) -> bool:
        """Whether a commit is bad in the way that the bad end is.

        A fault of another kind than the bad end's may be a passing one, and tells nothing about ours.
        """
        kind, symptom = judged.verdict.kind, self._symptoms[judged.search]
        if kind == "failed":
            return symptom.verdict.kind == "failed" and _kind_of_failure(judged) == _kind_of_failure(symptom)
        if kind == "wrong":
            return symptom.verdict.kind == "wrong"
        return judged.verdict.is_regression

    def _bad_branch_merged_by(self, commit: Commit, parent: Commit) -> list[Commit] | None:
        """The line of a merged branch that starts good and ends bad, if there is one."""
        repository = self._duels.bench.subject.repository
        for other in [repository.commit(other) for other in commit.parents if other != parent.hash]:
            try:
                branch = repository.line(parent, other)
            except InputError:  # it brings nothing new, or has a history of its own
                continue
            left = len(branch).bit_length()
            if self._state_of(other, left) == "bad" and (
                branch[0] in (self._good, parent) or self._state_of(branch[0], left) == "good"
            ):
                return branch
        return None

    def _only_a_range(self, line: list[Commit], cause: str) -> Bisection:
        conclusion = f"The change lies after {line[0]} and up to {line[-1]}. No single commit can be named: {cause}."
        regressions = [judged.sentence for judged in self._symptoms.values()]
        return Bisection(None, conclusion, [commit.hash for commit in line[1:]], regressions, self._skipped)


def _kind_of_failure(judged: Judged) -> set[str]:
    """What a stored message begins with: the name of an exception, or "verification failed"."""
    return {run.message.partition(":")[0].partition(". ")[0] for run in judged.now.timing.runs if run.status == "error"}

"""Finding the first commit that is slower or wrong, between a good commit and a bad one.

Each candidate is measured in alternation with the good end, so the machine may drift from one candidate to the next.
Only the searches on which the two ends differ are measured, and only the fault that the bad end has counts. The
culprit must then lose against its own parent too.
"""

import hashlib
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from math import sqrt
from pathlib import Path
from typing import Any, Literal

from harness.analysis.thresholds import Budget
from harness.analysis.verdicts import Judged
from harness.revisions.cache import KEY_LENGTH, Entry
from harness.revisions.repository import Commit
from harness.revisions.revision import CannotRun
from harness.revisions.subject import Subject
from harness.store.writer import Writer
from harness.tracking.blame import with_blame
from harness.tracking.duel import Duel, Question
from harness.tracking.rounds import Bench, make_results_folder
from harness.tracking.wording import greatest_rise, hints_in, row_of, where_in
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
    undecided : list of str
        If the ends are not shown to differ, the searches of which the runs cannot tell.
    blocking : list of str
        Those of them whose estimate is beyond the limit, or that were not measured.
    where : list of dict
        The functions whose cost grew most at the culprit, as in `harness.Comparison`.
    rows : list of dict
        The regressions with their figures and intervals, as in `harness.Comparison`.
    judged : list
        What `rows` is made from. Its form may change from release to release.
    warnings : list of str
        Why `where` is empty or poor, if it is.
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
    undecided: list[str] = field(default_factory=list)
    where: list[dict[str, Any]] = field(default_factory=list)
    judged: list[Judged] = field(default_factory=list, repr=False)
    warnings: list[str] = field(default_factory=list)
    blocking: list[str] = field(default_factory=list)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows as `--json` prints them."""
        return list(map(row_of, self.judged))


def bisected(subject: Subject, budget: Budget, line: list[Commit], out: Path | None) -> Bisection:
    """Without `out`, the runs lie in the cache. If they name no commit they are dropped, so a second try is new."""
    with closing(Bench(subject, line[-1])) as bench, ExitStack() as held:
        if out is not None:
            make_results_folder(out)
            held.enter_context(closing(Writer(out)))
            return _find_culprit(bench, budget, out / "runs" / subject.setting(), line)
        facts = repr([subject.repository.root, subject.setting(), line[0].hash, line[-1].hash])
        entry = held.enter_context(closing(Entry(hashlib.sha256(facts.encode()).hexdigest()[:KEY_LENGTH])))
        entry.keep()
        try:
            held.enter_context(closing(Writer(entry.folder)))
        except InputError:  # the same bisection is under way in another process
            entry = held.enter_context(closing(Entry()))
        found = _find_culprit(bench, budget, entry.folder / "runs", line)
        if found.culprit is None:
            entry.discard()
        return found


def _find_culprit(bench: Bench, budget: Budget, folder: Path, line: list[Commit]) -> Bisection:
    """Search a line of commits, of which each is a parent of the next. The duels are kept in the folder."""
    good, bad = line[0], line[-1]
    notes.info("comparing the two ends, %s and %s", good.short, bad.short)
    try:
        ends = Duel(bench, budget, good, bad).held_in(folder)
    except CannotRun as error:
        raise InputError(f"{error}. Both ends must run") from None
    if symptoms := [judged for judged in ends if _is_worse(judged)]:
        return _Search(bench, budget, folder, good, symptoms).along(line)
    conclusion = f"The ends do not differ: {bad.short} is neither slower than {good.short} nor newly wrong."
    if rise := greatest_rise(ends):
        conclusion = f"{bad.short} is within the limits of {good.short}, and not newly wrong.{rise}"
    blocking = [one.sentence for one in ends if one.verdict.may_be_worse]
    if undecided := [
        one.sentence for one in ends if one.verdict.judgement == "cannot tell" and one.verdict.kind != "not judged"
    ]:
        conclusion = f"Cannot tell whether {bad.short} is worse than {good.short}. It is not newly wrong."
    if faults := [judged.sentence for judged in ends if judged.verdict.is_regression]:
        conclusion += f" But {good.short} is no good commit, so choose an older one."
    elif all(judged.verdict.kind == "not judged" for judged in ends):
        raise InputError(f"nothing could be judged: no search finishes in both {good.short} and {bad.short}")
    return Bisection(None, conclusion, regressions=faults, undecided=undecided, judged=ends, blocking=blocking)


def _is_worse(judged: Judged) -> bool:
    """Whether the newer commit is to blame for something.

    A fault that the older commit has too is none of the newer one's doing.
    """
    return judged.verdict.is_regression and judged.old.state not in ("wrong", "failed")


class _Search:
    def __init__(self, bench: Bench, budget: Budget, folder: Path, good: Commit, symptoms: list[Judged]) -> None:
        self._bench, self._budget, self._folder, self._good = bench, budget, folder, good
        self._symptoms = {self._question(symptom): symptom for symptom in symptoms}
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
        if found := [one for one in self._duel(parent, candidate) if _is_worse(one) and self._shows_a_symptom(one)]:
            conclusion = f"The first bad commit is {candidate}. It is confirmed against its parent, {parent.short}."
            found = with_blame(self._bench, parent, candidate, found)
            named = Bisection(candidate.hash, conclusion, [], [one.sentence for one in found], self._skipped)
            return replace(named, where=where_in(found), judged=found, warnings=hints_in(found))
        cause = (
            f"{candidate.short} is not clearly worse than its parent, so the change is gradual or the times are noisy"
        )
        return self._only_a_range(line, cause)

    def _question(self, symptom: Judged) -> Question:
        """A small slowdown is cut in the middle, where noise is least likely to put a commit on the wrong side."""
        if symptom.verdict.change is None:
            return Question(symptom.search, symptom.now.instance, any_method=symptom.old.state == "missing")
        ratio = min(self._budget.limit(symptom.measure), sqrt(symptom.verdict.change.ratio))
        return Question(symptom.search, symptom.now.instance, symptom.measure, ratio)

    def _duel(self, one: Commit, other: Commit) -> list[Judged]:
        return Duel(self._bench, self._budget, one, other, list(self._symptoms)).held_in(self._folder)

    def _state_of(self, commit: Commit, left: int) -> _State:
        try:
            found = self._duel(self._good, commit)
        except CannotRun as error:
            if error.commit != commit:
                raise
            found, reason = [], f"it cannot run: {error.reason}"
        else:
            troubles = (one.sentence for one in found if one.verdict.is_regression or one.verdict.may_be_worse)
            reason = next(troubles, "it lacks one of the searches")
        finally:
            self._bench.release([commit])
        state: _State = "good"
        is_answered = all(any(question.is_about(one.search) for one in found) for question in self._symptoms)
        if shown := [one for one in found if self._shows_a_symptom(one)]:
            state, reason = "bad", shown[0].sentence
        elif not is_answered or any(one.verdict.is_regression or one.verdict.kind == "not measured" for one in found):
            state, self._skipped[commit.hash] = "passed over", reason
        why = "" if state == "good" else f": {reason}"
        notes.info("%s is %s%s; about %d more to measure", commit, state, why, left)
        return state

    def _shows_a_symptom(self, judged: Judged) -> bool:
        """Whether a commit is bad in the way that the bad end is.

        A fault of another kind than the bad end's may be a passing one, and tells nothing about ours.
        """
        symptoms = [symptom for question, symptom in self._symptoms.items() if question.is_about(judged.search)]
        return any(_is_alike(judged, symptom) for symptom in symptoms)

    def _bad_branch_merged_by(self, commit: Commit, parent: Commit) -> list[Commit] | None:
        """The line of a merged branch that starts good and ends bad, if there is one."""
        repository = self._bench.subject.repository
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
        suspects = [commit.hash for commit in line[1:]]
        return Bisection(None, conclusion, suspects, regressions, self._skipped, judged=[*self._symptoms.values()])


def _is_alike(judged: Judged, symptom: Judged) -> bool:
    kind, expected = judged.verdict.kind, symptom.verdict.kind
    if kind == expected == "failed":
        return _kind_of_failure(judged) == _kind_of_failure(symptom)
    return kind == expected or (kind, expected) == ("stopped", "slower")


def _kind_of_failure(judged: Judged) -> set[str]:
    """What a stored message begins with: the name of an exception, or "verification failed"."""
    return {run.message.partition(":")[0].partition(". ")[0] for run in judged.now.timing.runs if run.status == "error"}

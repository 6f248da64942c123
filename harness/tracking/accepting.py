"""Costs that a team has decided to bear."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from harness.analysis.verdicts import Judged, Verdict, factor
from harness.formats.name_lists import split_names
from vuza.errors import InputError

_LINE = re.compile(r"^[ \t]*accept-cost:(.*)$", re.IGNORECASE | re.MULTILINE)
_COSTS = ("slower", "open", "too few repeats", "drifted", "by chance")


@dataclass(frozen=True)
class Accepted:
    """`METHOD` or `METHOD:INSTANCE`. Each may be a pattern."""

    text: str

    def covers(self, one: Judged) -> bool:
        """Only a measured cost can be accepted: never a wrong answer, a failure, or a search that has not ended."""
        if one.verdict.kind not in _COSTS:
            return False
        methods = {one.search.method.lower(), one.now.timing.runs[0].algorithm}
        colons = [place for place, character in enumerate(self.text) if character == ":"]  # a label may hold some
        readings = [(self.text, "*"), *((self.text[:place], self.text[place + 1 :]) for place in colons)]
        return any(
            any(_matches(name, method.strip().lower()) for name in methods) and _matches(one.now.instance, id_.strip())
            for method, id_ in readings
        )


def accepted_by_flags(texts: str | Iterable[str]) -> list[Accepted]:
    lists = [split_names(text) for text in ([texts] if isinstance(texts, str) else texts)]
    if not all(lists):
        raise InputError("accept: name a method, as METHOD or METHOD:INSTANCE")
    return [Accepted(name) for names in lists for name in names]


def accepted_by_commits(messages: str) -> list[Accepted]:
    """What the lines `Accept-cost:` name.

    >>> accepted_by_commits("Check each class twice\\n\\nAccept-cost: mine, split:z900-*")
    [Accepted(text='mine'), Accepted(text='split:z900-*')]
    """
    return [Accepted(name) for line in _LINE.findall(messages) for name in split_names(line)]


def with_accepted(judged: Sequence[Judged], accepted: Sequence[Accepted]) -> tuple[list[Judged], list[Accepted]]:
    """The verdicts, of which those on accepted costs no longer count, and the acceptances that cover nothing."""
    found = [_as_accepted(one) if any(rule.covers(one) for rule in accepted) else one for one in judged]
    return found, [rule for rule in accepted if not any(map(rule.covers, judged))]


def _as_accepted(one: Judged) -> Judged:
    verdict = one.verdict
    assert verdict.change is not None
    text = verdict.text if verdict.is_regression else f"ratio {factor(verdict.change.ratio, one.measure)}, not certain"
    return replace(one, verdict=Verdict("accepted", f"{text}, accepted", change=verdict.change))


def _matches(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern)  # the label of a grid's combination holds brackets

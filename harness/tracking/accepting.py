"""Costs that a team has decided to bear. A rule is `METHOD` or `METHOD:INSTANCE`, and each may be a pattern."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from harness.analysis.verdicts import Judged, Verdict, factor
from harness.formats.name_lists import split_names
from vuza.errors import InputError

_LINE = re.compile(r"^[ \t]*accept-cost:(.*)$", re.IGNORECASE | re.MULTILINE)
_COSTS = ("slower", "open", "too few repeats", "drifted", "by chance")


def accepted_by_flags(texts: str | Iterable[str]) -> list[str]:
    lists = [split_names(text) for text in ([texts] if isinstance(texts, str) else texts)]
    if not all(lists):
        raise InputError("accept: name a method, as METHOD or METHOD:INSTANCE")
    return [name for names in lists for name in names]


def accepted_by_commits(messages: str) -> list[str]:
    """What the lines `Accept-cost:` name.

    >>> accepted_by_commits("Check each class twice\\n\\nAccept-cost: mine, split:z900-*")
    ['mine', 'split:z900-*']
    """
    return [name for line in _LINE.findall(messages) for name in split_names(line)]


def with_accepted(judged: Sequence[Judged], accepted: Sequence[str]) -> tuple[list[Judged], list[str]]:
    """The verdicts, of which those on accepted costs no longer count, and the rules that cover nothing."""
    found = [_as_accepted(one) if any(_covers(rule, one) for rule in accepted) else one for one in judged]
    return found, [rule for rule in accepted if not any(_covers(rule, one) for one in judged)]


def _covers(rule: str, one: Judged) -> bool:
    """Only a measured cost can be accepted: never a wrong answer, a failure, or a search that has not ended."""
    methods = {one.search.method.lower(), one.now.timing.runs[0].algorithm}
    colons = [place for place, character in enumerate(rule) if character == ":"]  # a label may hold some
    return one.verdict.kind in _COSTS and any(
        any(_matches(name, method.strip().lower()) for name in methods) and _matches(one.now.instance, id_.strip())
        for method, id_ in [(rule, "*"), *((rule[:place], rule[place + 1 :]) for place in colons)]
    )


def _as_accepted(one: Judged) -> Judged:
    text = one.verdict.text if one.verdict.is_regression else f"ratio {factor(one.ratio, one.measure)}, not certain"
    return replace(one, verdict=Verdict("accepted", f"{text}, accepted", change=one.verdict.change))


def _matches(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern)  # the label of a grid's combination holds brackets

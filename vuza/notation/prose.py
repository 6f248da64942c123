"""What people write around a rhythm: a name and a notation before it, and the period or a remark after it."""

import re
from logging import WARNING

from vuza.errors import InputError
from vuza.logger import caution
from vuza.notation.scanner import BRACKETS, Scanner

_PROMPT = re.compile(r"out ?\[\d+\] *[:=]|>>>")
_ITEM = re.compile(r"\d+\.\s+(?:[{(\[]|\d++(?!\.))")
_LEADING_N = re.compile(r"n\s*=\s*(\d{1,18})[\s,;]+(?=[a-z]\w*\s*=)")
_NAME = re.compile(r"[a-z]\w*+(?:\{\w+\})?(?:\([a-z]\))?\s*(?::=|=|<-)")
_PREFIX = re.compile(r"([a-z]+)\s*:")
_PERIOD = re.compile(
    r"""mod(?:ulo)? [\s({]* [a-z] (?:\^|\*\*) [\s{]* (\d{1,18}) [\s}]* - \s* 1 \b [\s)}]*
      | (?:mod(?:ulo)? | z \s* [_/]? | n \s* = | period) [\s({]* (\d{1,18}) \b [\s)}]*
      | z \s* / \s* (\d{1,18}) \s* z""",
    re.VERBOSE,
)
_LINKS = {"in", "of", "with", "where", "for", "⊂", "⊆", "∈", "(", ")", ".", ",", ";", ":"}


def opening(scanner: Scanner, notations: tuple[str, ...]) -> str:
    """Pass over a prompt and `A =`. Returns the notation that a prefix such as `grid:` names, if there is one."""
    scanner.match(_PROMPT)
    token = scanner.peek()
    if scanner.match(_ITEM):
        raise scanner.error(f"{token} looks like the number of an item; leave it out, or drop its point", token)
    if stated := scanner.match(_LEADING_N):
        scanner.state_n(int(stated[1]), token)
    scanner.match(_NAME)
    token, prefix = scanner.peek(), scanner.match(_PREFIX)
    if prefix and prefix[1] not in notations:
        raise scanner.error(f"unknown notation {prefix[1]!r:.40}; choose from {', '.join(notations)}", token)
    return prefix[1] if prefix else ""


def closing(scanner: Scanner) -> None:
    """Check any period that the rest of the text names. Words may follow a closed bracket, but no other number."""
    closed, words, depth = scanner.text[: scanner.at].rstrip(" ,;").endswith(tuple(BRACKETS.values())), [], 0
    if closed and scanner.typed.count("'") == 1 and re.search(r"[])}]'", scanner.typed):
        raise InputError("the ' after the set could mean its complement, or another set: write that set, or drop the '")
    while (token := scanner.peek()).kind != "end":
        if stated := scanner.match(_PERIOD):
            scanner.state_n(int(stated[stated.lastindex or 0]), token)
            continue
        depth += (token.text == "(") - (token.text == ")")
        if depth < 0 or not (token.text in _LINKS or (closed and token.kind == "word" and token.text != "mod")):
            raise scanner.unexpected()
        if token.text not in _LINKS:
            words.append(token.text)
        scanner.take()
    if words:
        caution(f"the words after the rhythm are ignored: {' '.join(words):.80}", WARNING)

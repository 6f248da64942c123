"""The placeholders of a program's command and standard input, such as `{n}`."""

import re
from collections.abc import Iterable, Mapping

from harness.solvers.interface import Question

OF_EVERY_PROGRAM = ("n", "size", "onsets", "rhythm", "task", "up_to", "seed", "threads", "timeout", "scratch")

_PLACEHOLDER = re.compile(r"\{\{(?P<literal>[^\W\d]\w*)\}\}|(?P<dollar>\$?)\{(?P<name>[^\W\d]\w*)\}")


def names_in(text: str, known: Iterable[str] = ()) -> list[str]:
    """The placeholders in a text. `{{n}}` is none, and nor is a shell's `${HOME}`.

    >>> names_in("--n={n} {{size}} ${HOME} {print $1}")
    ['n']
    """
    return [m["name"] for m in _PLACEHOLDER.finditer(text) if m["name"] and (not m["dollar"] or m["name"] in known)]


def values_for(question: Question, options: Mapping[str, object], scratch: str) -> dict[str, str]:
    onsets = list(map(str, question.rhythm))
    return {name: str(value) for name, value in options.items()} | {
        "scratch": scratch,
        "n": str(question.n),
        "size": str(len(onsets)),
        "onsets": " ".join(onsets),
        "rhythm": ",".join(onsets),
        "task": question.task,
        "up_to": question.up_to,
        "timeout": f"{question.timeout:.10g}",
    }


def filled(text: str, values: Mapping[str, str]) -> str:
    """The text with its placeholders replaced. What a value holds is never replaced in turn."""

    def value(match: re.Match[str]) -> str:
        if match["literal"]:
            return f"{{{match['literal']}}}"
        return match["dollar"] + values[match["name"]] if match["name"] in values else match[0]

    return _PLACEHOLDER.sub(value, text)


def filled_words(words: Iterable[str], values: Mapping[str, str]) -> list[str]:
    """Each word stays one word, except for `{onsets}` by itself, which becomes a word for each onset."""
    command: list[str] = []
    for word in words:
        command += values["onsets"].split() if word == "{onsets}" else [filled(word, values)]
    return command

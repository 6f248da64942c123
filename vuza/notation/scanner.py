"""Text as tokens, with the place of each, and the limits on what a text may expand to."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from vuza.errors import InputError, TooLargeError

MOST_DIGITS = 18
MOST_DEPTH = 30
MOST_STEPS = 5_000_000

BRACKETS = {"{": "}", "[": "]", "(": ")"}
TIMES = ("*", "·")

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
# Each character or command becomes text of the same length, so that every token keeps its place.
_CHARACTERS = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZΦ⊕⊞−–—×∗⋅∙⊔⊎", "abcdefghijklmnopqrstuvwxyzφ++---**··∪∪")
_CHARACTERS |= {ord(blank): ord(" ") for blank in '$"`“”‘’\u200b\ufeff'}
_COMMANDS = {"oplus": "+", "cup": "∪", "sqcup": "∪", "cdot": "·", "times": "*", "phi": "φ", "varphi": "φ", "frac": "÷"}
_COMMANDS |= {
    "dfrac": "÷",
    "lbrace": "{",
    "rbrace": "}",
    "{": "{",
    "}": "}",
    "pmod": "mod",
    "bmod": "mod",
    "mod": "mod",
}
_COMMANDS |= dict.fromkeys(["dots", "ldots", "cdots", "dotsc", "dotsb"], "...")
_COMMANDS |= dict.fromkeys(["setminus", "smallsetminus", "backslash"], "∖")
_COMMANDS |= dict.fromkeys(["subset", "subseteq", "in"], "in")
_COMMANDS |= dict.fromkeys(["left", "right", "big", "bigl", "bigr", "quad", "qquad", "mathbb", *",;:! ()[]"], "")
# A spreadsheet's error value, such as #N/A, is no comment.
_NOISE = re.compile(
    r"#(?!n/a|ref!|div/0!|value!|num!|name\?).*|(?<![0-9])'|'(?![0-9])|phi|\\(?:math[a-z]+|text)\s*\{([^{}\\]*)\}|\\([a-z]+|.)"
)

_TOKEN = re.compile(
    r"""\s*+(?:
        (?P<number>[0-9]+(?:\.(?!\.)[0-9]*(?:e[-+]?[0-9]+)?|e[-+][0-9]+)?)
      | (?P<word>mod(?:ulo)?(?![a-z])|[a-z]{2}\w*(?:\.[a-z]\w*)*|[a-z])
      | (?P<dots>\.(?:\ ?\.)+|⋯)
      | (?P<sign>\*\*|.)
      | (?P<end>$)
    )""",
    re.VERBOSE,
)
_EXCERPT = 30
_WHAT_WE_READ = (
    "A rhythm is a list of onsets such as 0,3,6; a grid such as x..x..x.; intervals:(3 3 2); a polynomial such as "
    "1+x^3+x^6; or a sum of sets such as {0,1} + {0,4,...,20}"
)


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int

    def __str__(self) -> str:
        return "the end of the text" if self.kind == "end" else f"{self.text!r:.40}"


class Scanner:
    """Reads the tokens of one text.

    `text` is the input in lower case, without typography, LaTeX, quotes and comments. `at` is how far it is read.

    `typed` still has all of those, with each character at the same place. `n` is the period, or None for a set of
    integers.
    """

    def __init__(self, text: str, n: int | None) -> None:
        text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)
        text = re.sub(r"(?<=\}) \\ (?=\{)", " ∖ ", text)
        if lowered := re.search("([0-9]+)([₀-₉]+)", re.sub("#.*", "", text)):
            raise InputError(
                f"the subscript of {lowered[0]:.40} could be a modulus, a base or an index: write the onsets themselves"
            )
        raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda match: "^" + match[0].translate(_RAISED), text)
        self.typed = unicodedata.normalize("NFKC", raised)
        self.with_tildes = _NOISE.sub(_plain, self.typed.translate(_CHARACTERS))
        self.text = self.with_tildes.replace("~", " ")  # a rest in a grid, and elsewhere LaTeX's space
        self.n, self.at = n, 0
        self.partner: list[int] | None = None
        """The B of a canon that is written as one object."""
        self.notation = ""
        """What a prefix has said the text is."""
        self._depth = self._steps = 0
        self._latest = (-1, Token("end", "", 0, 0))

    def peek(self, after: Token | None = None) -> Token:
        """The next token, or the one after a given token."""
        at = after.end if after else self.at
        if self._latest[0] != at:
            match = _TOKEN.match(self.text, at)
            assert match and match.lastgroup
            self._latest = at, Token(match.lastgroup, match[match.lastgroup], *match.span(match.lastgroup))
        return self._latest[1]

    def take(self) -> Token:
        token = self.peek()
        self.at = token.end
        return token

    def accept(self, *texts: str) -> bool:
        """Take the next token if it is one of these."""
        found = self.peek().text in texts
        if found:
            self.take()
        return found

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Take what the pattern matches at the next token, if it does."""
        if found := pattern.match(self.text, self.peek().start):
            self.at = found.end()
        return found

    def integer(self) -> int:
        """A whole number, perhaps negative, and perhaps written as a floating-point number."""
        sign = -1 if self.accept("-") else 1
        token = self.take()
        if token.kind != "number":
            raise self.error(f"a number is needed here, not {token}", token)
        written, _, exponent = token.text.partition("e")
        whole, _, fraction = written.partition(".")
        point = len(whole) + int(exponent or 0) if len(exponent) < 5 else MOST_DIGITS + 1
        digits = (whole + fraction).ljust(min(point, MOST_DIGITS), "0")
        if not 0 < point <= MOST_DIGITS or digits[point:].strip("0"):
            raise self.error(f"cannot read {token} as a whole number of up to {MOST_DIGITS} decimal digits", token)
        if fraction == "000" and not exponent and 0 < 1000 * int(whole) < (self.n or 10**6):
            raise self.error(f"{token} could be {int(whole)} or {int(whole)}000; write it without the point", token)
        return sign * int(digits[:point])

    def subscript(self) -> int:
        """The k of I_k, I_{k}, I(k) or Ik."""
        self.accept("_")
        if self.peek().text not in BRACKETS:
            return self.integer()
        with self.brackets():
            return self.integer()

    @contextmanager
    def brackets(self) -> Iterator[Token]:
        """Take an opening bracket now, and its partner at the end of the block."""
        opening = self.take()
        if opening.text not in BRACKETS:
            raise self.error(f"a bracket is needed here, not {opening}", opening)
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise self.error(f"brackets are nested deeper than the limit of {MOST_DEPTH}", opening, TooLargeError)
        yield opening
        self._depth -= 1
        closing = self.peek()
        if closing.kind == "end":
            raise self.error(f"the brackets do not pair up: this {opening} is never closed", opening)
        if closing.text in BRACKETS.values() and closing.text != BRACKETS[opening.text]:
            raise self.error(f"the brackets do not pair up: {opening} is closed by {closing}", closing)
        if not self.accept(BRACKETS[opening.text]):
            raise self.unexpected()

    def spend(self, steps: int, token: Token) -> None:
        """Count work against the limit. Call this before making so many numbers or terms."""
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise self.error(f"expanding this takes more than the limit of {MOST_STEPS:,} steps", token, TooLargeError)

    def state_n(self, stated: int, token: Token) -> None:
        """Note that the text names this period, and refuse it unless it is n."""
        if stated != self.n:
            asked = "the question is about the integers" if self.n is None else f"n is {self.n}"
            raise self.error(f"the text says {stated}, but {asked}", token)

    def unexpected(self) -> InputError:
        token = self.peek()
        if token.kind == "end":
            return self.error("the text ends too early", token)
        if token.text == "#":
            return self.error("this is a spreadsheet's error value, not a number", token)
        if token.text in BRACKETS.values() and not self._depth:
            return self.error(f"the brackets do not pair up: this {token} closes none", token)
        return self.unreadable(f"cannot read {token} here", token)

    def unreadable(self, cause: str, token: Token) -> InputError:
        """The error for text in no notation of ours. It says what we do read."""
        return InputError(f"{self.error(cause, token)}\n{_WHAT_WE_READ}")

    def error(self, cause: str, token: Token, kind: type[InputError] = InputError) -> InputError:
        """An error that shows the cause above the part of the line that it concerns."""
        at, shown = min(token.start, len(self.typed.rstrip())), self.typed
        line_start = shown.rfind("\n", 0, at) + 1
        before = shown[max(line_start, at - _EXCERPT) : at]
        excerpt = "".join(c if c.isprintable() else " " for c in before + shown[at : at + _EXCERPT].split("\n")[0])
        line = f"line {shown.count(chr(10), 0, at) + 1}, " if "\n" in shown.strip() else ""
        return kind(f"{cause}, at {line}column {at - line_start + 1}:\n    {excerpt}\n    {' ' * len(before)}^")


def _plain(match: re.Match[str]) -> str:
    if match[2] is not None:
        return _COMMANDS.get(match[2], match[0]).rjust(len(match[0]))
    return ("φ" if match[0] == "phi" else match[1] or "").rjust(len(match[0]))

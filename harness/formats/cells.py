"""The cells of a table. A figure stays a number until a form of the table turns it into text."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Bound = Literal["", ">", "≥"]
Number = int | float

_LARGEST_FLOAT = 1e308


def figure(value: float) -> str:
    """Write a number with three significant digits, and without an exponent.

    >>> figure(0.00012345), figure(12.345), figure(12345.6)
    ('0.000123', '12.3', '12346')
    """
    return f"{value:.{max(0, 2 - math.floor(math.log10(abs(float(f'{value:.3g}')))))}f}" if value else "0"


def shown(value: Number) -> str:
    """Write a count in full, and a measured value as a `figure`."""
    return str(value) if isinstance(value, int) else figure(value)


@dataclass(frozen=True)
class Cell:
    """A leading number, further figures, and a remark. Each may be absent.

    >>> str(Cell(0.5, then="[{least}–{greatest}]", figures={"least": 0.4, "greatest": 0.7}, remark="lossy"))
    '0.500 [0.400–0.700] lossy'
    """

    value: Number | None = None
    bound: Bound = ""
    then: str = ""
    """How the further figures follow the leading number, with their names in braces."""
    figures: Mapping[str, Number] = field(default_factory=dict)
    remark: str = ""
    before_remark: str = " "
    style: Callable[[Number], str] = shown
    is_best: bool = False
    is_wrong: bool = False
    has_note: bool = False
    """Whether a note of the table refers to it. Then it gets an asterisk, except in CSV."""
    search: tuple[str, str] | None = None
    """The instance and the method, if it sums up runs."""

    @property
    def lead(self) -> str:
        return "" if self.value is None else f"{self.bound} {self.style(self.value)}".lstrip()

    @property
    def rest(self) -> str:
        """The text after the leading number."""
        text = self.then.format_map({name: shown(value) for name, value in self.figures.items()})
        text = f" {text}" if text and self.value is not None else text
        is_first = self.value is None and not text
        return text + (self.remark if is_first or not self.remark else self.before_remark + self.remark)

    @property
    def marked(self) -> str:
        return f"{self}*" if self.has_note else str(self)

    @property
    def size(self) -> float | None:
        """What it is sorted by. A bound comes just above the number itself."""
        number = next(iter(self.figures.values()), None) if self.value is None else self.value
        return None if number is None else min(number, _LARGEST_FLOAT) * (1 + 1e-9 if self.bound else 1)

    @property
    def parts(self) -> dict[str, Number | str]:
        """All that it holds, by name."""
        parts: dict[str, Number | str] = {} if self.value is None else {"value": self.value}
        texts = {"bound": self.bound, "remark": self.remark}
        return parts | dict(self.figures) | {name: text for name, text in texts.items() if text}

    def __str__(self) -> str:
        return self.lead + self.rest


Content = Cell | Number | str | None


def as_cell(content: Content) -> Cell:
    if isinstance(content, Cell):
        return content
    return Cell(remark=content) if isinstance(content, str) else Cell(content)


def span(ends: tuple[float, float] | None) -> Cell:
    return Cell(then="{least}–{greatest}", figures={"least": ends[0], "greatest": ends[1]}) if ends else Cell()


def range_of(values: Sequence[float]) -> str:
    """The least and the greatest of these, for a sentence.

    >>> range_of([3.0, 1.0]), range_of([2.0])
    ('1.00 to 3.00', '2.00')
    """
    return " to ".join(dict.fromkeys(map(figure, (min(values), max(values)))))


def tally(**counts: int) -> Cell:
    """Counts between slashes.

    >>> str(tally(wins=3, losses=0))
    '3 / 0'
    """
    return Cell(then=" / ".join(f"{{{name}}}" for name in counts), figures=counts)

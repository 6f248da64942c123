"""The kinds of value in a spec, read from text as people write them. Command-line flags use them too."""

import re
import unicodedata
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from harness.spec.status import MAX_SECONDS
from vuza.methods.registry import suggestion

T = TypeVar("T")

_MOST_DIGITS = 20_000
_PLAIN_WORDS = {
    "missing": "is required",
    "model_type": "must be a mapping of keys to values",
    "dict_type": "must be a mapping of keys to values",
    "string_type": "must be a piece of text",
    "int_type": "must be a whole number",
    "too_short": "must not be empty",
}

_SECONDS = {"": 1, "ms": 0.001, "s": 1, "sec": 1, "second": 1, "m": 60, "min": 60, "minute": 60}
_SECONDS |= {"h": 3600, "hr": 3600, "hour": 3600, "d": 86400, "day": 86400}
_MEGABYTES = {"": 1, "m": 1, "mb": 1, "mib": 1, "g": 1024, "gb": 1024, "gib": 1024}


def seconds(value: Any) -> float:
    """A positive duration.

    >>> seconds("10m"), seconds("1e3"), seconds("1.5 hours")
    (600.0, 1000.0, 5400.0)
    """
    if ":" in str(value):
        raise ValueError(f"{value!r} could mean minutes or hours; write it with a unit, such as 90s or 1.5h")
    amount = _quantity(value, _SECONDS, "a time, such as 600, 10m or 2h")
    if amount > MAX_SECONDS:
        raise ValueError(f"{value} is above the limit of one year")
    return amount


def megabytes(value: Any) -> float:
    """A positive amount of memory, in units of 2^20 bytes."""
    return _quantity(value, _MEGABYTES, "an amount of memory, such as 500 (MB) or 2GB")


def _quantity(value: Any, units: dict[str, Any], expected: str) -> float:
    match = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)\s*([a-z]*)", str(value).strip().lower())
    unit = match and (match[2] if match[2] in units else match[2].removesuffix("s"))
    if not match or unit not in units or len(match[1]) > 40:
        raise ValueError(f"{value!r:.60} is not {expected}")
    if float(match[1]) <= 0:
        raise ValueError(f"must be positive, not {value}")
    return float(match[1]) * units[unit]


def _whole(value: Any) -> Any:
    """Read a whole number. It is decimal, whatever zeros lead."""
    if not isinstance(value, str):
        return value
    if not re.fullmatch(r"[-+]?\d+(_\d+)*(\.0)?", value.strip()):
        raise ValueError(f"{value!r:.60} is not a whole number in decimal digits")
    if len(value) > _MOST_DIGITS:
        raise ValueError(f"has more than the limit of {_MOST_DIGITS:,} digits")
    return int(value.strip().removesuffix(".0"))


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple | range) else [value]


def numbers(value: Any) -> Any:
    """Read a list of numbers. A list of numbers may be `{2, 9}`, which YAML reads as a mapping, or `2 9`."""
    if isinstance(value, dict) and all(item is None for item in value.values()):
        value = list(value)
    return [word for item in _listed(value) for word in str(item).replace(",", " ").split()]


def _one_line(value: str) -> str:
    if not value.strip():
        raise ValueError("must not be empty")
    if any(unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") for character in value.strip()):
        raise ValueError("must be one line, without control characters")
    return value.strip()


def _distinct(seeds: list[int]) -> list[int]:
    if len(set(seeds)) < len(seeds):
        raise ValueError("has a seed twice; `repeat` measures the same run again")
    return seeds


def lowered(value: Any) -> Any:
    """Put a keyword into lower case, as it may come in any."""
    return value.strip().lower() if isinstance(value, str) else value


Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[Whole, Field(ge=0)]
Positive = Annotated[Whole, Field(ge=1)]
Seconds = Annotated[float, BeforeValidator(seconds)]
Megabytes = Annotated[float, BeforeValidator(megabytes)]
Name = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
Numbers = Annotated[list[Positive], BeforeValidator(numbers)]
Seed = Annotated[Count, Field(le=2_000_000_000)]
Seeds = Annotated[list[Seed], BeforeValidator(numbers), Field(min_length=1), AfterValidator(_distinct)]
Many = Annotated[list[T], BeforeValidator(_listed)]
Keyword = Annotated[T, BeforeValidator(lowered)]


class UnknownKey(ValueError):
    """The error for a key that a section does not have.

    It carries the key, so that the message can point at its line.
    """

    def __init__(self, key: str, known: list[str]) -> None:
        super().__init__(f"unknown key{suggestion(key, known)}")
        self.key = key


def complaint(error: ValidationError) -> tuple[tuple[int | str, ...], str]:
    """The keys that lead to the first bad value, and what is wrong with it in plain words."""
    fault = error.errors()[0]
    cause = fault.get("ctx", {}).get("error")
    location = (*fault["loc"], *([cause.key] if isinstance(cause, UnknownKey) else []))
    if fault["input"] is None:
        return location, "has no value"
    if cause is None:
        cause = _PLAIN_WORDS.get(fault["type"]) or f"{fault['msg'].removeprefix('Input ')}, not {fault['input']!r:.60}"
    return location, str(cause)


class Section(BaseModel):
    """A mapping with a fixed set of keys."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        data = cls.expand_shorthand(data)
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise UnknownKey(key, list(cls.model_fields))
        return data

    @classmethod
    def expand_shorthand(cls, data: Any) -> Any:
        """Rewrite any short form of this section as its full mapping."""
        return data

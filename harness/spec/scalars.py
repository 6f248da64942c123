"""Numbers and truth values inside an option whose type does not say what they are."""

import re
from typing import Any

_WHOLE = re.compile(r"[-+]?\d{1,4000}")
_REAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class Bare(str):
    """Text that stood in a YAML file without quotes."""


def interpreted(value: Any) -> Any:
    """The value, in which each bare number, `true` and `false` has become one.

    >>> interpreted({"on": Bare("false"), "depths": [Bare("010"), Bare("1e-3"), "3", Bare("no")]})
    {'on': False, 'depths': [10, 0.001, '3', 'no']}
    """
    if isinstance(value, dict):
        return {key: interpreted(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(interpreted, value))
    if not isinstance(value, Bare):
        return value
    if value.lower() in ("true", "false"):
        return value.lower() == "true"
    return int(value) if _WHOLE.fullmatch(value) else float(value) if _REAL.fullmatch(value) else str(value)


def with_types_of(written: Any, converted: Any) -> Any:
    """What was written, interpreted wherever conversion to the option's type has left it untouched.

    Conversion makes a new object of any text that the type asks for. So bare text survives only where any value
    would do.
    """
    if isinstance(converted, Bare):
        return interpreted(converted)
    if isinstance(written, dict) and isinstance(converted, dict) and len(written) == len(converted):
        pairs = zip(written.items(), converted.values(), strict=True)
        return {key: with_types_of(item, own) for (key, item), own in pairs}
    if isinstance(written, list) and isinstance(converted, list | tuple):
        return [with_types_of(item, own) for item, own in zip(written, converted, strict=False)]
    return written

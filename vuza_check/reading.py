"""Reading a certificate, and making sure of its shape before anything is proved."""

import gzip
import json
import zlib
from typing import Any

from vuza_check.errors import Unreadable

MOST_BYTES, MOST_N = 64 << 20, 5000

_COUNT = {"side": (0, 1), "translation_classes": int, "translation_classes_text": str}
_SPLIT = {
    "S": [[int], [int]],
    "boxes": [[[int], [int]]],
    "lemmas": [{"side": (0, 1), "wanted": [int], "scale": int, "weights": [[int, int]]}],
    "refutations": [{"side": (0, 1), "gcds": [int]}],
    "counts": [{**_COUNT, "gcds": [int]}],
    "families": [{**_COUNT, "id": str, "tiles_with": [str], "representative": [int]}],
}


def read_certificate(path: str) -> dict[str, Any]:
    try:
        with gzip.open(path) if path.lower().endswith(".gz") else open(path, "rb") as file:
            text = file.read(MOST_BYTES + 1)
        if len(text) > MOST_BYTES:
            raise Unreadable(f"it holds more than the limit of {MOST_BYTES >> 20} MB")
        certificate = json.loads(text)
    except OSError as error:
        raise Unreadable(error.strerror or str(error)) from None
    except (EOFError, zlib.error, ValueError, RecursionError) as error:
        raise Unreadable(f"it is cut short, damaged or not JSON: {error}") from None
    _check_shape(certificate, {"format": (1,), "n": int, "splits": [_SPLIT]}, "certificate")
    if not 1 <= certificate["n"] <= MOST_N:
        raise Unreadable(f"n must be from 1 to {MOST_N}")
    return certificate


def _check_shape(value: Any, shape: Any, where: str) -> None:
    """Raise unless the value has this shape.

    A shape is a type, a tuple of choices, a dict, a list of any length [shape], or a pair [shape, shape].
    """
    kind = shape if isinstance(shape, type) else int if isinstance(shape, tuple) else type(shape)
    if type(value).__name__ != kind.__name__:  # a bool or a float is no int
        raise Unreadable(f"{where} is missing, or is no {kind.__name__}")
    if isinstance(shape, tuple) and value not in shape:
        raise Unreadable(f"{where} must be {' or '.join(map(str, shape))}")
    if isinstance(shape, dict):
        for key in shape:
            _check_shape(value.get(key), shape[key], f"{where}.{key}")
    if isinstance(shape, list):
        if len(shape) == 2 and len(value) != 2:
            raise Unreadable(f"{where} must be a pair")
        for i, item in enumerate(value):
            _check_shape(item, shape[0], f"{where}[{i}]")

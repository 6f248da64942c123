"""The rows of a results folder as pandas DataFrames, in which every count stays exact."""

from collections.abc import Sequence
from types import UnionType
from typing import Any, get_args, get_type_hints

import pandas as pd

from harness.store.rows import R
from vuza.frames import exact_column

_DTYPES = {bool: "boolean", float: "float64"}


def frame_of(kind: type[R], rows: Sequence[R]) -> pd.DataFrame:
    """A column for each field of the row. Whole numbers and truth values are `pd.NA` where they are missing."""
    hints = get_type_hints(kind)
    return pd.DataFrame({name: _column(hint, [getattr(row, name) for row in rows]) for name, hint in hints.items()})


def _column(hint: Any, values: list[Any]) -> pd.Series:
    kind = get_args(hint)[0] if isinstance(hint, UnionType) else hint
    return exact_column(values) if kind is int else pd.Series(values, dtype=_DTYPES.get(kind, "string"))

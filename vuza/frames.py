"""Columns for pandas in which every count stays exact. Importing this loads pandas, which is slow."""

from collections.abc import Sequence

import pandas as pd

_INT64_END = 1 << 63


def exact_column(values: Sequence[int | None]) -> pd.Series:
    """Whole numbers as pandas' `Int64`, or as Python's own integers if they are too large. None becomes `pd.NA`."""
    if sum(abs(value or 0) for value in values) < _INT64_END:  # then the column's sum cannot overflow either
        return pd.Series(values, dtype="Int64")
    return pd.Series([pd.NA if value is None else value for value in values], dtype=object)

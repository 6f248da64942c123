"""What a run can be asked to do, and how it can end."""

from typing import Literal

Task = Literal["enumerate", "count", "decide", "census"]
"""The tasks of a method, and the census of the split that the rhythm belongs to."""

Status = Literal["ok", "timeout", "memout", "output_limit", "license_limit", "unavailable", "error"]

CUT_SHORT: tuple[Status, ...] = ("timeout", "memout", "output_limit")
"""The ends of a run that a limit of ours has stopped. What it had found by then is a lower bound."""

MAX_SECONDS = 365 * 86400

COUNTERS = ("nodes", "iterations", "cuts")
"""The counters of work that have a column of their own in runs.csv."""

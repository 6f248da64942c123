"""What a run can be asked to do, and how it can end."""

from typing import Literal

Task = Literal["enumerate", "count", "decide", "census"]
"""The tasks of a method, and the census of the split that the rhythm belongs to."""

Status = Literal["ok", "timeout", "memout", "license_limit", "unavailable", "error"]

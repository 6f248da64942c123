"""How a run can end."""

from typing import Literal

Status = Literal["ok", "timeout", "memout", "license_limit", "unavailable", "error"]

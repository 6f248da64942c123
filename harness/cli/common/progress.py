"""A line of progress on a terminal, once the wait has become noticeable."""

import sys
import time
from typing import Any

_QUIET_SECONDS = 1.0


class Progress:
    def __init__(self) -> None:
        self._started, self._wanted = time.monotonic(), sys.stderr.isatty()
        self._bar: Any = None

    def show(self, text: str) -> None:
        waited = time.monotonic() - self._started
        if self._wanted and waited > _QUIET_SECONDS:
            if self._bar is None:
                from tqdm import tqdm

                self._bar = tqdm(leave=False, bar_format="{desc}")
            self._bar.set_description_str(f"{text} [{self._bar.format_interval(waited)}]")

    def close(self) -> None:
        """Clear the line for good."""
        self._wanted = False
        if self._bar is not None:
            self._bar.close()

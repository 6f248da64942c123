"""The committed census as a data set: `python -m harness.dataset --help`. These commands work in a checkout."""

from pathlib import Path

REFERENCE = Path(__file__).parents[2] / "results/reference"
CENSUSES = [REFERENCE / "census", REFERENCE / "census-1799"]

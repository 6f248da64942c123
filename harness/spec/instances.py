"""The `instances` of a spec as people write them, turned into ids and onsets."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import Field

from harness.spec.schema import Instance
from harness.spec.values import Name
from vuza.rhythm import Rhythm


class Written(Instance):
    """An instance before its rhythm is read."""

    id: Name | None = None  # type: ignore[assignment]
    rhythm: Any = Field()


def instances_of(entry: Any, folder: Path) -> Iterator[Instance]:
    """The instances that one entry stands for. `folder` is where the spec is."""
    written = Written.model_validate(entry)
    rhythm = Rhythm(written.n, [int(a) for a in written.rhythm])
    # A default id depends on the rhythm alone, so it survives a reordering of the spec.
    name = written.id or f"z{rhythm.n}-{hashlib.sha256(repr(rhythm.onsets).encode()).hexdigest()[:6]}"
    yield Instance.model_validate(dict(written) | {"id": name, "rhythm": list(rhythm)})

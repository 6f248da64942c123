"""Getting the first affine classes out at once.

The stream keeps a translation class only if it is least in its affine class. That needs no memory, but
in a vast search the first billions may all fail the test. So whenever a batch yields nothing, a few of
its sets are brought to their affine normal form directly. The forms given out are remembered, so that
none comes twice; once that bounded memory is full, the test alone decides.
"""

import numpy as np

from vuza.algebra.classes import Block
from vuza.jit.words import Ints
from vuza.methods.split.forms import normal_forms
from vuza.methods.split.glue import Batch, batch_of

_MEMORY_BYTES = 16 << 20
_IMAGE_ONSETS = 1 << 20
_NO_UNITS = np.zeros(0, dtype=np.int32)


class HeadStart:
    """Brings a few sets to their affine normal form directly while none passes the test. `units` omits 1."""

    def __init__(self, n: int, size: int, units: Ints) -> None:
        self._n, self._size, self._units = n, size, units
        self._given: set[bytes] = set()
        self._room = _MEMORY_BYTES // (2 * size + 100)
        self._early = False

    def adjust(self, batch: Batch, block: Block) -> Block:
        """What to give out for a batch, of which `block` passed the test."""
        remembering = len(self._given) < self._room
        if remembering and not len(block):
            pool, recipes = batch
            samples = normal_forms(self._n, self._size, pool, recipes[:: len(self._units) + 1].copy(), _NO_UNITS)
            block = np.array([self._affine_form(row) for row in samples], dtype=samples.dtype)
            self._early = True
        if not (remembering or self._early):
            return block
        new = []
        for i, row in enumerate(block):
            if (key := row.tobytes()) not in self._given:
                new.append(i)
                if remembering:
                    self._given.add(key)
        return block if len(new) == len(block) else block[new]

    def _affine_form(self, row: Block) -> Block:
        n, step, least = self._n, _IMAGE_ONSETS // self._size + 1, row
        for start in range(0, len(self._units), step):
            images = np.sort(self._units[start : start + step, None].astype(np.int64) * row % n)
            forms = normal_forms(n, self._size, *batch_of(n, images.astype(np.int32)), _NO_UNITS)
            forms = np.vstack([least, forms])
            least = forms[forms.astype(">u4").view(f"S{4 * self._size}").argmin()]
        return least

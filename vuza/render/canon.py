"""Two rhythms that tile, as something to look at and to hear."""

import os
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path

from vuza.algebra.canon import tiling_fault
from vuza.algebra.rhythm import Rhythm
from vuza.disk import replace_file
from vuza.errors import InputError, TooLargeError

VIEWS = ("both", "score", "wheel")

_PICTURES, _SOUNDS = ("png", "svg", "pdf"), ("mid", "midi")


@dataclass(frozen=True)
class Canon:
    """A tiling: each voice plays `inner`, starting from an onset of `outer`. A notebook shows its picture."""

    inner: Rhythm
    outer: Rhythm

    def __post_init__(self) -> None:
        if not (isinstance(self.inner, Rhythm) and isinstance(self.outer, Rhythm) and self.inner.n == self.outer.n):
            raise InputError("a Canon takes two Rhythms of one period; canon_of takes onsets or text")
        if fault := tiling_fault(self.inner, self.outer):
            raise InputError(f"the two rhythms do not tile Z_{self.inner.n}: {fault[1]}")

    def picture(self, kind: str = "png", *, view: str = "both") -> bytes:
        """The content of a png, svg or pdf file that shows the score, the wheel or both."""
        if kind not in _PICTURES or view not in VIEWS:
            raise InputError(f"a picture is one of {_PICTURES} and its view one of {VIEWS}, not {kind!r} and {view!r}")
        from vuza.render.picture import picture

        return picture(self.inner, self.outer, view, kind)

    def midi(self, *, tempo: float = 100, meter: str | None = None, cycles: int = 1, in_turn: bool = False) -> bytes:
        """The content of a MIDI file, at so many quarter notes a minute. It needs the extra `midi`.

        Each voice plays so many `cycles`; with `in_turn` it is silent until its entry. `meter` is a time signature
        such as "7/8", and by default one that fits the cycle.
        """
        if not 10 <= tempo <= 1000:
            raise InputError(f"the tempo must be from 10 to 1000, not {tempo}")
        if not isinstance(cycles, Integral) or cycles < 1:
            raise InputError(f"cycles must be a whole number from 1, not {cycles!r:.40}")
        from vuza.render.midi import midi

        return midi(self.inner, self.outer, tempo, meter, int(cycles), in_turn)

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        view: str = "both",
        tempo: float = 100,
        meter: str | None = None,
        cycles: int = 1,
        in_turn: bool = False,
    ) -> None:
        """Write a picture or MIDI, as the name says. An earlier file is replaced whole or not at all."""
        target = Path(path)
        if (kind := kind_of(target)) in _SOUNDS:
            content = self.midi(tempo=tempo, meter=meter, cycles=cycles, in_turn=in_turn)
        elif meter or cycles != 1 or in_turn:
            raise InputError(f"{path}: a picture shows one cycle; a meter, cycles and entries in turn are for .mid")
        else:
            content = self.picture(kind, view=view)
        replace_file(target, content)

    def _repr_png_(self) -> bytes | None:
        """Jupyter calls this, and shows the text form instead if it gets None."""
        try:
            return self.picture()
        except TooLargeError:
            return None


@dataclass(frozen=True)
class DrawnCanon(Canon):
    """A Vuza canon that was drawn at random."""

    families: tuple[str, str]
    """The ids of those of `inner` and `outer`."""
    seed: int
    """It gives the same canon again."""


def kind_of(path: Path) -> str:
    """The format that the name asks for, if such a file can be made there."""
    kind = path.suffix[1:].lower()
    if kind not in _PICTURES + _SOUNDS:
        raise InputError(f"{path}: the name must end in .png, .svg, .pdf or .mid")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")
    return kind

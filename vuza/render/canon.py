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
    """A tiling canon, to draw or to play: voices that play one motif, and together strike every beat exactly once.

    A notebook shows its picture. `canon_of` makes one from onsets or text.

    Parameters
    ----------
    inner : Rhythm
        The motif that every voice plays.
    outer : Rhythm
        The entries: each of its onsets is the beat on which one voice starts.

    Raises
    ------
    InputError
        If the two rhythms do not tile.

    Examples
    --------
    >>> canon = Canon(Rhythm(6, [0, 1, 2]), Rhythm(6, [0, 3]))
    >>> len(canon.outer), canon.inner.onsets
    (2, (0, 1, 2))
    """

    inner: Rhythm
    outer: Rhythm

    def __post_init__(self) -> None:
        if not (isinstance(self.inner, Rhythm) and isinstance(self.outer, Rhythm) and self.inner.n == self.outer.n):
            raise InputError("a Canon takes two Rhythms of one period; canon_of takes onsets or text")
        if fault := tiling_fault(self.inner, self.outer):
            raise InputError(f"the two rhythms do not tile Z_{self.inner.n}: {fault[1]}")

    def picture(self, kind: str = "png", *, view: str = "both") -> bytes:
        """Draw the canon.

        Parameters
        ----------
        kind : {"png", "svg", "pdf"}, default "png"
            The format of the picture.
        view : {"both", "score", "wheel"}, default "both"
            What a picture shows: a score with a row for each voice, a wheel with a ring for each, or both.

        Returns
        -------
        bytes
            The content of the file.

        Raises
        ------
        InputError
            If the kind or the view is unknown, or the cycle has more than 30,000 beats.

        Examples
        --------
        >>> canon = Canon(Rhythm(8, [0, 2]), Rhythm(8, [0, 1, 4, 5]))
        >>> canon.picture("svg", view="wheel")[:5]
        b'<?xml'
        """
        if kind not in _PICTURES or view not in VIEWS:
            raise InputError(f"a picture is one of {_PICTURES} and its view one of {VIEWS}, not {kind!r} and {view!r}")
        from vuza.render.picture import picture

        return picture(self.inner, self.outer, view, kind)

    def midi(self, *, tempo: float = 100, meter: str | None = None, cycles: int = 1, in_turn: bool = False) -> bytes:
        """Write the canon as MIDI, with a track for each voice.

        Parameters
        ----------
        tempo : float, default 100
            Quarter notes a minute. Each beat of the canon is a sixteenth note.
        meter : str, optional
            A time signature such as "7/8". By default it is one of which the cycle is a whole number of bars.
        cycles : int, default 1
            How often each voice plays the motif.
        in_turn : bool, default False
            Whether each voice is silent until its entry. It then takes two cycles to hear the whole canon. Otherwise
            onsets past the end wrap around, so that the file loops.

        Returns
        -------
        bytes
            The content of the file.

        Raises
        ------
        InputError
            If a setting is not valid, or the canon is too long for a MIDI file.
        VuzaError
            If the extra `midi` is not installed.

        Examples
        --------
        >>> canon = Canon(Rhythm(8, [0, 2]), Rhythm(8, [0, 1, 4, 5]))
        >>> canon.midi(tempo=80)[:4]
        b'MThd'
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
        """Save the canon as a picture or as MIDI. An earlier file is replaced whole or not at all.

        Parameters
        ----------
        path : str or path
            The file. Its name decides the format: .png, .svg, .pdf or .mid.
        view : {"both", "score", "wheel"}, default "both"
            What a picture shows: a score with a row for each voice, a wheel with a ring for each, or both.
        tempo, meter, cycles, in_turn
            For a MIDI file, as in `midi`.

        Raises
        ------
        InputError
            If the name has another ending, its folder does not exist, or a setting does not suit the format.

        Examples
        --------
        >>> canon = Canon(Rhythm(8, [0, 2]), Rhythm(8, [0, 1, 4, 5]))
        >>> canon.save("canon.mid", cycles=2, in_turn=True)
        """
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
    """A Vuza canon that `random_canon` has drawn: a `Canon` that also knows its families and its seed.

    Attributes
    ----------
    inner : Rhythm
        The motif that every voice plays.
    outer : Rhythm
        The entries: each of its onsets is the beat on which one voice starts.
    families : tuple of str
        The census ids of the families of `inner` and of `outer`.
    seed : int
        The seed with which `random_canon` draws this canon again.

    Examples
    --------
    >>> import vuza
    >>> canon = vuza.random_canon(120)
    >>> vuza.random_canon(120, seed=canon.seed) == canon
    True
    """

    families: tuple[str, str]
    seed: int


def kind_of(path: Path) -> str:
    """The format that the name asks for, if such a file can be made there."""
    kind = path.suffix[1:].lower()
    if kind not in _PICTURES + _SOUNDS:
        raise InputError(f"{path}: the name must end in .png, .svg, .pdf or .mid")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")
    return kind

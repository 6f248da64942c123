"""A canon as a MIDI file: a track for each voice, and a sixteenth note for each beat."""

import io
import re
from logging import WARNING

from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError, TooLargeError
from vuza.logger import caution
from vuza.methods.interface import version_of

MAX_VOICES = 32_767  # all that a MIDI header can count
MAX_BEATS = 2_200_000  # all that MIDI's longest pause can span

METERS = ((4, 4), (3, 4), (2, 4), (5, 4), (9, 8), (7, 4), (5, 8), (7, 8), (3, 8), (11, 8), (13, 8))
"""The usual time signatures, from the most to the least."""

_TICKS_PER_QUARTER = 480
_TICKS_PER_BEAT = _TICKS_PER_QUARTER // 4
_NOTE_TICKS = _TICKS_PER_BEAT - 1  # a note ends before the next begins, so no note-off can meet another voice's note
_PITCHES = [octave + step for octave in range(48, 96, 12) for step in (0, 2, 4, 7, 9)]  # pentatonic
_CHANNELS = [channel for channel in range(16) if channel != 9]  # 9 is for drums
_MARIMBA = 12


def midi(inner: Rhythm, outer: Rhythm, tempo: float, meter: str | None, cycles: int, in_turn: bool) -> bytes:
    """The content of a MIDI file.

    Onsets past the end wrap around, so that the file loops; or `in_turn`, each voice begins at its entry.
    """
    n, (count, unit) = inner.n, fitting_meter(inner.n) if meter is None else _read_meter(meter)
    bar, length = 16 * count // unit, n * cycles
    if in_turn:
        last = length - n + outer.onsets[-1] + inner.onsets[-1]
        length = (last // bar + 1) * bar
    if len(outer) > MAX_VOICES:
        raise TooLargeError(f"a MIDI file has room for {MAX_VOICES:,} voices, not {len(outer):,}")
    if length > MAX_BEATS:
        raise TooLargeError(f"a MIDI file has room for {MAX_BEATS:,} beats, not {length:,}")
    if n % bar:
        caution(f"a cycle of {n} sixteenths is no whole number of bars of {count}/{unit}", WARNING)
    version_of("mido", extra="midi")
    from mido import Message, MetaMessage, MidiFile, bpm2tempo

    file = MidiFile(type=1, ticks_per_beat=_TICKS_PER_QUARTER)
    for voice, entry in enumerate(outer):
        # Channels and pitches would repeat together after 60 voices. Skipping a channel there gives 300 pairs.
        channel, note = _CHANNELS[(voice + voice // 60) % len(_CHANNELS)], _PITCHES[voice % len(_PITCHES)]
        track = file.add_track(f"Voice {voice + 1} (A + {entry})")
        track.append(MetaMessage("time_signature", numerator=count, denominator=unit))  # music21 needs one a track
        if voice == 0:
            track.append(MetaMessage("set_tempo", tempo=bpm2tempo(tempo)))
        track.append(Message("program_change", channel=channel, program=_MARIMBA))
        now, first_cycle = 0, sorted(a + entry if in_turn else (a + entry) % n for a in inner)
        for beat in (cycle * n + beat for cycle in range(cycles) for beat in first_cycle):
            start = beat * _TICKS_PER_BEAT
            track.append(Message("note_on", channel=channel, note=note, velocity=90, time=start - now))
            track.append(Message("note_off", channel=channel, note=note, time=_NOTE_TICKS))
            now = start + _NOTE_TICKS
        track.append(MetaMessage("end_of_track", time=length * _TICKS_PER_BEAT - now))
    content = io.BytesIO()
    file.save(file=content)
    return content.getvalue()


def fitting_meter(n: int) -> tuple[int, int]:
    """A time signature of which a cycle is a whole number of bars.

    >>> fitting_meter(144), fitting_meter(72), fitting_meter(270), fitting_meter(675), fitting_meter(4)
    ((4, 4), (3, 4), (9, 8), (15, 16), (4, 16))
    """
    usual = (meter for meter in METERS if n % (16 * meter[0] // meter[1]) == 0)
    odd = ((sixteenths, 16) for sixteenths in (*range(16, 2, -1), *range(17, 256), 2, 1) if n % sixteenths == 0)
    return next(usual, None) or next(odd)


def _read_meter(text: str) -> tuple[int, int]:
    written = re.fullmatch(r"\s*(\d{1,3})\s*/\s*(1|2|4|8|16)\s*", str(text))
    if not written or not 1 <= int(written[1]) <= 255:
        raise InputError(f"a time signature is 1 to 255 over 1, 2, 4, 8 or 16, such as 7/8, not {text!r:.40}")
    return int(written[1]), int(written[2])

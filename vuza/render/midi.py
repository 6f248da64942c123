"""A canon as a MIDI file: one cycle, a track for each voice, and a sixteenth note for each beat."""

import io

from vuza.algebra.rhythm import Rhythm
from vuza.errors import TooLargeError
from vuza.methods.interface import version_of

MAX_VOICES = 32_767  # all that a MIDI header can count

_TICKS_PER_QUARTER = 480
_TICKS_PER_BEAT = _TICKS_PER_QUARTER // 4
_NOTE_TICKS = _TICKS_PER_BEAT - 1  # a note ends before the next begins, so no note-off can meet another voice's note
_PITCHES = [octave + step for octave in range(48, 96, 12) for step in (0, 2, 4, 7, 9)]  # pentatonic
_CHANNELS = [channel for channel in range(16) if channel != 9]  # 9 is for drums
_MARIMBA = 12


def midi(inner: Rhythm, outer: Rhythm, tempo: int) -> bytes:
    """Onsets past the end wrap around, so the file strikes every beat once and loops without a seam."""
    if len(outer) > MAX_VOICES:
        raise TooLargeError(f"a MIDI file has room for {MAX_VOICES:,} voices, not {len(outer):,}")
    version_of("mido", extra="midi")
    from mido import Message, MetaMessage, MidiFile, bpm2tempo

    file = MidiFile(type=1, ticks_per_beat=_TICKS_PER_QUARTER)
    for voice, entry in enumerate(outer):
        # Channels and pitches would repeat together after 60 voices. Skipping a channel there gives 300 pairs.
        channel, note = _CHANNELS[(voice + voice // 60) % len(_CHANNELS)], _PITCHES[voice % len(_PITCHES)]
        track = file.add_track(f"A + {entry}")
        if voice == 0:
            track.append(MetaMessage("set_tempo", tempo=bpm2tempo(tempo)))
        track.append(Message("program_change", channel=channel, program=_MARIMBA))
        now = 0
        for beat in sorted((a + entry) % inner.n for a in inner):
            start = beat * _TICKS_PER_BEAT
            track.append(Message("note_on", channel=channel, note=note, velocity=90, time=start - now))
            track.append(Message("note_off", channel=channel, note=note, time=_NOTE_TICKS))
            now = start + _NOTE_TICKS
        track.append(MetaMessage("end_of_track", time=inner.n * _TICKS_PER_BEAT - now))
    content = io.BytesIO()
    file.save(file=content)
    return content.getvalue()

"""Time signatures, cycles and entries in turn."""

import io
from collections import Counter
from itertools import accumulate

import mido
import pytest

import vuza
from tests import oracle, support
from vuza.render.midi import fitting_meter

CANON = vuza.canon_of(oracle.Z72, 72)


def beats_of(content):
    """For each track, the beats of its notes and its length."""
    tracks = []
    for track in mido.MidiFile(file=io.BytesIO(content)).tracks:
        times = [ticks / 120 for ticks in accumulate(message.time for message in track)]
        tracks.append(([t for t, message in zip(times, track, strict=True) if message.type == "note_on"], times[-1]))
    return tracks


def test_cycles_repeat_the_loop():
    for (once, _), (thrice, length) in zip(beats_of(CANON.midi()), beats_of(CANON.midi(cycles=3)), strict=True):
        assert thrice == [72 * k + beat for k in range(3) for beat in once] and length == 216


def test_in_turn_the_texture_fills_up_and_thins_out():
    tracks = beats_of(CANON.midi(cycles=3, in_turn=True))
    for entry, (beats, length) in zip(CANON.outer, tracks, strict=True):
        assert beats == [entry + 72 * k + a for k in range(3) for a in CANON.inner] and length % 12 == 0
    struck = Counter(beat for beats, _ in tracks for beat in beats)
    assert set(struck.values()) == {1} and set(range(144, 216)) <= set(struck) and not set(range(72)) <= set(struck)


@pytest.mark.parametrize("command", [["canon", 120, "--seed", 1], ["render", 120, "{0,8,16} + {0,30}"]])
def test_without_cycles_voices_in_turn_play_a_whole_cycle_together(tmp_path, command):
    for flags, whole in ([], True), (["--cycles", 1], False):
        assert support.vuza_here(*command, "--in-turn", *flags, "--out", tmp_path / "c.mid").returncode == 0
        struck = {beat for beats, _ in beats_of((tmp_path / "c.mid").read_bytes()) for beat in beats}
        assert any(set(range(start, start + 120)) <= struck for start in range(240)) == whole


def test_the_time_signature_fits_every_cycle():
    assert all(n % (16 * count // unit) == 0 for n in range(1, 2000) for count, unit in [fitting_meter(n)])


def test_the_command(tmp_path):
    flags = ["--tempo", "92.5", "--meter", "7/8", "--cycles", 2, "--in-turn", "--out", tmp_path / "c.mid"]
    assert "no whole number of bars" in support.vuza_here("render", 6, "0,1", "0,2,4", *flags).stderr
    tracks = mido.MidiFile(tmp_path / "c.mid").tracks
    meter, tempo = tracks[0][1:3]
    assert (meter.numerator, meter.denominator, tempo.tempo) == (7, 8, round(60e6 / 92.5))
    assert all(track[1] == meter for track in tracks)
    assert [track.name for track in tracks] == ["Voice 1 (A + 0)", "Voice 2 (A + 2)", "Voice 3 (A + 4)"]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("c.mid", {"meter": "4/3"}, "time signature"),
        ("c.mid", {"cycles": 0}, "cycles"),
        ("c.mid", {"cycles": 10**9}, "room for"),
        ("c.mid", {"tempo": float("nan")}, "tempo"),
        ("c.png", {"in_turn": True}, "for .mid"),
    ],
)
def test_bad_options(tmp_path, name, options, cause):
    with pytest.raises(vuza.InputError, match=cause):
        CANON.save(tmp_path / name, **options)

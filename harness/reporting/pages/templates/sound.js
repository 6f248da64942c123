// Playing the canon that is shown.

const PENTATONIC = [0, 2, 4, 7, 9];
const BEATS_A_QUARTER = 4; // a beat of the canon is a sixteenth note
const SECONDS_AHEAD = 0.15;
let audio, playing;

const semitonesOf = (voice) => 12 * (Math.floor(voice / 5) % 4) + PENTATONIC[voice % 5];

// In turn, a voice is silent until its entry.
function sounds(beat) {
  return !byId("in-turn").checked || beat >= canon.outer[voiceAt[beat % canon.n]];
}

// Notes are handed to the audio clock a little ahead, so that a late timer is not heard.
function play() {
  stop();
  audio ??= new AudioContext();
  audio.resume();
  let [beat, when] = [0, audio.currentTime + 0.05];
  playing = setInterval(() => {
    const pace = (Number(byId("tempo").value) * BEATS_A_QUARTER) / 60; // beats a second
    when = Math.max(when, audio.currentTime);
    for (; when < audio.currentTime + SECONDS_AHEAD; when += 1 / pace, beat++) {
      if (sounds(beat)) strike(voiceAt[beat % voiceAt.length], when);
    }
    moveHands((Math.max(0, beat - (when - audio.currentTime) * pace) / voiceAt.length) % 1, "#000");
  }, 30);
  byId("play").textContent = "Stop";
  byId("play").classList.add("playing");
}

function stop() {
  if (playing) moveHands(0, "none");
  clearInterval(playing);
  playing = undefined;
  byId("play").textContent = "Play";
  byId("play").classList.remove("playing");
}

function strike(voice, when) {
  const tone = new OscillatorNode(audio, { type: "triangle", frequency: 130.81 * 2 ** (semitonesOf(voice) / 12) });
  const volume = new GainNode(audio, { gain: 0 });
  volume.gain.setValueAtTime(0, when).linearRampToValueAtTime(0.25, when + 0.005);
  volume.gain.exponentialRampToValueAtTime(0.001, when + 0.4);
  tone.connect(volume).connect(audio.destination);
  tone.start(when);
  tone.stop(when + 0.4);
}

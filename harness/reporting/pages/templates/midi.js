// The canon as a MIDI file, with the notes that `vuza render` writes: a track a voice, and a sixteenth a beat.

const TICKS_PER_BEAT = 120;
const CYCLES_IN_TURN = 4;
const MARIMBA = 12;

const bigEndian = (value, bytes) => Array.from({ length: bytes }, (_, i) => (value >>> (8 * (bytes - 1 - i))) & 255);
const ascii = (text) => [...text].map((letter) => letter.charCodeAt(0));
const chunk = (name, bytes) => [...ascii(name), ...bigEndian(bytes.length, 4), ...bytes];
const meta = (kind, bytes) => [0xff, kind, bytes.length, ...bytes];

// Seven bits to a byte. All but the last have their top bit set.
function pause(ticks) {
  const bytes = [ticks & 127];
  while ((ticks >>= 7)) bytes.unshift((ticks & 127) | 128);
  return bytes;
}

function midiOf({ n, inner, outer }, [count, unit], quartersAMinute, inTurn) {
  const [cycles, bar] = [inTurn ? CYCLES_IN_TURN : 1, (16 * count) / unit];
  const last = (cycles - 1) * n + outer.at(-1) + inner.at(-1);
  const length = inTurn ? (Math.floor(last / bar) + 1) * bar : n;
  const tracks = outer.flatMap((entry, voice) => {
    const place = (voice + Math.floor(voice / 60)) % 15;
    const [channel, note] = [place < 9 ? place : place + 1, 48 + semitonesOf(voice)]; // channel 9 is for drums
    const bytes = [0, ...meta(0x03, ascii(`Voice ${voice + 1} (A + ${entry})`))];
    bytes.push(0, ...meta(0x58, [count, Math.log2(unit), 24, 8]));
    if (voice === 0) bytes.push(0, ...meta(0x51, bigEndian(Math.round(60e6 / quartersAMinute), 3)));
    bytes.push(0, 0xc0 | channel, MARIMBA);
    const firstCycle = inner.map((onset) => (inTurn ? onset + entry : (onset + entry) % n)).sort((a, b) => a - b);
    let now = 0;
    for (let cycle = 0; cycle < cycles; cycle++) {
      for (const beat of firstCycle) {
        const start = (cycle * n + beat) * TICKS_PER_BEAT;
        bytes.push(...pause(start - now), 0x90 | channel, note, 90, TICKS_PER_BEAT - 1, 0x80 | channel, note, 64);
        now = start + TICKS_PER_BEAT - 1;
      }
    }
    return chunk("MTrk", [...bytes, ...pause(length * TICKS_PER_BEAT - now), ...meta(0x2f, [])]);
  });
  const header = [1, outer.length, 4 * TICKS_PER_BEAT].flatMap((value) => bigEndian(value, 2));
  return new Uint8Array([...chunk("MThd", header), ...tracks]);
}

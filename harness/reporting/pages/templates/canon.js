"use strict";
// One canon as a score and as a wheel. Voice k plays the motif, `inner`, from the k-th of the entries, `outer`.

const SCORE = { left: 70, top: 10, width: 810, height: 324, gap: 10, all: 22 };
const WHEEL = { hub: 60, voices: 115, gap: 5, rim: 16 };
const GOLDEN_ANGLE = 137.508; // keeps neighbouring voices far apart in colour
let voiceAt = []; // for each beat, the one voice that strikes it
let canon; // { n, inner, outer }

const byId = (id) => document.getElementById(id);
const colour = (voice) => `hsl(${(voice * GOLDEN_ANGLE + 205) % 360} 70% 42%)`;

function element(parent, name, text = "", attributes = {}) {
  const child = parent.appendChild(document.createElementNS(parent.namespaceURI, name));
  child.textContent = text;
  for (const [key, value] of Object.entries(attributes)) child.setAttribute(key, value);
  return child;
}

function showCanon(n, inner, outer) {
  stop();
  canon = { n, inner, outer };
  voiceAt = new Array(n);
  outer.forEach((entry, voice) => inner.forEach((onset) => (voiceAt[(entry + onset) % n] = voice)));
  drawScore(n, outer);
  drawWheel(n, outer.length);
}

function marks(n) {
  const parts = [12, 10, 8, 9, 6, 7, 5, 4].find((k) => n % k === 0) ?? 1;
  return Array.from({ length: parts }, (_, i) => (i * n) / parts);
}

function drawScore(n, outer) {
  const svg = byId("score");
  svg.replaceChildren();
  const { left, top, height, gap, all } = SCORE;
  const [width, row, bottom] = [SCORE.width / n, height / outer.length, top + height + gap + all];
  for (const beat of [...marks(n), n]) {
    const x = left + beat * width;
    element(svg, "line", "", { x1: x, x2: x, y1: top, y2: bottom, stroke: "#ddd" });
    element(svg, "text", beat, { x, y: bottom + 15, "text-anchor": "middle" });
  }
  element(svg, "text", "beat", { x: left + SCORE.width / 2, y: bottom + 31, "text-anchor": "middle" });
  const label = (text, y) => element(svg, "text", text, { x: left - 6, y: y + 4, "text-anchor": "end", class: "voice" });
  for (let voice = 0; voice < outer.length; voice += Math.ceil(outer.length / 20)) {
    const y = top + (voice + 0.5) * row;
    element(svg, "line", "", { x1: left, x2: left + SCORE.width, y1: y, y2: y, stroke: "#eee" });
    label(`entry ${outer[voice]}`, y);
  }
  label("all", bottom - all / 2);
  voiceAt.forEach((voice, beat) => {
    const cell = { x: left + beat * width, fill: colour(voice) };
    const visible = { width: Math.max(width, 2), height: Math.max(row, 2) };
    element(svg, "rect", "", { ...cell, ...visible, y: top + voice * row, class: "onset" });
    element(svg, "rect", "", { ...cell, y: bottom - all, width, height: all });
  });
  element(svg, "line", "", { id: "score-hand", x1: left, x2: left, y1: top, y2: bottom });
}

function drawWheel(n, voices) {
  const svg = byId("wheel");
  svg.replaceChildren();
  const ring = WHEEL.voices / voices;
  const rim = WHEEL.hub + WHEEL.voices + WHEEL.gap + WHEEL.rim / 2;
  const at = (beat, radius) => [Math.sin, (x) => -Math.cos(x)].map((f) => radius * f((2 * Math.PI * beat) / n));
  const arc = (beat, beats, radius, width, attributes) => {
    const d = `M${at(beat, radius)} A${radius},${radius} 0 0 1 ${at(beat + beats, radius)}`;
    element(svg, "path", "", { d, fill: "none", "stroke-width": width, ...attributes });
  };
  for (const r of [WHEEL.hub, WHEEL.hub + WHEEL.voices]) element(svg, "circle", "", { r, fill: "none", stroke: "#ddd" });
  for (const beat of marks(n)) {
    const [x, y] = at(beat, rim + 23);
    element(svg, "text", beat, { x: x * 1.07, y: y + 4, "text-anchor": "middle" });
  }
  voiceAt.forEach((voice, beat) => {
    const stroke = colour(voice);
    arc(beat, Math.max(1, n / 360), WHEEL.hub + (voice + 0.5) * ring, Math.max(ring, 2), { stroke, class: "onset" });
    arc(beat, 1, rim, WHEEL.rim, { stroke });
  });
  element(svg, "line", "", { id: "wheel-hand", y1: -WHEEL.hub, y2: -rim - WHEEL.rim / 2 });
}

function moveHands(share, stroke) {
  byId("score-hand").setAttribute("transform", `translate(${share * SCORE.width})`);
  byId("wheel-hand").setAttribute("transform", `rotate(${share * 360})`);
  for (const id of ["score-hand", "wheel-hand"]) byId(id).setAttribute("stroke", stroke);
}

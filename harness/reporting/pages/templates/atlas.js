// Choosing a canon: by its voices, its period, its split and its families, or by an address.

const periods = JSON.parse(byId("census").textContent);
const ADDRESS_PAUSE_MS = 400; // Safari throws after 100 changes of the address in 30 s, which a held key can reach
let period, split, pair, addressTimer;

const sizesOf = ({ A, B }) => [A[0].onsets.length, B[0].onsets.length];
const familiesOf = ({ A, B }) => [...A, ...B];
const wantedVoices = () => Number(byId("voices").value);
const suits = (entry) => !wantedVoices() || sizesOf(entry).includes(wantedVoices());

// A message stands right after the control that it answers.
function say(text, control = byId("finder")) {
  control.after(byId("status"));
  byId("status").textContent = text;
}

function fill(id, options, value) {
  byId(id).replaceChildren();
  for (const [key, text] of options) element(byId(id), "option", text, { value: key });
  byId(id).value = value;
}

// The periods that have such canons, and of these the nearest to n.
function showPeriodNear(n) {
  const shown = periods.filter((entry) => !wantedVoices() || entry.splits.some(suits));
  period = shown.reduce((best, entry) => (Math.abs(entry.n - n) < Math.abs(best.n - n) ? entry : best));
  fill("period", shown.map(({ n, open }) => [n, open.length ? `${n} (incomplete)` : n]), period.n);
  showPeriod();
}

function showPeriod() {
  byId("totals").textContent = period.open.length
    ? `The census of ${period.n} beats is INCOMPLETE, so it has no totals. These splits are open: ${period.open.join(", ")}.`
    : `A cycle of ${period.n} beats has ${readable(period.rhythms)} Vuza rhythms up to translation, which form ` +
      `${readable(period.canons)} canons. Exchanging motif and entries gives no new canon in this count.`;
  showExactTotals();
  byId("basis").textContent = period.open.length ? "" : `That none is missing rests on ${period.rests_on}.`;
  const splits = period.splits.filter(suits);
  fill("split", splits.map((entry) => [entry.name, `${sizesOf(entry).join(" × ")}: ${entry.name}`]));
  byId("split").disabled = byId("chosen-split").hidden = byId("chosen-canon").hidden = !splits.length;
  stop();
  if (splits.length) showSplit(splits[0]);
}

function showExactTotals() {
  const line = byId("exact-totals");
  line.replaceChildren();
  if (period.open.length || Math.max(period.rhythms.length, period.canons.length) <= MOST_DIGITS_SHOWN) return;
  line.append("Exactly, these are ");
  element(line, "span", period.rhythms).after(" rhythms and ");
  element(line, "span", period.canons).after(" canons.");
}

function showSplit(chosen) {
  split = chosen;
  byId("split").value = split.name;
  drawPairs(split, (a, b) => {
    const isExchanged = split.B.includes(pair[0]);
    showPair(...(isExchanged ? [b, a] : [a, b]));
    play();
  });
  drawFamilies(split);
  const [first] = split.A;
  showEitherWay(first, split.B.find(({ id }) => first.tiles_with.includes(id)));
}

function showEitherWay(a, b) {
  return a.onsets.length === wantedVoices() ? showPair(b, a) : showPair(a, b);
}

// A canon that suits the new filter stays. Any other gives way to the shortest that does.
function filterVoices() {
  const [inner, outer] = pair ?? [];
  if (!pair || (wantedVoices() && wantedVoices() !== outer.onsets.length)) return showPeriodNear(0);
  if (!showFamilies(period, inner.id, outer.id, byId("voices").value)) showPeriodNear(period.n);
}

// Every voice plays a member of `inner`, from the onsets of a member of `outer`.
function showPair(inner, outer) {
  pair = [inner, outer];
  if (wantedVoices() && wantedVoices() !== outer.onsets.length) return showFamilies(period, inner.id, outer.id, "");
  markPair(inner, outer);
  byId("canon-title").textContent =
    `${outer.onsets.length} voices, ${period.n} beats: families ${inner.id} and ${outer.id}`;
  byId("inner").value = inner.onsets.join(" ");
  byId("outer").value = outer.onsets.join(" ");
  say("");
  byId("bad-address").textContent = "";
  updateAddress();
  showCanon(period.n, inner.onsets, outer.onsets);
}

// Without the id of a partner it takes the first. Returns whether the period has such a canon.
function showFamilies(entry, innerId, outerId, voices) {
  const own = entry.splits.find((candidate) => familiesOf(candidate).some(({ id }) => id === innerId));
  const named = (wanted) => own && familiesOf(own).find(({ id }) => id === wanted);
  const inner = named(innerId);
  const outer = inner && named(outerId ?? inner.tiles_with[0]);
  if (!outer?.tiles_with.includes(innerId)) return false;
  byId("voices").value = Number(voices) === outer.onsets.length ? voices : "";
  showPeriodNear(entry.n);
  showSplit(own);
  showPair(inner, outer);
  return true;
}

// An id names a family of this period; or of the one before it, as in 144/2.9.16-1; or of the first that has it.
function goToFamily(event) {
  event.preventDefault();
  const text = byId("family").value.trim();
  if (!text) return say("");
  const whole = periods.find(({ n }) => new RegExp(`^z?_?${n}/?$`, "i").test(text));
  if (whole) {
    byId("voices").value = "";
    return showPeriodNear(whole.n);
  }
  const [, n, id] = text.match(/^(?:z?_?(\d+)\s*[/: ]\s*)?(.*)$/i);
  const candidates = n ? periods.filter((entry) => entry.n === Number(n)) : [period, ...periods];
  if (!candidates.some((entry) => showFamilies(entry, id, undefined, byId("voices").value))) {
    say(`There is no family ${text} here. An id looks like 2.9.16-1, or with its period 144/2.9.16-1.`);
  }
}

// An address such as #144/2.9.16-1/3.4.8-2 opens that canon. A fourth part is the filter of voices.
// After it may come &tempo=90 and &in-turn.
function address() {
  const parts = [period.n, ...pair.map(({ id }) => id), byId("voices").value].filter(Boolean);
  const tempo = byId("tempo").value === byId("tempo").defaultValue ? "" : `&tempo=${byId("tempo").value}`;
  return `#${parts.join("/")}${tempo}${byId("in-turn").checked ? "&in-turn" : ""}`;
}

function updateAddress() {
  if (pair) addressTimer ??= setTimeout(writeAddress, ADDRESS_PAUSE_MS);
}

function writeAddress() {
  addressTimer = undefined;
  try {
    history.replaceState(null, "", address());
  } catch {
    // The button "Copy a link" does without it.
  }
}

// A link in a message often takes the punctuation after it along.
function showAddress() {
  const [path, ...settings] = location.hash.slice(1).replace(/([.,;:!?)\]'"]|%22|%3E|%20)+$/, "").split("&");
  const [n, innerId, outerId, voices] = path.split("/");
  byId("tempo").value = settings.find((one) => /^tempo=\d+$/.test(one))?.slice(6) ?? byId("tempo").defaultValue;
  byId("in-turn").checked = settings.includes("in-turn");
  showTempo();
  const named = periods.find((entry) => String(entry.n) === n);
  if (named && showFamilies(named, innerId, outerId, voices)) return;
  byId("voices").value = "";
  showPeriodNear((named ?? periods.find((entry) => entry.splits.length) ?? periods[0]).n);
  if (n && (innerId || !named)) {
    byId("bad-address").textContent = "The address names no canon of this atlas, so another one is shown.";
  }
}

async function copy(button, text, what) {
  try {
    await navigator.clipboard.writeText(text);
    say(`${what} copied.`, button);
  } catch {
    say(`The browser allows no copying here, so copy this yourself: ${text}`, button);
  }
}

function showTempo() {
  byId("tempo-shown").value = byId("tempo").value;
}

function saveMidi() {
  const bytes = midiOf(canon, period.meter, Number(byId("tempo").value), byId("in-turn").checked);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "audio/midi" }));
  link.download = `vuza-${period.n}-${pair[0].id}-with-${pair[1].id}.mid`;
  link.click();
}

const everySize = [...new Set(periods.flatMap((entry) => entry.splits.flatMap(sizesOf)))].sort((a, b) => a - b);
fill("voices", [["", "any"], ...everySize.map((size) => [size, size])], "");
byId("voices").onchange = filterVoices;
byId("period").onchange = (event) => {
  period = periods.find(({ n }) => n === Number(event.target.value));
  showPeriod();
};
byId("split").onchange = (event) => showSplit(period.splits.find(({ name }) => name === event.target.value));
byId("finder").onsubmit = goToFamily;
byId("pairs").onkeydown = moveAmongPairs;
byId("swap").onclick = () => showPair(pair[1], pair[0]);
byId("play").onclick = () => (playing ? stop() : play());
byId("tempo").oninput = showTempo;
byId("tempo").onchange = byId("in-turn").onchange = updateAddress;
byId("save").onclick = saveMidi;
byId("link").onclick = ({ target }) => copy(target, location.href.split("#")[0] + address(), "The link is");
byId("copy-inner").onclick = ({ target }) => copy(target, byId("inner").value, "The motif is");
byId("copy-outer").onclick = ({ target }) => copy(target, byId("outer").value, "The entries are");
// While a canon plays, Stop follows a reader who has scrolled away from it.
new IntersectionObserver(
  (changes) => changes.forEach((one) => one.target.classList.toggle("out-of-sight", one.intersectionRatio < 0.9)),
  { threshold: 0.9 },
).observe(byId("play").parentElement);
window.onhashchange = showAddress;
showAddress();

// The chosen label's frequency band: shown and drawn on the spectrogram, or typed.
import { colour, draggable, faded, painter } from "../signal/canvas.mjs";
import { toast } from "../page/dialogs.mjs";
import { emit, on } from "../model/events.mjs";
import { choose } from "../model/outbox.mjs";
import { create, element, numberField } from "../page/page.mjs";
import { clamp } from "../model/regions.mjs";
import { offerUndo } from "../server/saving.mjs";
import { depthOf, highestFrequency, inUnit, spectrum, unit } from "./spectrogram.mjs";
import { labelOf, state } from "../model/state.mjs";

const GRIP = 6; // pixels on each side of an edge
const [canvas, axis] = [element("band"), element("frequencies")];
const fields = ["Lowest", "Highest"].map((end) =>
  numberField(`band-${end.toLowerCase()}`, `${end} frequency of the label's band`),
);
const title = "The search keeps to it. Drag along the frequency axis, or Alt + drag the spectrogram";
let [draft, isTyped] = [null, false];

const takesBand = () => Boolean(state.signal?.audio?.waveform) && spectrum.isShown;
export const labelBand = () => state.settings?.labels[state.label]?.band ?? null;

function showDraft(band) {
  draft = band;
  emit("band");
}

function setBand(band) {
  const edit = choose("set the band", { what: "band", label: state.label, band });
  const range = band ? `keeps to ${band.map(inUnit).join("–")} ${unit()[1]}` : "has no band";
  offerUndo(edit, `“${labelOf(state.label).name}” now ${range}.`, "band");
  showDraft(null);
}

export const clearBand = () => setBand(null);

function depthAt({ clientY }) {
  const { top, height } = canvas.getBoundingClientRect();
  return (clientY - top) / height;
}

function hertzAt(event) {
  const { low, high } = spectrum;
  const step = 10 ** Math.max(0, Math.floor(Math.log10((high - low) / 100)));
  return clamp(Math.round((high - depthAt(event) * (high - low)) / step) * step, low, high);
}

export const isOnSpectrogram = (event) => takesBand() && Math.abs(depthAt(event) - 0.5) <= 0.5;

/** A drag from an edge of the band moves that edge. Any other draws a new band. */
export function drawingBand(press) {
  const isHeld = (hertz) => Math.abs(depthOf(hertz) - depthAt(press)) * canvas.clientHeight < GRIP;
  const held = labelBand()?.findIndex(isHeld) ?? -1;
  const fixed = held < 0 ? hertzAt(press) : labelBand()[1 - held];
  return {
    upright: true,
    move: (event) => showDraft([fixed, hertzAt(event)].sort((a, b) => a - b)),
    cancel: () => showDraft(null),
    finish: () => (draft[0] < draft[1] ? setBand(draft) : showDraft(null)),
  };
}

/** Only once both ends are typed: the first alone may lie beyond the other's old value. */
function typeBand() {
  if (!isTyped) return;
  isTyped = false;
  const [low, high] = fields.map((field) => field.valueAsNumber * unit()[0]);
  if (Number.isNaN(low) && Number.isNaN(high)) return clearBand();
  const band = [low || 0, Number.isNaN(high) ? highestFrequency() : high];
  if (0 <= band[0] && band[0] < Math.min(band[1], highestFrequency())) return setBand(band);
  const most = `${inUnit(highestFrequency())} ${unit()[1]}`;
  toast(`A band runs from a lower frequency to a higher, within 0 to ${most}.`, { problem: true });
  showDraft(null);
}

painter(canvas, "band settings spectrum", (context, width, height) => {
  const band = draft ?? labelBand();
  if (!band || !takesBand()) return;
  const [bottom, top] = band.map((hertz) => Math.round(depthOf(hertz) * height));
  context.fillStyle = faded(colour("panel"), 0.5);
  context.fillRect(0, 0, width, top);
  context.fillRect(0, bottom, width, height);
  context.fillStyle = labelOf(state.label).colour;
  for (const y of [top, bottom]) context.fillRect(0, y, width, 1);
  context.fillRect(0, top, 4, bottom - top);
});

const row = create("span", { className: "row", title }, "Band", fields[0], "–", fields[1]);
element("do-clear-band").before(row);
for (const field of fields) {
  field.placeholder = "any";
  field.addEventListener("input", () => (isTyped = true));
  field.addEventListener("keydown", ({ key }) => key === "Enter" && typeBand());
  field.addEventListener("blur", ({ relatedTarget }) => fields.includes(relatedTarget) || typeBand());
}
draggable(axis, (press) => (takesBand() ? drawingBand(press) : {}));
on("band settings", () => {
  const band = draft ?? labelBand();
  row.hidden = !state.signal?.audio?.waveform;
  element("do-clear-band").hidden = row.hidden || !band;
  axis.title = row.hidden ? "" : "Drag to give the label a band";
  if (row.hidden) return;
  fields.forEach((field, end) => {
    if (draft || !isTyped) field.value = band ? inUnit(band[end]) : "";
  });
});

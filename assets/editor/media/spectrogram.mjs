// The spectrogram under the lanes, with its frequency axis, range and contrast.
import { colour, painter, tinted } from "../signal/canvas.mjs";
import { toast } from "../page/dialogs.mjs";
import { emit, on, oneAtATime } from "../model/events.mjs";
import { channelAtPointer } from "../signal/lanes.mjs";
import { create, element, numberField } from "../page/page.mjs";
import { roundStep } from "../signal/ruler.mjs";
import { ignoreServerError, postForBytes } from "../server/server.mjs";
import { state } from "../model/state.mjs";
import { pixelOf, view, wholeSamples } from "../signal/viewport.mjs";

const PREFIX = "spectrogram-1:"; // the number is the version of what is stored
const [MOST_COLUMNS, MOST_ROWS] = [1600, 600];
const TICK_PIXELS = 36;
const GAMMA = 0.85; // under 1, so that a faint call is not overlooked
const canvas = element("sound");
const channels = create("select", { id: "spectrogram-channel", ariaLabel: "Spectrogram of" });
const limits = ["Lowest", "Highest"].map((end) =>
  numberField(`${end.toLowerCase()}-frequency`, `${end} frequency shown`),
);
const contrast = create("input", { id: "contrast", type: "range", min: 0, max: 80, step: 2 });
const unitName = create("span", {});

/** `low` and `high` are in Hz. A `channel` of "" is all of a sound's. */
export const spectrum = { isShown: false, channel: "", low: 0, high: 1, contrast: 20 };
let picture = null; // { start, end, low, high, columns, bytes, image }

export const highestFrequency = () => (state.signal.audio?.rate ?? state.signal.rate) / 2;

/** The hertz in the unit that the axis and the fields count in, and its name. */
export const unit = () => (highestFrequency() >= 2000 ? [1000, "kHz"] : [1, "Hz"]);
export const inUnit = (hertz) => Number((hertz / unit()[0]).toPrecision(6));

/** As a share of the spectrogram's height, from its top. */
export const depthOf = (hertz) => (spectrum.high - hertz) / (spectrum.high - spectrum.low);

/** Rows × columns of levels as an image. More contrast drops the quiet ones. */
export function inked(bytes, columns) {
  const [floor, ceiling] = [2.55 * spectrum.contrast, 255 - 0.5 * spectrum.contrast];
  const ink = new Uint8ClampedArray(256).map((_, level) => {
    return 255 * (Math.max(0, level - floor) / (ceiling - floor)) ** GAMMA;
  });
  return tinted(
    bytes.map((level) => ink[level]),
    columns,
    colour("text"),
  );
}

function show(change) {
  Object.assign(spectrum, change);
  element("page").toggleAttribute("data-spectrogram", spectrum.isShown);
  element("do-spectrogram").setAttribute("aria-pressed", spectrum.isShown);
  [limits[0].value, limits[1].value] = [spectrum.low, spectrum.high].map(inUnit);
  [contrast.value, channels.value] = [spectrum.contrast, spectrum.channel];
  emit("spectrum");
}

function choose(change) {
  show(change);
  try {
    const kept = { ...spectrum, signal: state.signal.id };
    localStorage.setItem(PREFIX + state.recording, JSON.stringify(kept));
  } catch {
    // Unsaved edits have filled the storage, and they matter more.
  }
}

/** Of a sensor, it shows the channel that is pointed at. */
const NEEDS_RATE = "A spectrogram needs a rate. Click the summary in the top bar to give one.";

export function toggleSpectrogram() {
  if (!state.signal.rate) return toast(NEEDS_RATE);
  const isPointed = !state.signal.audio && !spectrum.isShown && state.pointer;
  const isOwn = isPointed && channelAtPointer() < state.signal.channels.length; // and not derived
  const channel = isOwn ? String(channelAtPointer()) : spectrum.channel;
  choose({ isShown: !spectrum.isShown, channel });
}

function typeRange() {
  const [low, high] = limits.map((field) => field.valueAsNumber * unit()[0]);
  const range = { low: Math.max(0, low || 0), high: Math.min(high || Infinity, highestFrequency()) };
  if (range.low < range.high) return choose(range);
  toast(`The range must rise, within 0 to ${inUnit(highestFrequency())} ${unit()[1]}.`);
  show();
}

function open() {
  const { signal } = state;
  picture = null;
  element("page").toggleAttribute("data-audio", Boolean(signal?.audio));
  element("page").toggleAttribute("data-waveform", Boolean(signal?.audio?.waveform));
  element("do-spectrogram").hidden = !signal?.rate;
  if (!signal?.rate) {
    spectrum.isShown = false;
    return element("page").removeAttribute("data-spectrogram");
  }
  const names = signal.audio && !signal.audio.waveform ? [] : signal.channels;
  const all = signal.audio ? [new Option("All channels", "")] : [];
  channels.replaceChildren(...all, ...names.map((name, index) => new Option(name, index)));
  channels.hidden = names.length < 2;
  unitName.textContent = unit()[1];
  const usual = { isShown: Boolean(signal.audio), low: 0, high: highestFrequency(), contrast: 20 };
  const kept = JSON.parse(localStorage.getItem(PREFIX + state.recording));
  show(kept?.signal === signal.id ? kept : { ...usual, channel: channels.value });
}

/** Stretches × rows × columns of levels, in the range shown. A stretch is [recording, start, end]. */
export async function fetchSpectrograms(stretches, rows, columns) {
  const { low, high } = spectrum;
  const channel = spectrum.channel === "" ? null : Number(spectrum.channel);
  const asked = { stretches, rows, columns, low, high, channel };
  return new Uint8Array(await postForBytes("spectrogram", asked));
}

function wanted() {
  const sharp = (pixels, most) => Math.min(Math.round(pixels * devicePixelRatio), most);
  const [columns, rows] = [sharp(view.width, MOST_COLUMNS), sharp(canvas.clientHeight, MOST_ROWS)];
  const { low, high, channel } = spectrum;
  return { ...wholeSamples(), columns, rows, low, high, channel };
}

const isSharp = () => picture?.key === JSON.stringify(wanted());

const load = oneAtATime(async () => {
  const { signal } = state;
  if (!signal || !spectrum.isShown || !canvas.clientHeight || isSharp()) return;
  const query = wanted();
  const { start, end, rows, columns } = query;
  const bytes = await fetchSpectrograms([[state.recording, start, end]], rows, columns);
  if (signal !== state.signal) return;
  picture = { ...query, key: JSON.stringify(query), bytes };
  emit("sound");
});

painter(canvas, "view sound spectrum", (context, _width, height) => {
  canvas.ariaBusy = !isSharp();
  if (!picture) return;
  picture.image ??= inked(picture.bytes, picture.columns);
  const [left, right] = [pixelOf(picture.start), pixelOf(picture.end)];
  const [top, bottom] = [picture.high, picture.low].map((hertz) => depthOf(hertz) * height);
  context.drawImage(picture.image, left, top, right - left, bottom - top);
});

painter(element("frequencies"), "spectrum", (context, width, height) => {
  const { low, high } = spectrum;
  const step = roundStep(((high - low) * TICK_PIXELS) / height / 1.5);
  Object.assign(context, { fillStyle: colour("muted"), textAlign: "right" });
  for (let tick = Math.ceil(low / step); tick * step <= high; tick++) {
    const y = Math.round(depthOf(tick * step) * height);
    context.fillRect(width - 5, y, 5, 1);
    const text = `${inUnit(tick * step)} ${unit()[1]}`;
    context.fillText(text, width - 14, Math.min(Math.max(y, 7), height - 6));
  }
});

element("spectrogram-controls").prepend(
  channels,
  create("span", { className: "row" }, "Range", limits[0], "–", limits[1], unitName),
  create("label", { className: "row" }, "Contrast", contrast),
);
for (const field of limits) field.addEventListener("change", typeRange);
channels.addEventListener("change", () => choose({ channel: channels.value }));
contrast.addEventListener("input", () => choose({ contrast: contrast.valueAsNumber }));
// The keys that follow are for the regions again.
contrast.addEventListener("pointerup", () => element("regions").focus());
element("spectrogram-controls").addEventListener("keyup", ({ key }) => {
  if (key === "Enter") element("regions").focus();
});
on("recording", open);
on("spectrum look", () => picture && (picture.image = null));
on("view look spectrum status", () => load().catch(ignoreServerError));
new ResizeObserver(() => emit("look")).observe(canvas);

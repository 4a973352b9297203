// The signal, with each lane scaled to what is in view. It is on a canvas because Plotly redraws
// twelve lanes about 7 times a second, which is too slow for panning.
import { colour, faded, painter } from "./canvas.mjs";
import { binsOf, envelopeInView, envelopes, isAtHand, isSharp, lanes, turnLanes } from "./envelopes.mjs";
import { on } from "../model/events.mjs";
import { topMargin } from "./margin.mjs";
import { create, element, write } from "../page/page.mjs";
import { clamp, firstWhere } from "../model/regions.mjs";
import { state } from "../model/state.mjs";
import { pixelOf, view } from "./viewport.mjs";

const PADDING = 0.08; // of a lane, above and below its line
const MOST_GAIN = 20; // more than this would make a flat stretch look like a signal
const SPIKE = 1.5; // times the range that a lane has kept
const TRACE_COLOURS = ["trace", "trace-2", "trace-3", "trace-4"];
const TALL_LANE = 36; // pixels: room for the range under the name
const canvas = element("lanes");

const traceColour = (place) => colour(TRACE_COLOURS[place % TRACE_COLOURS.length]);

/** The channel whose lane the pointer is over, or the first in view. */
export function channelAtPointer() {
  const lane = lanes.shown[Math.floor((state.pointer?.height ?? 0) * lanes.shown.length)];
  return (lane ?? lanes.shown[0])[0];
}

/** The lowest and highest of some lists of values, or [Infinity, -Infinity]. */
export function rangeOf(lists) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists) {
    for (const value of values ?? []) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** The bins of one channel that are in view, and the sample at which they start. */
function binsInView(envelope, channel) {
  const { start, step } = envelope;
  const first = Math.max(0, Math.floor((view.start - start) / step) - 1);
  const last = Math.ceil((view.end - start) / step) + 1;
  const bins = binsOf(envelope, channel)?.subarray(2 * first, 2 * last) ?? [];
  return { bins, start: start + first * step, step, stepped: channel in state.signal.categories };
}

/** Missing values and pauses break the line. */
function traceLine(context, { bins, start, step, stepped }, yOf) {
  const pauses = state.signal.timeline?.pauses ?? [];
  let pause = firstWhere(pauses, (sample) => sample > start);
  let previous = NaN;
  for (let i = 0, sample = start; i < bins.length; i += 2, sample += step) {
    for (; pauses[pause] <= sample; pause++) previous = NaN;
    const falling = previous > (bins[i] + bins[i + 1]) / 2;
    const [first, second] = falling ? [bins[i + 1], bins[i]] : [bins[i], bins[i + 1]];
    const x = pixelOf(sample);
    // The half pixel lets a lone sample between two gaps be seen.
    if (Number.isNaN(previous)) context.moveTo(x - 0.5, yOf(first));
    else if (stepped) context.lineTo(x, yOf(previous));
    context.lineTo(x, yOf(first));
    if (second !== first) context.lineTo(x + 0.5, yOf(second));
    previous = second;
  }
}

/** By lane, as last drawn: its `top` and `height`, and `yOf` a value. */
export const scales = new Map();
const heldRanges = new Map();

/** While stepping, a lane keeps its scale. It shifts or widens only to keep the line in sight. */
function steadyRange(key, [low, high], isSettled) {
  const held = view.stepped && heldRanges.get(key);
  let range = [low, high];
  if (held && low <= high) {
    const size = Math.max(held[1] - held[0], high - low);
    const bottom = clamp(held[0], high - size, low);
    range = [bottom, bottom + size];
  }
  // One screen with a spike must not flatten all that follow.
  const isSpike = held && high - low > SPIKE * (held[1] - held[0]);
  if (isSettled && low <= high && !isSpike) heldRanges.set(key, range);
  return range;
}

const wholeRanges = new WeakMap(); // by envelope and lane, as every frame of a pan needs them

function wholeRange(channels) {
  const [{ whole }, key] = [envelopes, String(channels)];
  if (!wholeRanges.has(whole)) wholeRanges.set(whole, {});
  return (wholeRanges.get(whole)[key] ??= rangeOf(channels.map((own) => binsOf(whole, own))));
}

/** Returns the range of values that the lane is scaled to. */
function drawLane(context, channels, envelope, middle, height) {
  const lines = channels.map((channel) => binsInView(envelope, channel));
  const key = String(channels);
  const [low, high] = steadyRange(key, rangeOf(lines.map((line) => line.bins)), isSharp(envelope));
  const [least, most] = wholeRange(channels);
  const gain =
    (height * (1 - 2 * PADDING)) / (Math.max(high - low, (most - least) / MOST_GAIN) || 1);
  const yOf = (value) => middle - (value - (low + high) / 2) * gain;
  scales.set(key, { yOf, top: middle - height / 2, height });
  lines.forEach((line, order) => {
    context.beginPath();
    traceLine(context, line, yOf);
    context.strokeStyle = traceColour(order);
    context.stroke();
  });
  return [low, high];
}

function rangeText(channel, [low, high]) {
  if (low > high) return "no values";
  const categories = state.signal.categories[channel];
  const digits = clamp(Math.floor(3 + Math.log10(Math.abs(high / (high - low)))) || 3, 3, 12);
  const text = (value) => categories?.[value] ?? String(Number(value.toPrecision(digits)));
  return low === high ? text(low) : `${text(low)} to ${text(high)}`;
}

function nameLane(channels) {
  const names = channels.map((channel, order) => {
    const name = create("span", {}, state.signal.channels[channel]);
    if (channels.length > 1) name.style.color = traceColour(order);
    return name;
  });
  const title = names.map((name) => name.textContent).join(", ");
  return create("div", { title }, ...names, create("small", {}));
}

function nameLanes() {
  const { all, shown, first } = lanes;
  element("lane-names").replaceChildren(...shown.map(nameLane));
  element("channel-pager").hidden = shown.length === all.length;
  element("channel-page").textContent = `${first + 1}–${first + shown.length}/${all.length}`;
}

/** A pause holds no samples and so takes no room. A cut across the lanes stands for it. */
function drawPauses(context, height) {
  context.fillStyle = faded(colour("danger"), 0.5);
  for (const sample of state.signal.timeline?.pauses ?? []) {
    const x = Math.round(pixelOf(sample - 0.5));
    if (x < 0 || x > view.width) continue;
    context.fillRect(x - 3, topMargin(), 6, height);
    context.clearRect(x - 2, topMargin(), 4, height);
  }
}

painter(canvas, "view envelope lanes", (context, width, height) => {
  const envelope = envelopeInView();
  canvas.ariaBusy = !(envelope && isSharp(envelope));
  view.isDrawn = isAtHand();
  if (!envelope) return;
  const lane = (height - topMargin()) / lanes.shown.length;
  const captions = element("lane-names").querySelectorAll("small");
  Object.assign(context, { lineJoin: "bevel", lineCap: "square" });
  context.fillStyle = faded(colour("muted"), 0.15);
  lanes.shown.forEach((channels, place) => {
    if (place) context.fillRect(0, Math.round(topMargin() + place * lane), width, 1);
    const range = drawLane(context, channels, envelope, topMargin() + (place + 0.5) * lane, lane);
    write(captions[place], lane >= TALL_LANE ? rangeText(channels[0], range) : "");
  });
  drawPauses(context, height);
});

on("recording view", () => (canvas.ariaBusy = true));
on("recording", () => heldRanges.clear());
on("view", () => view.stepped || heldRanges.clear());
on("lanes recording look", nameLanes);
element("explanation").addEventListener("click", ({ target }) => {
  const channel = Number(target.closest("[data-channel]")?.dataset.channel);
  const [place, { first, shown }] = [lanes.all.findIndex((lane) => lane.includes(channel)), lanes];
  if (place >= 0 && (place < first || place >= first + shown.length)) turnLanes(place - first);
});
element("lane-names").addEventListener("wheel", (event) => turnLanes(Math.sign(event.deltaY)), {
  passive: true,
});

// The signal, with each lane scaled to what is in view. It is on a canvas because Plotly redraws
// twelve lanes about 7 times a second, which is too slow for panning.
import { lanes } from "./arranging.mjs";
import { colour, faded, painter } from "./canvas.mjs";
import { binsOf, envelopeInView, isAtHand, isSharp } from "./envelopes.mjs";
import { on } from "../model/events.mjs";
import { topMargin } from "./margin.mjs";
import { showRanges, traceColour } from "./names.mjs";
import { element } from "../page/page.mjs";
import { firstWhere } from "../model/regions.mjs";
import { fitLanes, scales } from "./scaling.mjs";
import { state } from "../model/state.mjs";
import { pixelOf, view } from "./viewport.mjs";

const PADDING = 0.08; // of a lane, above and below its line
const canvas = element("lanes");

/** The channel whose lane the pointer is over, or the first in view. */
export function channelAtPointer() {
  const lane = lanes.shown[Math.floor((state.pointer?.height ?? 0) * lanes.shown.length)];
  return (lane ?? lanes.shown[0])[0];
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

function drawLane(context, channels, lines, { centre, size }, top, height) {
  const gain = (height * (1 - 2 * PADDING)) / size;
  const yOf = (value) => top + height / 2 - (value - centre) * gain;
  scales.set(String(channels), { yOf, top, height, size });
  context.save();
  context.beginPath();
  context.rect(0, top, view.width, height);
  context.clip();
  lines.forEach((line, order) => {
    context.beginPath();
    traceLine(context, line, yOf);
    context.strokeStyle = traceColour(order);
    context.stroke();
  });
  context.restore();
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

painter(canvas, "view envelope lanes channels settings", (context, width, height) => {
  const envelope = envelopeInView();
  canvas.ariaBusy = !(envelope && isSharp(envelope));
  view.isDrawn = isAtHand();
  if (!envelope) return;
  const lane = (height - topMargin()) / lanes.shown.length;
  const lines = lanes.shown.map((own) => own.map((channel) => binsInView(envelope, channel)));
  const bins = lines.map((own) => own.map((line) => line.bins));
  const fits = fitLanes(lanes.shown, bins, isSharp(envelope));
  Object.assign(context, { lineJoin: "bevel", lineCap: "square" });
  context.fillStyle = faded(colour("muted"), 0.15);
  lanes.shown.forEach((channels, place) => {
    const top = topMargin() + place * lane;
    if (place) context.fillRect(0, Math.round(top), width, 1);
    drawLane(context, channels, lines[place], fits[place], top, lane);
  });
  showRanges(fits.map((fit) => fit.range), lane);
  drawPauses(context, height);
});

on("recording view channels", () => (canvas.ariaBusy = true));

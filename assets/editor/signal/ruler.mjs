// The time axis. Samples lie evenly along it, and the ticks follow the recording's clock.
import { colour, painter } from "./canvas.mjs";
import { sampleOfTime, secondsOf } from "../model/clock.mjs";
import { outside, unseenGaps } from "../model/coverage.mjs";
import { element } from "../page/page.mjs";
import { clamp } from "../model/regions.mjs";
import { state } from "../model/state.mjs";
import { inView, pixelOf, pointedSample, span, view } from "./viewport.mjs";

const TICK_PIXELS = 80;
const DAY = 86400;
const grouped = new Intl.NumberFormat("en").format; // toLocaleString is slow for every frame
const CLOCK_STEPS = [15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY];

export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function timeStep(least) {
  if (least <= 10) return roundStep(least);
  return CLOCK_STEPS.find((step) => step >= least) ?? DAY * roundStep(least / DAY);
}

function timeText(seconds, step, dated) {
  const digits = clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 9);
  if (!dated && (step < 60 || seconds < 0)) return `${seconds.toFixed(digits)} s`;
  const rounded = Number(seconds.toFixed(digits));
  const moment = new Date(Math.floor(rounded) * 1000).toISOString();
  if (!dated) return `${Math.floor(rounded / 3600)}:${moment.slice(14, 19)}`;
  if (step >= DAY) return moment.slice(0, 10);
  if (step >= 3600) return `${moment.slice(5, 10)} ${moment.slice(11, 16)}`;
  return moment.slice(11, step >= 60 ? 16 : 19) + (rounded % 1).toFixed(digits).slice(1);
}

/** Converts between samples and what the ticks count: seconds, or samples if there is no time. */
function scale() {
  const { timeline } = state.signal;
  if (!timeline) {
    const same = (value) => value;
    const text = grouped;
    return { value: same, sample: same, text, step: (least) => roundStep(Math.max(1, least)) };
  }
  const { origin } = timeline;
  const zero = origin?.seconds ?? 0;
  return {
    value: (sample) => zero + secondsOf(sample),
    sample: (value) => sampleOfTime(value - zero),
    text: (value, step) => timeText(value, step, origin?.dated),
    step: timeStep,
  };
}

/** Each tick is the first round time after a place, so uneven sampling leaves no bare stretch. */
function drawTicks(context, width, height, axis) {
  const places = Math.ceil(width / TICK_PIXELS);
  const valueAt = (place) => axis.value(view.start + (place * span()) / places);
  const gaps = Array.from({ length: places }, (_, place) => valueAt(place + 1) - valueAt(place));
  const step = axis.step(gaps.sort((a, b) => a - b)[(places - 1) >> 1]);
  let free = -1;
  context.fillStyle = colour("muted");
  for (let place = 0; place < 2 * places; place++) {
    const value = Math.ceil(valueAt(place / 2) / step) * step + 0;
    const x = Math.round(pixelOf(axis.sample(value)));
    if (x <= free) continue;
    const text = axis.text(value, step);
    free = x + context.measureText(text).width + 12;
    context.fillRect(x, height - 14, 1, 14);
    if (free < width + 8) context.fillText(text, x + 4, height / 2 + 1);
  }
  return step;
}

function drawPointer(context, width, height, axis, step) {
  const sample = Math.round(pointedSample());
  const time = state.signal.timeline ? `${axis.text(axis.value(sample), step / 100)} · ` : "";
  const text = `${time}sample ${grouped(sample)}`;
  const size = context.measureText(text).width + 12;
  const left = clamp(pixelOf(sample) - size / 2, 0, width - size);
  context.fillStyle = colour("text");
  context.roundRect(left, 2, size, height - 6, 4);
  context.rect(pixelOf(sample) - 0.5, height - 4, 1, 4);
  context.fill();
  context.fillStyle = colour("surface");
  context.fillText(text, left + 6, height / 2);
}

painter(element("ruler"), "view pointer regions", (context, width, height) => {
  context.fillStyle = colour("good");
  for (const { start, end } of outside(unseenGaps().filter(inView), view)) {
    context.fillRect(pixelOf(start), height - 3, pixelOf(end) - pixelOf(start), 3);
  }
  const axis = scale();
  const step = drawTicks(context, width, height, axis);
  if (state.pointer) drawPointer(context, width, height, axis, step);
});

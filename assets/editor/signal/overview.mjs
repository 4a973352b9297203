// The whole recording in one strip, with its regions and the window that is in view.
import { colour, draggable, faded, painter } from "./canvas.mjs";
import { outside, unseenGaps } from "../model/coverage.mjs";
import { lanes } from "./arranging.mjs";
import { binsOf, envelopes } from "./envelopes.mjs";
import { rangeOf } from "./scaling.mjs";
import { element } from "../page/page.mjs";
import { isKept, isProposed, thinned } from "../model/regions.mjs";
import { labelOf, state } from "../model/state.mjs";
import { centre, pointerPixel, setView, span, view } from "./viewport.mjs";

const BAR = 6; // pixels at the bottom, for the regions
const GRIP = 5;
const canvas = element("overview");

const pixelOf = (sample) => (sample / state.signal.samples) * view.width;
const sampleOf = (event) => (pointerPixel(event) / view.width) * state.signal.samples;

function drawSignal(context, height) {
  const bins = binsOf(envelopes.whole, lanes.shown[0]?.[0]) ?? [];
  const [low, high] = rangeOf([bins]);
  const y = (value) => 3 + ((high - value) / (high - low || 1)) * (height - BAR - 7);
  const { step } = envelopes.whole ?? {};
  context.fillStyle = colour("muted");
  for (let i = 0; i < bins.length; i += 2) {
    // Reaching to the bin before joins the bars into a line.
    const [bottom, top] = rangeOf([bins.subarray(Math.max(0, i - 2), i + 2)]);
    if (Number.isNaN(bins[i])) continue;
    context.fillRect(pixelOf((i / 2) * step), y(top), pixelOf(step), y(bottom) - y(top) + 0.7);
  }
}

painter(element("overview-content"), "regions whole settings lanes", (context, _width, height) => {
  context.fillStyle = faded(colour("good"), 0.2);
  context.beginPath();
  for (const { start, end } of outside(unseenGaps())) {
    context.rect(pixelOf(start), 0, pixelOf(end - start), height);
  }
  context.fill();
  drawSignal(context, height);
  for (const region of thinned(state.regions.filter(isKept), pixelOf)) {
    const size = isProposed(region) ? BAR / 2 : BAR;
    const length = pixelOf(region.end - region.start);
    context.fillStyle = faded(labelOf(region.label).colour, isProposed(region) ? 0.75 : 1);
    context.fillRect(pixelOf(region.start), height - size - 1, Math.max(1, length - 1), size);
  }
});

painter(canvas, "view", (context, width, height) => {
  const [left, right] = [pixelOf(view.start), pixelOf(view.end)];
  context.fillStyle = faded(colour("panel"), 0.4);
  context.fillRect(0, 0, left, height);
  context.fillRect(right, 0, width - right, height);
  if (span() === state.signal.samples) return;
  Object.assign(context, { strokeStyle: colour("accent"), lineWidth: 2 });
  context.strokeRect(left, 1, Math.max(right - left, 2), height - 2);
});

function partAt(event) {
  const [x, left, right] = [pointerPixel(event), pixelOf(view.start), pixelOf(view.end)];
  if (span() === state.signal.samples) return "whole";
  if (right - left > 4 * GRIP && Math.abs(x - left) < GRIP) return "start";
  if (right - left > 4 * GRIP && Math.abs(x - right) < GRIP) return "end";
  return left <= x && x <= right ? "window" : "outside";
}

// Dragging moves the window or one of its edges; with everything in view, it picks a stretch.
draggable(canvas, (press) => {
  const [part, held] = [partAt(press), sampleOf(press)];
  const fixed = { whole: held, start: view.end, end: view.start }[part];
  const offset = part === "window" ? view.start + span() / 2 - held : 0;
  return {
    click: () => centre(held),
    move(event) {
      const sample = sampleOf(event);
      if (fixed === undefined) centre(sample + offset);
      else setView(Math.min(fixed, sample), Math.abs(sample - fixed));
    },
  };
});

canvas.addEventListener("pointermove", (event) => {
  if (!state.signal || event.buttons) return;
  const cursors = { whole: "zoom-in", window: "grab", outside: "pointer" };
  canvas.style.cursor = cursors[partAt(event)] ?? "ew-resize";
});

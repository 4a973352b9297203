// Drawing on the pattern's axis: one instance from left to right, with some context on each side.
import { colour, faded } from "../signal/canvas.mjs";
import { rangeOf } from "../signal/scaling.mjs";

const PADDING = 2; // pixels above and below the lines
const MOST_ROOM = 0.75; // of the pattern's own range, on each side

const knownRange = (lists) => rangeOf(lists.map((list) => list?.filter((value) => value !== null)));

/**
 * Clears the canvas, and returns what draws on it. All of `lists` fit, and `others` get some room,
 * but not so much that one wild instance would flatten the pattern.
 */
function plotOn(canvas, lists, others = []) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineJoin = "round";
  const [[least, most], [lowest, highest]] = [knownRange(lists), knownRange([...lists, ...others])];
  const room = MOST_ROOM * (most - least) || Infinity;
  const [low, high] = [Math.max(lowest, least - room), Math.min(highest, most + room)];
  const yOf = (value) =>
    height / 2 - ((value - (low + high) / 2) / (high - low || 1)) * (height - 2 * PADDING);
  return { context, width, height, yOf };
}

/** The runs of columns that are not missing, as lists of [x, y of the lowest, y of the highest]. */
function runsOf({ width, yOf }, lows, highs) {
  const runs = [[]];
  lows.forEach((low, column) => {
    if (low === null) runs.push([]);
    else runs.at(-1).push([((column + 0.5) / lows.length) * width, yOf(low), yOf(highs[column])]);
  });
  return runs;
}

/** A line, or with `highs`, the band between two. */
function trace(plot, [lows, highs], { stroke, fill, lineWidth = 1, dash = [] }) {
  const { context } = plot;
  Object.assign(context, { strokeStyle: stroke, fillStyle: fill, lineWidth });
  context.setLineDash(dash);
  for (const run of runsOf(plot, lows, highs ?? lows)) {
    context.beginPath();
    for (const [x, y] of run) context.lineTo(x, y);
    if (highs) for (const [x, , y] of run.reverse()) context.lineTo(x, y);
    if (fill) context.fill();
    if (stroke) context.stroke();
  }
}

/** Greys the context, as the gallery does. `share` is its part of an instance's length. */
function shadeContext({ context, width, height }, share) {
  const margin = (width * share) / (1 + 2 * share);
  context.fillStyle = faded(colour("muted"), 0.13);
  for (const left of [0, width - margin]) context.fillRect(left, 0, margin, height);
}

/** One line through a waveform, unless it swings too fast for that, as a sound does. */
function outline([lows, highs]) {
  const [low, high] = rangeOf([lows, highs]);
  const swing = lows.reduce((sum, value, column) => sum + highs[column] - value, 0) / lows.length;
  if (swing > 0.1 * (high - low)) return [lows, highs];
  return [lows.map((value, column) => (value === null ? null : (value + highs[column]) / 2))];
}

/** Each has a `start` and an `end`, as shares of an instance, and a `hex` colour. */
function markPlaces({ context, width, height }, places, share) {
  const xOf = (place) => Math.round((width * (share + place)) / (1 + 2 * share));
  for (const { start, end, hex, isChosen } of places) {
    const [left, length] = [xOf(start), xOf(end) - xOf(start)];
    const line = isChosen ? 3 : 1.5;
    context.fillStyle = faded(hex, start === end ? 1 : isChosen ? 0.4 : 0.2);
    if (start === end) context.fillRect(left - line / 2, 0, line, height);
    else context.fillRect(left, 0, Math.max(1, length), height);
  }
}

/** If some instances were turned over to make the typical waveform, any other may have to be. */
function facing(waveform, { typical, turned }) {
  const likeness = waveform[0].reduce((sum, value, column) => sum + value * typical[0][column], 0);
  const negated = (values) => values.map((value) => (value === null ? null : -value));
  return outline(turned && likeness < 0 ? waveform.toReversed().map(negated) : waveform);
}

/** Each waveform is [lows, highs]. The selected one and the seed may be left out. */
export function drawWaveform(canvas, drawn, hex, share) {
  const { typical, spread, places } = drawn;
  const [selected, seed] = [drawn.selected, drawn.seed].map((own) => own && facing(own, drawn));
  const plot = plotOn(canvas, spread, [selected, seed].flat());
  shadeContext(plot, share);
  markPlaces(plot, places, share);
  trace(plot, spread, { fill: faded(hex, 0.25) });
  trace(plot, typical, { stroke: hex, fill: hex, lineWidth: 2 });
  if (selected) trace(plot, selected, { stroke: colour("text") });
  if (seed) trace(plot, seed, { stroke: colour("seed"), lineWidth: 1.5, dash: [2, 2] });
}

/** A bar for each state, over the middle half of its values, with a notch at their median. */
export function drawQuartiles(canvas, states) {
  const { context, width, height } = plotOn(canvas, []);
  const [low, high] = knownRange(states.map((own) => own.quartiles));
  const xOf = (value) => 6 + ((value - low) / (high - low || 1)) * (width - 12);
  const size = (height - 2 * PADDING) / states.length;
  const thickness = Math.min(size - 1, 12);
  states.forEach(({ quartiles, hex, isChosen }, place) => {
    const [left, middle, right] = quartiles.map(xOf);
    const top = PADDING + (place + 0.5) * size - thickness / 2;
    context.fillStyle = faded(hex, 0.14);
    if (isChosen) context.fillRect(0, PADDING + place * size, width, size);
    context.fillStyle = hex;
    context.fillRect(left - 3, top, right - left + 6, thickness);
    context.fillStyle = colour("text");
    context.fillRect(middle - 0.75, top, 1.5, thickness);
  });
}

export function drawCourse(canvas, { typical, heat, selected }, hex, share) {
  const plot = plotOn(canvas, [typical, [0]], [selected]);
  const edge = (column) => Math.round((column * plot.width) / heat.length);
  shadeContext(plot, share);
  heat.forEach((value, column) => {
    plot.context.fillStyle = faded(hex, 0.4 * value);
    plot.context.fillRect(edge(column), 0, edge(column + 1) - edge(column), plot.height);
  });
  trace(plot, [typical], { stroke: hex, lineWidth: 2 });
  if (selected) trace(plot, [selected], { stroke: colour("text") });
}

export function drawShape(canvas, shape) {
  trace(plotOn(canvas, [shape]), [shape], { stroke: colour("text"), lineWidth: 1.5 });
}

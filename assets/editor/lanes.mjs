// The signal: one Plotly plot in which each lane is scaled to what is in view.
import { colour } from "./canvas.mjs";
import { CAP, binsOf, envelopeInView, envelopes, isSharp, lanes, turnLanes } from "./envelopes.mjs";
import { emit, on, onFrame } from "./events.mjs";
import { create, element, until } from "./page.mjs";
import { firstWhere } from "./regions.mjs";
import { state } from "./state.mjs";
import { span, view } from "./viewport.mjs";

const PADDING = 0.08; // of a lane, above and below its line
const MOST_GAIN = 20; // more than this would make a flat stretch look like a signal
const TRACE_COLOURS = ["trace", "trace-2", "trace-3", "trace-4"];
const TALL_LANE = 36; // pixels: room for the range under the name
const plot = create("div", {});
element("lanes").append(plot);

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

/** The points of one channel's line. A NaN in `y` breaks it. */
function line(envelope, channel) {
  const bins = binsOf(envelope, channel) ?? [];
  const { start, step } = envelope;
  const first = Math.max(0, Math.floor((view.start - start) / step) - 1);
  const last = Math.min(bins.length / 2, Math.ceil((view.end - start) / step) + 1);
  const pauses = state.signal.timeline?.pauses ?? [];
  let pause = firstWhere(pauses, (sample) => sample > start + first * step);
  const [x, y] = [[], []];
  const add = (sample, value) => x.push(sample) && y.push(value);
  for (let bin = first; bin < last; bin++) {
    const [sample, low, high] = [start + bin * step, bins[2 * bin], bins[2 * bin + 1]];
    if (pauses[pause] <= sample) add(sample, NaN);
    while (pauses[pause] <= sample) pause++;
    const falling = y.at(-1) > (low + high) / 2;
    add(sample, falling ? high : low);
    if (step > 1) add(sample + step / 2, falling ? low : high);
    // A sample between two gaps needs some width to be seen.
    else if (Number.isNaN(bins[2 * bin + 2])) add(sample + span() / view.width, low);
  }
  return { x, y };
}

function drawLane(channels, place, envelope) {
  const lines = channels.map((channel) => line(envelope, channel));
  const [low, high] = rangeOf(lines.map(({ y }) => y));
  const [least, most] = rangeOf(channels.map((channel) => binsOf(envelopes.whole, channel)));
  const size = Math.max(high - low, (most - least) / MOST_GAIN) || 1;
  const scaled = (value) => place + 0.5 - ((value - (low + high) / 2) / size) * (1 - 2 * PADDING);
  const traces = lines.map(({ x, y }, order) => ({
    x: Float64Array.from(x),
    y: Float64Array.from(y, scaled),
    mode: "lines",
    line: {
      color: traceColour(order),
      width: 1,
      shape: channels[order] in state.signal.categories ? "hv" : "linear",
      simplify: false,
    },
  }));
  return { traces, low, high };
}

function rangeText(channel, { low, high }) {
  if (low > high) return "no values";
  const categories = state.signal.categories[channel];
  const digits = Math.min(12, 3 + Math.max(0, Math.floor(Math.log10(Math.abs(high / (high - low))))));
  const text = (value) => categories?.[value] ?? String(Number(value.toPrecision(digits || 3)));
  return low === high ? text(low) : `${text(low)} to ${text(high)}`;
}

function nameLane(channels, drawn, isTall) {
  const names = channels.map((channel, order) => {
    const name = create("span", {}, state.signal.channels[channel]);
    if (channels.length > 1) name.style.color = traceColour(order);
    return name;
  });
  const range = rangeText(channels[0], drawn);
  const title = `${names.map((name) => name.textContent).join(", ")}: ${range}`;
  return create("div", { title }, ...names, ...(isTall ? [create("small", {}, range)] : []));
}

function draw() {
  const { clientWidth: width, clientHeight: height } = element("lanes");
  if (!window.Plotly || width < 10 || height < 10) return;
  const envelope = state.signal && envelopeInView();
  const shown = envelope ? lanes.shown : [];
  const drawn = shown.map((channels, place) => drawLane(channels, place, envelope));
  const layout = {
    width,
    height,
    margin: { l: 0, r: 0, t: CAP, b: 0, autoexpand: false },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    showlegend: false,
    xaxis: { visible: false, type: "linear", range: [view.start, view.end] },
    yaxis: { visible: false, type: "linear", range: [shown.length || 1, 0] },
  };
  const traces = drawn.flatMap((lane) => lane.traces);
  window.Plotly.react(plot, traces, layout, { staticPlot: true });
  const isTall = (height - CAP) / shown.length >= TALL_LANE;
  const names = shown.map((channels, place) => nameLane(channels, drawn[place], isTall));
  element("lane-names").replaceChildren(...names);
  element("lanes").setAttribute("aria-busy", !(envelope && isSharp(envelope)));
}

function showPager() {
  const { all, shown, first } = lanes;
  element("channel-pager").hidden = shown.length === all.length;
  element("channel-page").textContent = `${first + 1}–${first + shown.length}/${all.length}`;
}

onFrame("recording view envelope lanes look", draw);
on("lanes", showPager);
element("lane-names").addEventListener("wheel", (event) => turnLanes(Math.sign(event.deltaY)), {
  passive: true,
});
until(() => window.Plotly).then(() => emit("look")); // Dash loads it for the pattern's graphs

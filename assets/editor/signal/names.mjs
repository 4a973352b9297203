// Beside each lane: its names, its range or the values pointed at, and what moves and scales it.
import { lanes, moveLane, turnLanes } from "./arranging.mjs";
import { colour, draggable } from "./canvas.mjs";
import { channelNames, isPreviewed, steps } from "./channels.mjs";
import { binsOf, envelopeInView } from "./envelopes.mjs";
import { on, onFrame } from "../model/events.mjs";
import { create, element, write } from "../page/page.mjs";
import { clamp } from "../model/regions.mjs";
import { handScaleOf, zoomLane } from "./scaling.mjs";
import { state } from "../model/state.mjs";
import { pointedSample } from "./viewport.mjs";

const TRACE_COLOURS = ["trace", "trace-2", "trace-3", "trace-4"];
const TALL_LANE = 36; // pixels: room for the range under the name
const HELP = "Drag to reorder. Alt + wheel zooms the lane.";
const [list, tools] = [element("lane-names"), element("lane-tools")];

let [ranges, isTall] = [[], false]; // of the lanes shown, as last drawn
let pointed = 0; // the place of the lane that the pointer was last over

export const traceColour = (place) => colour(TRACE_COLOURS[place % TRACE_COLOURS.length]);

export const laneInHand = () => lanes.shown[pointed] ?? lanes.shown[0];

/** With enough digits to tell apart the values of a lane that has this range. */
function valueText(channel, value, [low, high]) {
  const digits = clamp(Math.floor(3 + Math.log10(Math.abs(high / (high - low)))) || 3, 3, 12);
  return state.signal.categories[channel]?.[value] ?? String(Number(value.toPrecision(digits)));
}

function rangeText(channel, [low, high], range) {
  if (!(low <= high)) return "no value";
  const texts = new Set([low, high].map((value) => valueText(channel, value, range)));
  return [...texts].join(" to ");
}

/** Where a pixel holds several samples, their lowest and highest. */
function pointedText(channel, sample, range) {
  const envelope = envelopeInView();
  const nearest = Math.min(Math.round(sample), state.signal.samples - 1);
  const bin = 2 * Math.floor((nearest - envelope.start) / envelope.step);
  const bins = binsOf(envelope, channel) ?? [];
  return rangeText(channel, [bins[bin], bins[bin + 1]], range);
}

function writeValues() {
  if (!state.signal || ranges.length !== lanes.shown.length) return;
  const sample = envelopeInView() ? pointedSample() : undefined;
  list.classList.toggle("pointed", sample !== undefined);
  lanes.shown.forEach((lane, place) => {
    const [range, cell] = [ranges[place], list.children[place]];
    let text = isTall ? rangeText(lane[0], range, range) : "";
    if (sample !== undefined) text = lane.map((own) => pointedText(own, sample, range)).join("\n");
    write(cell.lastChild, text);
    cell.classList.toggle("zoomed", Boolean(handScaleOf(lane)));
  });
}

export function showRanges(drawn, height) {
  [ranges, isTall] = [drawn, height >= TALL_LANE];
  list.classList.toggle("tall", height >= 2 * TALL_LANE);
  writeValues();
}

function nameLanes() {
  const { all, shown, first, isRanked } = lanes;
  const names = state.signal ? channelNames() : [];
  const isFiltered = (channel) => steps()?.filters.some((own) => own.channel === names[channel]);
  const nameLane = (channels) => {
    const spans = channels.map((channel, order) => {
      const name = create("span", { className: isFiltered(channel) ? "filtered" : "" });
      if (channels.length > 1) name.style.color = traceColour(order);
      return Object.assign(name, { textContent: names[channel] });
    });
    const about = channels.map((own) => names[own] + (isFiltered(own) ? " (filtered)" : ""));
    return create("div", { title: `${about.join(", ")}\n${HELP}` }, ...spans, create("small", {}));
  };
  list.replaceChildren(...(state.signal ? shown : []).map(nameLane));
  element("channel-pager").hidden = shown.length === all.length;
  element("channel-pager").title = isRanked ? "The channels that matter most come first" : "";
  element("channel-page").textContent = `${first + 1}–${first + shown.length}/${all.length}`;
  writeValues();
}

/** Among the lanes shown, with a fraction. */
function placeAt({ clientY }) {
  const { top, height } = list.getBoundingClientRect();
  return ((clientY - top) / height) * lanes.shown.length;
}

const laneAt = (event) => clamp(Math.floor(placeAt(event)), 0, lanes.shown.length - 1);

draggable(list, (press) => {
  if (isPreviewed()) return {}; // the window's table has the order then
  const from = laneAt(press);
  const mark = (to) =>
    [...list.children].forEach((cell, place) => {
      cell.dataset.drop = place !== to || to === from ? "" : to < from ? "above" : "below";
    });
  return {
    upright: true,
    move: (event) => mark(laneAt(event)),
    cancel: () => mark(from),
    finish(event) {
      mark(from);
      if (laneAt(event) !== from) moveLane(lanes.first + from, lanes.first + laneAt(event));
    },
  };
});

element("stage").addEventListener("pointermove", (event) => {
  if (event.buttons || tools.contains(event.target)) return;
  pointed = laneAt(event);
  if (list.contains(event.target)) tools.style.top = `${list.children[pointed]?.offsetTop}px`;
});

function turnWheel(event) {
  if (event.altKey) {
    event.preventDefault();
    event.stopPropagation();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    zoomLane(lanes.shown[laneAt(event)], Math.exp(0.003 * pixels * event.deltaY));
  } else if (event.currentTarget === list) {
    turnLanes(Math.sign(event.deltaY));
  }
}

for (const own of [list, element("regions")]) own.addEventListener("wheel", turnWheel);
on("lanes recording look channels settings", nameLanes);
onFrame("pointer", writeValues);

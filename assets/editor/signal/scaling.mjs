// A lane's vertical scale: fitted to what is in view, shared within its group, or set by hand.
import { arrangement, changeLanes, channelNames, handScales } from "./channels.mjs";
import { binsOf, envelopes } from "./envelopes.mjs";
import { on } from "../model/events.mjs";
import { clamp } from "../model/regions.mjs";
import { state } from "../model/state.mjs";
import { view } from "./viewport.mjs";

const MOST_GAIN = 20; // more than this would make a flat stretch look like a signal
const SPIKE = 1.5; // times the range that a lane has kept
const MOST_RANKED = 200; // values, of which a lane's median is taken
const EXTREMES = [1e-100, 1e100]; // of a scale set by hand

/** By lane, as last drawn: its `top` and `height`, the `size` of its range, and `yOf` a value. */
export const scales = new Map();
const heldRanges = new Map();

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

function medianOf(lists) {
  const values = lists.flatMap((bins) => {
    const stride = Math.ceil(bins.length / MOST_RANKED) | 1; // odd, for both lows and highs
    return [...bins.filter((value, place) => place % stride === 0 && !Number.isNaN(value))];
  });
  return values.sort((a, b) => a - b)[values.length >> 1];
}

/** A lane's channels, and those of their groups. */
function sharersOf(lane) {
  const all = arrangement();
  const groups = all.filter((own) => own.group && lane.includes(own.index)).map((own) => own.group);
  return all
    .filter((own) => lane.includes(own.index) || groups.includes(own.group))
    .map((own) => own.index);
}

/** Undefined unless the lane was zoomed by hand. */
export function handScaleOf(lane) {
  const [names, set] = [channelNames(), new Map(Object.entries(handScales()))];
  return sharersOf(lane)
    .map((channel) => set.get(names[channel]))
    .find(Boolean);
}

/**
 * For each lane, given its bins in view: the `size` of the range that it spans about its `centre`,
 * and the `range` to name. Zoomed by hand, it keeps the baseline in sight and not the peaks.
 */
export function fitLanes(shown, binsByLane, isSettled) {
  const key = envelopes.whole.key;
  const ranges = shown.map((lane, place) =>
    steadyRange(`${lane} ${key}`, rangeOf(binsByLane[place]), isSettled),
  );
  const sizes = ranges.map(([low, high], place) => {
    const [least, most] = wholeRange(shown[place]);
    return Math.max(high - low, (most - least) / MOST_GAIN, 0);
  });
  return shown.map((lane, place) => {
    const [range, byHand, sharers] = [ranges[place], handScaleOf(lane), sharersOf(lane)];
    const centre = byHand && medianOf(binsByLane[place]);
    if (centre != null) {
      return { centre, size: byHand, range: [centre - byHand / 2, centre + byHand / 2] };
    }
    const shared = sizes.filter((_, other) => shown[other].some((own) => sharers.includes(own)));
    return { centre: (range[0] + range[1]) / 2, size: Math.max(...shared) || 1, range };
  });
}

function setScale(lane, size) {
  const names = channelNames();
  changeLanes({ scales: Object.fromEntries(sharersOf(lane).map((own) => [names[own], size])) });
}

export function zoomLane(lane, factor) {
  const size = state.signal && lane && (handScaleOf(lane) ?? scales.get(String(lane))?.size);
  if (size) setScale(lane, clamp(size * factor, ...EXTREMES));
}

export const resetLane = (lane) => setScale(lane, null);

on("recording", () => heldRanges.clear());
on("view", () => view.stepped || heldRanges.clear());

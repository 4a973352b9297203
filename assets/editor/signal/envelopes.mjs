// The channels in view, and their lowest and highest values for about each pixel.
import { emit, on, oneAtATime } from "../model/events.mjs";
import { topMargin } from "./margin.mjs";
import { element } from "../page/page.mjs";
import { clamp } from "../model/regions.mjs";
import { getBytes, ignoreServerError } from "../server/server.mjs";
import { route, state } from "../model/state.mjs";
import { span, view } from "./viewport.mjs";

const LOWEST_LANE = 24; // pixels
export { CAP } from "./margin.mjs";

/** `all` and `shown` are lists of lanes, and a lane is a list of channels. */
export const lanes = { all: [], shown: [], first: 0 };

/** Each is { start, end, step, channels, values }, or null. */
export const envelopes = { whole: null, near: null };

export function turnLanes(count) {
  lanes.first += count;
  arrangeLanes();
}

/** The bins of one channel: lowest, highest, lowest, highest… Undefined if it is not loaded. */
export function binsOf(envelope, channel) {
  const place = envelope?.channels.indexOf(channel) ?? -1;
  if (place < 0) return undefined;
  const size = envelope.values.length / envelope.channels.length;
  return envelope.values.subarray(place * size, (place + 1) * size);
}

/** The bins with each falling one as highest, lowest, so that a line through them is smooth. */
export const alongTheLine = (bins) =>
  bins.map((value, place) => {
    const first = place & ~1;
    const isFalling = bins[first - 2] + bins[first - 1] > bins[first] + bins[first + 1];
    return isFalling ? bins[place ^ 1] : value;
  });

/** The best that is at hand for the view. */
export function envelopeInView() {
  const { whole, near } = envelopes;
  if (!near || near.end <= view.start || near.start >= view.end) return whole;
  return covers(near) || whole.step > 4 * stepFor(span()) ? near : whole;
}

export const isSharp = (envelope) => covers(envelope) && envelope.step === stepFor(span());

/** Whether the view can be drawn now, and finely enough to be judged. */
export function isAtHand() {
  const envelope = envelopeInView();
  return Boolean(envelope) && covers(envelope) && envelope.step <= 2 * stepFor(span());
}

const covers = (envelope) => envelope.start <= view.start && envelope.end >= view.end;

/** Steps come from a fixed ladder, so that panning keeps the same bins and does not shimmer. */
export function stepFor(samples) {
  const step = Math.floor(2 ** (Math.floor(2 * Math.log2(samples / view.width)) / 2));
  return step > 2 ? step : 1;
}

function arrangeLanes() {
  if (!state.signal) return;
  const all = [];
  for (const { index, shown, overlaid } of state.settings.channels) {
    if (shown && overlaid && all.length) all.at(-1).push(index);
    else if (shown) all.push([index]);
  }
  const room = Math.max(1, Math.floor((element("lanes").clientHeight - topMargin()) / LOWEST_LANE));
  const first = clamp(lanes.first, 0, Math.max(0, all.length - room));
  const arranged = { all, shown: all.slice(first, first + room), first };
  const changed = JSON.stringify(arranged) !== JSON.stringify(lanes);
  Object.assign(lanes, arranged);
  if (changed) emit("lanes");
}

export async function fetchEnvelope(start, end, step, channels) {
  const bytes = await getBytes(route("envelope"), { start, end, step, channel: channels });
  return { start, end, step, channels, values: new Float64Array(bytes) };
}

const load = oneAtATime(async () => {
  const { signal } = state;
  const channels = lanes.shown.flat();
  if (!signal || !channels.length || view.width === 1) return;
  const wholeStep = stepFor(signal.samples);
  const { whole, near } = envelopes;
  if (String(whole?.channels) !== String(channels) || whole.step !== wholeStep) {
    const fetched = await fetchEnvelope(0, signal.samples, wholeStep, channels);
    if (signal !== state.signal) return;
    Object.assign(envelopes, { whole: fetched, near: null });
    emit("whole");
  } else if (isSharp(near ?? whole)) {
    return;
  }
  const step = stepFor(span());
  if (step === wholeStep) {
    envelopes.near = null;
  } else {
    const start = Math.max(0, Math.floor((view.start - span()) / step) * step);
    const end = Math.min(signal.samples, Math.ceil((view.end + span()) / step) * step);
    const fetched = await fetchEnvelope(start, end, step, channels);
    if (signal !== state.signal) return;
    envelopes.near = fetched;
  }
  emit("envelope");
});

on("recording", () => {
  Object.assign(envelopes, { whole: null, near: null });
  Object.assign(lanes, { all: [], shown: [], first: 0 });
});
on("settings look", arrangeLanes);
on("view lanes look status", () => load().catch(ignoreServerError));

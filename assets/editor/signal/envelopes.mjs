// The lowest and highest values of the channels in view, for about each pixel.
import { lanes } from "./arranging.mjs";
import { isPreviewed, steps, stepsKey } from "./channels.mjs";
import { emit, on, oneAtATime } from "../model/events.mjs";
import { getBytes, ignoreServerError, postForBytes } from "../server/server.mjs";
import { route, state } from "../model/state.mjs";
import { span, view } from "./viewport.mjs";

/** Each is { start, end, step, channels, values, key }, or null. `key` tells the filters. */
export const envelopes = { whole: null, near: null };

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

export const isSharp = (envelope) =>
  covers(envelope) && envelope.step === stepFor(span()) && isCurrent(envelope);

const isCurrent = (envelope) =>
  envelope?.key === stepsKey() && String(envelope.channels) === String(channelsInView());

const channelsInView = () => lanes.shown.flat().sort((a, b) => a - b);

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

export async function fetchEnvelope(start, end, step, channels) {
  const [path, query, key] = [route("envelope"), { start, end, step, channel: channels }, stepsKey()];
  const isPlain = !steps() && !isPreviewed();
  const content = { steps: steps() ?? {} };
  const bytes = await (isPlain ? getBytes(path, query) : postForBytes(path, content, query));
  return { start, end, step, channels, key, values: new Float64Array(bytes) };
}

const load = oneAtATime(async () => {
  const { signal } = state;
  const channels = channelsInView();
  if (!signal || !channels.length || view.width === 1) return;
  const wholeStep = stepFor(signal.samples);
  const { whole, near } = envelopes;
  if (!isCurrent(whole) || whole.step !== wholeStep) {
    const fetched = await fetchEnvelope(0, signal.samples, wholeStep, channels);
    if (signal !== state.signal) return;
    if (!isCurrent(fetched)) return; // another load is waiting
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

on("recording", () => Object.assign(envelopes, { whole: null, near: null }));
on("view lanes look status channels settings", () => load().catch(ignoreServerError));

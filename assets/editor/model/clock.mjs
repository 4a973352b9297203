// Between samples and the seconds since the first of them, by the recording's own clock.
import { clamp, firstWhere } from "./regions.mjs";
import { state } from "./state.mjs";

function interpolate(value, from, to) {
  const i = clamp(firstWhere(from, (each) => each > value) - 1, 0, from.length - 2);
  return to[i] + ((value - from[i]) / (from[i + 1] - from[i])) * (to[i + 1] - to[i]);
}

export function secondsOf(sample) {
  const { samples, seconds } = state.signal.timeline;
  return interpolate(sample, samples, seconds);
}

/** A time within a pause lies between the samples on its two sides. */
export function sampleOfTime(time) {
  const { samples, seconds } = state.signal.timeline;
  return interpolate(time, seconds, samples);
}

/** A region that ends at a pause does not include the pause. */
export function secondsOfEdge(region, edge) {
  const { timeline, rate } = state.signal;
  const endsAtPause = edge === "end" && timeline.pauses.includes(region.end);
  return endsAtPause ? secondsOf(region.end - 1) + 1 / rate : secondsOf(region[edge]);
}

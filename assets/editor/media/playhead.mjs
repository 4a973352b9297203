// The one playhead of the signal, its sound and its video.
import { colour, faded, painter } from "../signal/canvas.mjs";
import { sampleOfTime, secondsOf, secondsOfEdge } from "../model/clock.mjs";
import { emit, on, onFrame } from "../model/events.mjs";
import { element, write } from "../page/page.mjs";
import { clamp } from "../model/regions.mjs";
import { state } from "../model/state.mjs";
import { bring, pixelOf, view } from "../signal/viewport.mjs";

const TOP = 17; // pixels into the ruler, under its words
const canvas = element("playhead");

/**
 * It counts `seconds` and not samples, since a video goes on through the recording's pauses.
 * `begun` is the sample at which a new region is to start, or null.
 */
export const playhead = { seconds: 0, begun: null };

export const hasPlayhead = () =>
  Boolean(state.signal?.timeline && (state.signal.audio || state.video));

export const playheadSample = () =>
  clamp(Math.round(sampleOfTime(playhead.seconds)), 0, state.signal.samples);

/** For what plays. The annotator's own moves are `seek`s. */
export function movePlayhead(seconds) {
  playhead.seconds = seconds;
  emit("playhead");
}

export function seek(seconds) {
  movePlayhead(seconds);
  emit("seek");
}

export function seekSample(sample) {
  if (hasPlayhead()) seek(secondsOf(sample));
}

/** Holds what plays, and shows the moment of an edge that is being moved. */
export function showEdge(region, edge) {
  if (!hasPlayhead()) return;
  emit("scrub");
  seek(secondsOfEdge(region, edge));
}

export function keepInView() {
  const sample = playheadSample();
  if (sample < view.start || sample > view.end) bring(sample, sample);
}

function draw(context, _width, height) {
  const x = Math.round(pixelOf(sampleOfTime(playhead.seconds)));
  if (playhead.begun !== null) {
    context.fillStyle = faded(colour("playhead"), 0.14);
    context.fillRect(pixelOf(playhead.begun), TOP, x - pixelOf(playhead.begun), height);
  }
  context.fillStyle = colour("playhead");
  context.fillRect(x - 0.75, TOP, 1.5, height);
  context.fill(new Path2D(`M${x - 5} ${TOP}h10l-5 7z`));
}

painter(canvas, "view playhead settings", draw, hasPlayhead);

onFrame("playhead recording settings", () => {
  element("page").toggleAttribute("data-playhead", hasPlayhead());
  if (!hasPlayhead()) return;
  const { origin } = state.signal.timeline;
  const zero = origin && !origin.dated ? origin.seconds : 0;
  canvas.dataset.seconds = playhead.seconds;
  write(element("playhead-time"), `${(zero + playhead.seconds).toFixed(3)} s`);
});
on("recording", () => Object.assign(playhead, { seconds: 0, begun: null }));

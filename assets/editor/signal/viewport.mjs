// The stretch of the recording that is in view, shared by everything on the time axis.
import { typicalLengths } from "../model/coverage.mjs";
import { emit, on } from "../model/events.mjs";
import { element } from "../page/page.mjs";
import { clamp, isKept, lengthOf } from "../model/regions.mjs";
import { state } from "../model/state.mjs";

const FEWEST_SAMPLES = 16;
const READABLE_PIXELS = 16; // a narrower instance is easily overlooked
const COMFORTABLE_PIXELS = 48;
export const MARGIN = 0.05; // of the view, kept as context on each side
const LONGEST_LEAD = 0.2; // of the view, before the stretch that a page is turned to
const surface = element("regions");

/** `start` and `end` are in samples, and `width` is in pixels. `stepped`: review moved it here. */
export const view = { start: 0, end: 1, width: 1, stepped: false, isDrawn: false };

export const span = () => view.end - view.start;
export const pixelOf = (sample) => ((sample - view.start) / span()) * view.width;
export const sampleAt = (pixel) => view.start + (pixel / view.width) * span();
export const pixelsOf = (region) => (lengthOf(region) / span()) * view.width;
export const pointerPixel = (event) => event.clientX - surface.getBoundingClientRect().left;
export const pointedSample = () => (state.pointer ? sampleAt(state.pointer.pixel) : undefined);
export const inView = (region) => region.end >= view.start && region.start <= view.end;

/** The whole samples that cover the view. */
export const wholeSamples = () => ({ start: Math.floor(view.start), end: Math.ceil(view.end) });

export function setView(start, size, stepped = false) {
  if (!state.signal) return;
  size = limitSpan(size);
  view.stepped = stepped;
  view.isDrawn = false; // until lanes.mjs has drawn it
  view.start = clamp(start, 0, state.signal.samples - size);
  view.end = Math.min(view.start + size, state.signal.samples);
  Object.assign(surface.dataset, { start: view.start, end: view.end });
  emit("view");
}

const limitSpan = (size) => Math.min(Math.max(size, FEWEST_SAMPLES), state.signal.samples);

export const fit = () => setView(0, Infinity);
export const pan = (samples) => setView(view.start + samples, span());
export const centre = (sample, size = span()) => setView(sample - size / 2, size);

/** Keeps `anchor` where it is on the screen. */
export function zoom(factor, anchor) {
  const size = limitSpan(span() * factor);
  setView(anchor - ((anchor - view.start) * size) / span(), size);
}

export function zoomTo(region) {
  const size = lengthOf(region) || (isKept(region) && typicalLengths().get(region.label));
  centre((region.start + region.end) / 2, 3 * size || span() / 4);
}

export const canSee = (length) => (length / span()) * view.width >= READABLE_PIXELS;
export const fits = (start, end) => end - start <= (1 - 2 * MARGIN) * span();

/** Only from the whole recording: any other zoom is the annotator's choice, and stays. */
export function zoomToSee(length) {
  if (span() < state.signal.samples || !length || canSee(length)) return;
  setView(0, (length * view.width) / COMFORTABLE_PIXELS);
}

const shows = (start, end) => start >= view.start && end <= view.end - MARGIN * span();

/** Turns the page, if need be, so that the stretch is towards its left. */
export function bring(start, end) {
  const lead = clamp((span() - (end - start)) / 2, MARGIN * span(), LONGEST_LEAD * span());
  if (!shows(start, end)) setView(start - lead, span(), true);
}

/** Moves the view only if the region cannot be judged where it is. */
export function follow(region) {
  zoomToSee(lengthOf(region) || typicalLengths().get(region.label));
  if (shows(region.start - MARGIN * span(), region.end)) return;
  setView((region.start + region.end - span()) / 2, span(), true);
}

function turnWheel(event) {
  if (!state.signal || event.target.closest(".gutter, #media-bar")) return;
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  const [across, down] = [event.deltaX * pixels, event.deltaY * pixels];
  if (event.shiftKey || Math.abs(across) > Math.abs(down)) {
    return pan(((across || down) / view.width) * span());
  }
  const pinching = event.ctrlKey && Math.abs(down) < 50;
  const overWhole = event.target.id === "overview";
  const anchor = overWhole ? view.start + span() / 2 : sampleAt(pointerPixel(event));
  zoom(Math.exp(down * (pinching ? 0.01 : 0.002)), anchor);
}

element("stage").addEventListener("wheel", turnWheel, { passive: false });
on("recording", fit);

const resized = new ResizeObserver(() => {
  view.width = Math.max(1, surface.clientWidth);
  emit("look");
});
for (const id of ["regions", "lanes"]) resized.observe(element(id));

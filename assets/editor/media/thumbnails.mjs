// A sound's instances as small spectrograms, for the gallery and the pattern panel.
import { colour, faded } from "../signal/canvas.mjs";
import { lengthOf } from "../model/regions.mjs";
import { fetchSpectrograms, inked } from "./spectrogram.mjs";

const MOST_CELLS = 2 ** 20; // in all the pictures of one request

/** `instances` are [recording, region], and each gets `context` of its length on both sides. */
export async function fetchThumbnails(instances, [width, height], context) {
  const sharpness = Math.min(1, Math.sqrt(MOST_CELLS / (instances.length * width * height)));
  const [columns, rows] = [width, height].map((size) => Math.ceil(size * sharpness) || 1);
  const stretches = instances.map(([recording, region]) => {
    const margin = context * lengthOf(region);
    return [recording, region.start - margin, region.end + margin];
  });
  const [bytes, size] = [await fetchSpectrograms(stretches, rows, columns), rows * columns];
  return instances.map((_, i) => ({ columns, levels: bytes.subarray(i * size, (i + 1) * size) }));
}

/** Sizes a small plot's canvas, shades the context on both its sides, and returns its pen. */
export function framed(canvas, [width, height], context) {
  [canvas.width, canvas.height] = [width, height].map((size) => size * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const margin = Math.round((width * context) / (1 + 2 * context));
  pen.fillStyle = faded(colour("muted"), 0.13);
  for (const left of [0, width - margin]) pen.fillRect(left, 0, margin, height);
  pen.fillStyle = faded(colour("muted"), 0.6);
  for (const left of [margin, width - margin]) pen.fillRect(left, 0, 1, height);
  return pen;
}

export function drawThumbnail(canvas, size, { levels, columns }, context) {
  framed(canvas, size, context).drawImage(inked(levels, columns), 0, 0, ...size);
  canvas.dataset.shows = "spectrogram";
}

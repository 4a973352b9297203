// The seed's waveform, stretched over the selected region as a reference for its edges.
import { lanes } from "./arranging.mjs";
import { colour, faded, painter } from "./canvas.mjs";
import { stepsKey } from "./channels.mjs";
import { alongTheLine, binsOf, envelopeInView, fetchEnvelope } from "./envelopes.mjs";
import { emit, on, oneAtATime } from "../model/events.mjs";
import { scales } from "./scaling.mjs";
import { element } from "../page/page.mjs";
import { isGap, isWeak, lengthOf, seedOf } from "../model/regions.mjs";
import { ignoreServerError } from "../server/server.mjs";
import { current, state } from "../model/state.mjs";
import { inView, pixelOf, pixelsOf } from "./viewport.mjs";

const MOST_BINS = 400;
const NARROWEST = 12; // pixels

let ghost = null; // the seed's envelope, with a `key` that names it

function wanted() {
  const seed = state.signal && seedOf(state.label);
  const channels = lanes.shown.flat();
  if (!seed || !channels.length) return null;
  return { seed, channels, key: `${state.signal.id} ${seed.start} ${seed.end} ${channels} ${stepsKey()}` };
}

const load = oneAtATime(async () => {
  const { seed, channels, key } = wanted() ?? {};
  if (!seed || key === ghost?.key) return;
  const step = Math.ceil(lengthOf(seed) / MOST_BINS);
  ghost = { ...(await fetchEnvelope(seed.start, seed.end, step, channels)), key };
  emit("ghost");
});

function meanOver(envelope, channel, { start, end }) {
  const place = (sample) => 2 * Math.max(0, Math.ceil((sample - envelope.start) / envelope.step));
  const bins = binsOf(envelope, channel)?.subarray(place(start), place(end)) ?? [];
  const known = bins.filter(Number.isFinite);
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}

/** At the region's own level, since the signal may have drifted since the seed. */
function drawChannel(context, channel, region, { yOf, top, height }) {
  const bins = binsOf(ghost, channel);
  const shift = meanOver(envelopeInView(), channel, region) - meanOver(ghost, channel, ghost);
  const [left, width] = [pixelOf(region.start), pixelsOf(region)];
  context.save();
  context.beginPath();
  context.rect(left, top, width, height);
  context.clip();
  context.beginPath();
  alongTheLine(bins).forEach((value, place) => {
    context.lineTo(left + ((place & ~1) / bins.length) * width, yOf(value + shift));
  });
  context.stroke();
  context.restore();
}

const EVENTS = "view envelope lanes regions selection draft ghost channels";

function draw(context) {
  const region = state.draft.get(state.selectedId) ?? current();
  if (!region || region.pinned || isWeak(region) || isGap(region) || !inView(region)) return;
  if (!ghost || ghost.key !== wanted()?.key || !envelopeInView()) return;
  if (pixelsOf(region) < NARROWEST) return;
  const strokeStyle = faded(colour("seed"), 0.55);
  Object.assign(context, { strokeStyle, lineWidth: 2.5, lineJoin: "round" });
  for (const lane of lanes.shown) {
    const scale = scales.get(String(lane));
    if (scale) for (const channel of lane) drawChannel(context, channel, region, scale);
  }
}

painter(element("ghost"), EVENTS, draw, wanted);

on("regions settings lanes channels", () => load().catch(ignoreServerError));

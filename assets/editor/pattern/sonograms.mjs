// In the pattern panel, a sound's typical spectrogram and those of its instances.
import { emit, on, onFrame, onPause, oneAtATime } from "../model/events.mjs";
import { create, element, write } from "../page/page.mjs";
import { isKept, ofLabel } from "../model/regions.mjs";
import { ignoreServerError } from "../server/server.mjs";
import { inUnit, spectrum, unit } from "../media/spectrogram.mjs";
import { state } from "../model/state.mjs";
import { show } from "../review/stepping.mjs";
import { drawThumbnail, fetchThumbnails } from "../media/thumbnails.mjs";

const MOST_AVERAGED = 36;
const MOST_SHOWN = 6;
const CONTEXT = 0.25; // of an instance on each side, as the panel's axis has it
const SIZE = [120, 72]; // of what is fetched
const [typical, list] = [element("typical-sound"), element("sounds")];

let drawn = null; // { key, instances, pictures, mean }

/** Spread evenly over the recording. */
function sampled(regions, most) {
  const count = Math.min(most, regions.length);
  return Array.from({ length: count }, (_, i) => regions[Math.floor((i * regions.length) / count)]);
}

function meanOf(pictures) {
  const [{ levels, columns }] = pictures;
  const sumAt = (cell) => pictures.reduce((sum, own) => sum + own.levels[cell], 0);
  return { columns, levels: levels.map((_, cell) => sumAt(cell) / pictures.length) };
}

const load = oneAtATime(async () => {
  const { signal, recording } = state;
  if (!signal?.audio) return;
  const all = ofLabel(state.label, isKept);
  const doubtful = all.toSorted((a, b) => a.confidence - b.confidence).slice(0, MOST_SHOWN);
  const instances = [...doubtful, ...sampled(all, MOST_AVERAGED)];
  const { low, high, channel } = spectrum;
  const key = String([low, high, channel, instances.map((own) => [own.id, own.start, own.end])]);
  if (key === drawn?.key) return;
  const asked = instances.map((region) => [recording, region]);
  const pictures = all.length ? await fetchThumbnails(asked, SIZE, CONTEXT) : [];
  if (signal !== state.signal) return;
  const mean = all.length ? meanOf(pictures.slice(doubtful.length)) : null;
  drawn = { key, instances: doubtful, pictures, mean };
  list.replaceChildren(...doubtful.map(opener));
  emit("sonograms");
});

function opener({ id, start, end }) {
  const title = `Samples ${start} to ${end}`;
  const onclick = () => show(state.byId.get(id));
  return create("button", { title, ariaLabel: title, onclick }, create("canvas", {}));
}

function draw() {
  if (!drawn?.mean || !state.signal?.audio) return;
  const paint = (canvas, picture) =>
    drawThumbnail(canvas, [canvas.clientWidth, canvas.clientHeight], picture, CONTEXT);
  const range = `${inUnit(spectrum.low)} to ${inUnit(spectrum.high)} ${unit()[1]}`;
  write(element("typical-sound-name"), `Typical spectrogram, ${range}`);
  paint(typical, drawn.mean);
  drawn.instances.forEach(({ id }, place) => {
    list.children[place].ariaPressed = id === state.selectedId;
    paint(list.children[place].firstChild, drawn.pictures[place]);
  });
}

on("recording", () => (drawn = null));
onPause("regions settings spectrum", 250, () => load().catch(ignoreServerError));
onFrame("sonograms spectrum selection look", draw);
new ResizeObserver(() => emit("sonograms")).observe(typical);

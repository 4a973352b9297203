// The match score and the feature matrix under the signal, for the chosen label's instances.
import { colour, faded, painter, tinted } from "./canvas.mjs";
import { emit, on, onPause, oneAtATime } from "./events.mjs";
import { outbox } from "./outbox.mjs";
import { create, element, publish } from "./page.mjs";
import { seedOf } from "./regions.mjs";
import { getBytes, getJson, ignoreServerError } from "./server.mjs";
import { labelOf, route, state } from "./state.mjs";
import { pixelOf, view, wholeSamples } from "./viewport.mjs";

const POLL_MILLISECONDS = 150;
const MOST_COLUMNS = 4096;
const panel = element("explanation");

let picture = null; // { key, bands, ranked, label }: bands are [channel, number of rows]
let strip = null; // { start, end, match, image, bands }

/** The channels that matter most for the chosen label, the strongest first. */
export const rankedChannels = () => (picture?.label === state.label ? picture.ranked : []);

export const pictureKey = () => picture?.key;

function publishPicture(status) {
  const { recording, label } = state;
  const hex = labelOf(label)?.colour;
  panel.style.setProperty("--label", hex);
  panel.toggleAttribute("data-pictured", picture?.bands.length > 0);
  emit("picture");
  publish("picture", { ...status, recording, label, colour: hex, seed: seedOf(label)?.id });
}

const explain = oneAtATime(async () => {
  const { recording, label } = state;
  if (!state.signal) return;
  // While the instances are about to change, the last picture stays up.
  const waiting = state.progress !== null || outbox.edits.length > 0;
  const { bands, ranked, ...status } = waiting
    ? { state: "working" }
    : await getJson(route("explanation"), { label });
  if (recording !== state.recording || label !== state.label) return;
  panel.dataset.explanation = status.state;
  if (status.state === "working") {
    setTimeout(refresh, POLL_MILLISECONDS);
    if (picture?.label === label) return;
  }
  picture = status.key ? { key: status.key, bands, ranked, label } : null;
  publishPicture(status);
  await loadStrip();
});

const refresh = () => explain().catch(ignoreServerError);

const loadStrip = oneAtATime(async () => {
  const asked = picture;
  let loaded = null;
  if (asked) {
    const bounds = wholeSamples();
    const columns = Math.min(view.width, MOST_COLUMNS);
    const query = { ...bounds, columns };
    const bytes = new Uint8Array(await getBytes(route(`evidence/${asked.key}`), query));
    const [match, features] = [bytes.subarray(0, columns), bytes.subarray(columns)];
    const image = features.length ? tinted(features, columns, colour("trace")) : null;
    loaded = { ...bounds, match, image, bands: asked.bands };
  }
  if (asked !== picture) return;
  strip = loaded;
  emit("evidence");
});

function nameBands() {
  const names = (picture?.bands ?? []).map(([channel]) => state.signal.channels[channel]);
  element("bands").replaceChildren(...names.map((name) => create("span", { title: name }, name)));
}

painter(element("match"), "view evidence", (context, _width, height) => {
  if (!strip) return;
  const [left, right] = [pixelOf(strip.start), pixelOf(strip.end)];
  context.moveTo(left, height);
  strip.match.forEach((value, column) => {
    const x = left + ((column + 0.5) / strip.match.length) * (right - left);
    context.lineTo(x, height - (value / 255) * (height - 4));
  });
  context.lineTo(right, height);
  context.fillStyle = faded(labelOf(state.label).colour, 0.55);
  context.fill();
});

painter(element("features"), "view evidence", (context, _width, height) => {
  if (!strip?.image || element("stage").classList.contains("folded")) return;
  const [left, right] = [pixelOf(strip.start), pixelOf(strip.end)];
  const size = height / strip.bands.length;
  let row = 0;
  context.globalAlpha = 0.8;
  strip.bands.forEach(([, rows], place) => {
    context.imageSmoothingEnabled = rows > size;
    const source = [0, row, strip.image.width, rows];
    context.drawImage(strip.image, ...source, left, place * size + 1, right - left, size - 1);
    row += rows;
  });
});

on("recording", () => {
  picture = strip = null;
  publishPicture({ state: "working" });
});
on("picture", nameBands);
on("regions", () => (panel.dataset.explanation = "working"));
on("view look", () => loadStrip().catch(ignoreServerError));
onPause("regions settings", 250, refresh);

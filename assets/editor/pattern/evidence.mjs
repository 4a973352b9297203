// The match score and where the pattern's rows occur, for the chosen label's instances.
import { colour, faded, painter } from "../signal/canvas.mjs";
import { lanes, rankLanes, revealChannel } from "../signal/arranging.mjs";
import { emit, on, onPause, oneAtATime } from "../model/events.mjs";
import { scales } from "../signal/scaling.mjs";
import { parentOf, roomOf } from "../model/kinds.mjs";
import { create, element, publish } from "../page/page.mjs";
import { pointedRow, showPattern } from "./pattern.mjs";
import { seedOf } from "../model/regions.mjs";
import { getBytes, getJson, ignoreServerError } from "../server/server.mjs";
import { labelOf, route, state } from "../model/state.mjs";
import { pixelOf, span, view } from "../signal/viewport.mjs";

const POLL_MILLISECONDS = 150;
const MOST_COLUMNS = 4096;
const panel = element("explanation");
const gallery = element("gallery-dialog");

let picture = null; // describe_picture in workspace/views/pictures.py, with its key and label
let strip = null; // { start, end, key, match, occurs }: bytes by column, and `occurs` by row too

/** The channels that matter most for the chosen label, the strongest first. */
export const rankedChannels = () => (picture?.label === state.label ? picture.ranked : []);

/** Of a pattern that can be saved. */
export const pictureKey = () => picture?.kind === "interval" && picture.key;

function publishPicture(status) {
  const { recording, label } = state;
  const hex = labelOf(picture?.kind === "interval" ? picture.subject : label)?.colour;
  panel.style.setProperty("--label", hex);
  panel.toggleAttribute("data-pictured", Boolean(picture));
  showPattern(picture, status);
  emit("picture");
  publish("picture", { ...status, recording, label, colour: hex, seed: seedOf(label)?.id });
}

const scoping = element("pattern-scope");
const scope = () => (scoping.ariaPressed === "true" && !scoping.hidden ? "all" : "one");

scoping.ariaPressed = false;
scoping.addEventListener("click", () => {
  scoping.ariaPressed = scope() === "one";
  refresh();
});
on("status", () => (scoping.hidden = !(state.study?.recordings > 1)));

const explain = oneAtATime(async () => {
  const { recording, label } = state;
  if (!state.signal) return;
  if (gallery.open && picture?.label === label) return; // it covers the panel, and asks on closing
  // While the instances are about to change, the last picture stays up.
  const waiting = state.progress !== null || state.waiting.length > 0;
  const reply = waiting ? { state: "working" } : await getJson(route("explanation"), { label, scope: scope() });
  const status = { state: reply.state, key: reply.key, message: reply.message };
  if (recording !== state.recording || label !== state.label) return;
  panel.dataset.explanation = status.state;
  if (status.state === "working") {
    setTimeout(refresh, POLL_MILLISECONDS);
    if (picture && roomOf(parentOf(label) ?? label) === roomOf(picture.subject)) return;
  }
  if (reply.key !== picture?.key || label !== picture?.label) {
    picture = reply.rows ? { ...reply, label } : null;
  }
  publishPicture(status);
  await loadStrip();
});

const refresh = () => explain().catch(ignoreServerError);

const loadStrip = oneAtATime(async () => {
  const asked = picture;
  let loaded = null;
  if (asked) {
    const key = `${asked.key} ${Math.round(span())} ${view.width}`;
    if (strip?.key === key && strip.start <= view.start && view.end <= strip.end) return;
    // With a margin, a pan needs a request only now and then.
    const start = Math.max(0, Math.floor(view.start - span() / 4));
    const end = Math.min(state.signal.samples, Math.ceil(view.end + span() / 4));
    const bounds = { start, end };
    const columns = Math.min(Math.round(((end - start) / span()) * view.width), MOST_COLUMNS);
    const query = { ...bounds, columns };
    const bytes = new Uint8Array(await getBytes(route(`evidence/${asked.key}`), query));
    const part = (place) => bytes.subarray(place * columns, (place + 1) * columns);
    const occurs = asked.rows.map((_, row) => part(row + 1));
    loaded = { ...bounds, key, match: part(0), occurs };
  }
  if (asked !== picture) return;
  strip = loaded;
  emit("evidence");
});

function nameBands() {
  const names = (picture?.rows ?? []).map((row) => row.name);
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

/** The stretches where a row occurs, as [left, width] in pixels. */
function placesOf(row) {
  const [occurs, left] = [strip.occurs[row], pixelOf(strip.start)];
  const size = (pixelOf(strip.end) - left) / occurs.length;
  const places = [];
  occurs.forEach((value, column) => {
    if (value && occurs[column - 1]) places.at(-1)[1] += size;
    else if (value) places.push([left + column * size, size]);
  });
  return places;
}

painter(element("features"), "view evidence pointed", (context, _width, height) => {
  if (!strip || element("stage").classList.contains("folded")) return;
  const size = height / strip.occurs.length;
  strip.occurs.forEach((_, row) => {
    const isPointed = row === pointedRow();
    context.fillStyle = isPointed ? labelOf(state.label).colour : faded(colour("trace"), 0.35);
    for (const [left, width] of placesOf(row))
      context.fillRect(left, (row + 0.25) * size, width, size / 2);
  });
});

// While a row is pointed at, the signal fades but for where that row occurs.
const spotlight = create("canvas", { id: "spotlight", className: "track lanes", ariaHidden: true });
element("lanes").after(spotlight);

function drawSpotlight(context, width, height) {
  const row = pointedRow();
  if (!strip?.occurs[row] || !picture?.rows[row]) return;
  const lane = lanes.shown.find((channels) => channels.includes(picture.rows[row].channel));
  const { top, height: size } = scales.get(String(lane)) ?? { top: 0, height };
  context.fillStyle = faded(colour("surface"), 0.75);
  context.fillRect(0, 0, width, height);
  context.fillStyle = faded(colour("accent"), 0.2);
  for (const [left, length] of placesOf(row)) {
    context.clearRect(left, top, length, size);
    context.fillRect(left, top, length, size);
  }
}

painter(spotlight, "view evidence pointed lanes", drawSpotlight, () => pointedRow() !== null);

on("recording", () => {
  picture = strip = null;
  publishPicture({ state: "working" });
});
on("picture", nameBands);
on("picture", () => rankLanes(rankedChannels()));
panel.addEventListener("click", ({ target }) =>
  revealChannel(Number(target.closest("[data-channel]")?.dataset.channel)),
);
on("regions", () => (panel.dataset.explanation = "working"));
on("view look", () => loadStrip().catch(ignoreServerError));
gallery.addEventListener("close", refresh);
onPause("regions settings", 250, refresh);

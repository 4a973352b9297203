// The learned pattern: the typical waveform, the rows that the search relies on, and over them
// the selected instance and the seed.
import { colour } from "../signal/canvas.mjs";
import { channelNames } from "../signal/channels.mjs";
import { drawCourse, drawQuartiles, drawShape, drawWaveform } from "./courses.mjs";
import { emit, on, onFrame, onPause, oneAtATime } from "../model/events.mjs";
import { isPart } from "../model/kinds.mjs";
import { counted, create, element, write } from "../page/page.mjs";
import { isGap, isWeak, seedOf } from "../model/regions.mjs";
import { typicalParts } from "./landmarks.mjs";
import { wholeOf } from "../model/parts.mjs";
import { rowsOf } from "./rows.mjs";
import { getJson, ignoreServerError } from "../server/server.mjs";
import { current, labelOf, route, state } from "../model/state.mjs";

const WAITING = {
  empty: "The pattern appears here once there are instances.",
  working: "Learning the pattern…",
};
const PAUSE_MILLISECONDS = 80; // so that a held key asks for nothing
const list = element("traits");

let picture = null;
let buttons = []; // one for each of its rows
let chosenChannel = null;
let drawn = {}; // { channel, waveform, selected, seed }, as the server describes them
let replies = new Map(); // the last ones, by what was asked
let [hovered, focused] = [null, null];

/** The place of the row that the pointer or the keyboard is on, or null. */
export const pointedRow = () => hovered ?? focused;

function captionOf({ kind, subject, instances, recordings }) {
  if (kind === "state") return [create("strong", {}, "What tells the states apart")];
  return [
    create("strong", {}, labelOf(subject)?.name ?? ""),
    `, from ${counted(instances, kind === "point" ? "point" : "instance")}`,
    recordings > 1 ? ` in ${recordings} recordings` : "",
  ];
}

function axisOf({ kind, length }) {
  if (kind === "state") return ["low", "", "high"];
  return kind === "point" ? [`−${length}`, "", `+${length}`] : ["start", `~${length}`, "end"];
}

function listRows() {
  const place = [...list.children].indexOf(document.activeElement);
  const hadFocus = Boolean(list.querySelector(":focus-visible"));
  const rows = picture ? rowsOf(picture) : { buttons: [], listed: [] };
  hovered = focused = null;
  buttons = rows.buttons;
  list.replaceChildren(...rows.listed);
  if (hadFocus) list.children[place]?.focus();
}

/** `shown` is null while there is none, and `status` then says why. */
export function showPattern(shown, status) {
  const caption = shown ? captionOf(shown) : [status.message ?? WAITING[status.state] ?? ""];
  element("pattern-caption").replaceChildren(...caption);
  if (shown !== picture) {
    if (shown?.subject !== picture?.subject) drawn = {};
    picture = shown;
    listRows();
    element("explanation").dataset.kind = shown?.kind ?? "";
    const axis = shown ? axisOf(shown) : ["", "", ""];
    ["start", "length", "end"].forEach((name, at) => write(element(`pattern-${name}`), axis[at]));
  }
  emit("pattern");
  refresh();
}

/** What to set against the pattern: the region, the whole that it is part of, or a point's window. */
function stretchOf(region) {
  const own = region && isPart(region.label) ? wholeOf(region) : region;
  if (own?.label !== picture.subject || isWeak(own) || isGap(own)) return null;
  if (picture.kind !== "point") return own;
  const [start, end] = [own.start - picture.samples, own.start + picture.samples];
  return start >= 0 && end <= state.signal.samples ? { start, end } : null;
}

const load = oneAtATime(async () => {
  const asked = picture;
  if (!asked || !state.signal || asked.kind === "state") return;
  const isThere = (own) => own != null && own < state.settings.channels.length;
  const channel = [chosenChannel, asked.ranked[0], 0].find(isThere);
  const kept = new Map();
  const ask = (name, { start, end } = {}) => {
    const query = [route(`${name}/${asked.key}`), { channel, start, end }];
    const key = JSON.stringify(query);
    kept.set(key, kept.get(key) ?? replies.get(key) ?? getJson(...query));
    return kept.get(key);
  };
  const regions = [current(), seedOf(asked.subject)].map(stretchOf);
  const [waveform, selected, seed] = await Promise.all([
    !state.signal.audio && ask("waveform"),
    ...regions.map((region) => region && ask("instance", region)),
  ]);
  replies = kept;
  if (asked !== picture) return;
  drawn = { key: asked.key, channel, waveform, selected, seed };
  emit("pattern");
});

const refresh = () => load().catch(ignoreServerError);

function remark(selected) {
  const row = picture.rows[pointedRow()];
  if (row && picture.kind === "state") return "The signal stays clear where this is high.";
  if (row) {
    const inside = `${row.inside.toLocaleString("en")} of ${counted(picture.instances, "instance")}`;
    const elsewhere = row.elsewhere ? counted(row.elsewhere, "other place") : "no other place";
    return `Runs like this in ${inside}, and in ${elsewhere}.`;
  }
  if (!picture.rows.length) return "No searched channel varies, so there is nothing to rely on.";
  if (picture.kind === "state") return "Each bar is the middle half of a state’s values.";
  if (selected) return `Selected: ${selected.difference}.`;
  return "The search relies on these. Point at one to see where it occurs.";
}

function listLabels(labels) {
  const entry = ({ id, name, colour: hex }) => {
    const swatch = create("span", { className: "swatch" });
    swatch.style.background = hex;
    return create(id === state.label ? "strong" : "span", {}, swatch, name);
  };
  element("pattern-labels").replaceChildren(...labels.map(entry));
}

const marked = (label) => ({ hex: label.colour, isChosen: label.id === state.label });

function drawStates() {
  const labels = state.labels.filter(({ id }) => picture.rows[0]?.quartiles[id]);
  listLabels(labels);
  list.style.setProperty("--states", labels.length);
  picture.rows.forEach(({ quartiles }, place) => {
    const bars = labels.map((label) => ({ ...marked(label), quartiles: quartiles[label.id] }));
    drawQuartiles(buttons[place].querySelector(".course"), bars);
  });
}

function drawTypical(hex) {
  const { channel, waveform, selected, seed } = drawn;
  const parts = typicalParts(picture.subject);
  listLabels(parts.map((part) => part.label));
  element("waveform").style.visibility = waveform?.typical ? "" : "hidden";
  if (!waveform?.typical) return;
  const manner = waveform.turned ? `${waveform.turned} turned over` : "with its spread";
  write(element("waveform-name"), `Typical ${channelNames()[channel]}, ${manner}`);
  const point = picture.kind === "point" ? [{ start: 0.5, end: 0.5, hex: colour("text") }] : [];
  const places = [...point, ...parts.map((part) => ({ ...part, ...marked(part.label) }))];
  const own = { selected: selected?.waveform, seed: seed?.waveform, places };
  drawWaveform(element("waveform"), { ...waveform, ...own }, hex, picture.context);
}

function draw() {
  const hex = picture && state.signal && labelOf(picture.subject)?.colour;
  if (!hex) return;
  // The last picture's waveform stays up until the next has come, but its rows were others.
  const selected = drawn.key === picture.key ? drawn.selected : null;
  write(element("pattern-remark"), remark(selected));
  if (picture.kind === "state") return drawStates();
  element("pattern").toggleAttribute("data-seeded", Boolean(drawn.seed));
  drawTypical(hex);
  picture.rows.forEach((row, place) => {
    const button = buttons[place];
    const own = { selected: selected?.courses[place] };
    button.classList.toggle("odd", selected?.odd === place);
    drawCourse(button.querySelector(".course"), { ...row, ...own }, hex, picture.context);
    if (row.shape.length) drawShape(button.querySelector(".shape"), row.shape);
  });
}

function placeOf(target) {
  const place = buttons.indexOf(target.closest(".trait"));
  return place < 0 ? null : place;
}

const POINTING = {
  pointermove: ({ target }) => (hovered = placeOf(target) ?? (target === list ? hovered : null)),
  pointerleave: () => (hovered = null),
  // A click also gives the focus, and must not leave the signal faded.
  focusin: ({ target }) => (focused = target.matches(":focus-visible") ? placeOf(target) : null),
  focusout: () => (focused = null),
};
for (const [name, follow] of Object.entries(POINTING)) {
  list.addEventListener(name, (event) => {
    const before = pointedRow();
    follow(event);
    if (pointedRow() !== before) emit("pointed");
  });
}

element("explanation").addEventListener("click", ({ target }) => {
  const channel = target.closest("[data-channel]")?.dataset.channel;
  if (channel === undefined) return;
  chosenChannel = Number(channel);
  refresh();
});

new ResizeObserver(() => emit("pattern")).observe(element("pattern"));
on("recording", () => (chosenChannel = null));
onFrame("pattern pointed look settings", draw);
onPause("selection regions", PAUSE_MILLISECONDS, refresh);

// The learned pattern: the typical waveform, the rows that the search relies on, and over them
// the selected instance and the seed.
import { channelNames } from "../signal/channels.mjs";
import { drawCourse, drawShape, drawWaveform } from "./courses.mjs";
import { emit, on, onFrame, onPause, oneAtATime } from "../model/events.mjs";
import { counted, create, element, write } from "../page/page.mjs";
import { isGap, isWeak, seedOf } from "../model/regions.mjs";
import { getJson, ignoreServerError } from "../server/server.mjs";
import { current, labelOf, route, state } from "../model/state.mjs";

const WAITING = {
  empty: "The pattern appears here once there are instances.",
  working: "Learning the pattern…",
};
const ROW_HELP = "Its share of the evidence. Colour shows when it sets the instances apart.";
const PAUSE_MILLISECONDS = 80; // so that a held key asks for nothing
const list = element("traits");

let picture = null;
let chosenChannel = null;
let drawn = {}; // { channel, waveform, selected, seed }, as the server describes them
let replies = new Map(); // the last ones, by what was asked
let [hovered, focused] = [null, null];

/** The place of the row that the pointer or the keyboard is on, or null. */
export const pointedRow = () => hovered ?? focused;

function rowButton({ name, channel, share, shape }) {
  const canvas = (className) => create("canvas", { className, ariaHidden: true });
  const button = create(
    "button",
    { className: "trait", title: `${name}\n${ROW_HELP}` },
    ...(shape.length ? [canvas("shape")] : []),
    create("span", { className: "name" }, name),
    create("span", { className: "caption" }, `${Math.max(1, Math.round(100 * share))}%`),
    canvas("course"),
  );
  button.setAttribute("aria-describedby", "pattern-remark");
  if (channel !== null) button.dataset.channel = channel;
  return button;
}

/** `shown` is null while there is none, and `status` then says why. */
export function showPattern(shown, status) {
  const caption = shown
    ? [
        create("strong", {}, labelOf(shown.label)?.name ?? ""),
        `, from ${counted(shown.instances, "instance")}`,
        shown.recordings > 1 ? ` in ${shown.recordings} recordings` : "",
      ]
    : [status.message ?? WAITING[status.state] ?? ""];
  element("pattern-caption").replaceChildren(...caption);
  if (shown !== picture) {
    const place = [...list.children].indexOf(document.activeElement);
    const wasFocused = focused !== null;
    if (shown?.label !== picture?.label) drawn = {};
    picture = shown;
    hovered = focused = null;
    list.replaceChildren(...(shown?.rows ?? []).map(rowButton));
    if (wasFocused) list.children[place]?.focus();
    write(element("pattern-length"), shown ? `about ${shown.length}` : "");
  }
  emit("pattern");
  refresh();
}

function selectedInstance() {
  const region = current();
  const isInstance = region?.label === picture.label && !isWeak(region) && !isGap(region);
  return isInstance ? region : null;
}

const load = oneAtATime(async () => {
  const asked = picture;
  if (!asked || !state.signal) return;
  const channel = chosenChannel ?? asked.ranked[0] ?? 0;
  const kept = new Map();
  const ask = (name, { start, end } = {}) => {
    const query = [route(`${name}/${asked.key}`), { channel, start, end }];
    const key = JSON.stringify(query);
    kept.set(key, kept.get(key) ?? replies.get(key) ?? getJson(...query));
    return kept.get(key);
  };
  const regions = [selectedInstance(), seedOf(asked.label)];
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
  if (row) {
    const inside = `${row.inside.toLocaleString("en")} of ${counted(picture.instances, "instance")}`;
    const elsewhere = row.elsewhere ? counted(row.elsewhere, "other place") : "no other place";
    return `Runs like this in ${inside}, and in ${elsewhere}.`;
  }
  if (!picture.rows.length) return "No searched channel varies, so there is nothing to rely on.";
  if (selected) return `Selected: ${selected.difference}.`;
  return "The search relies on these. Point at one to see where it occurs.";
}

function draw() {
  if (!picture || !state.signal) return;
  const hex = labelOf(picture.label)?.colour;
  if (!hex) return;
  // The last picture's waveform stays up until the next has come, but its rows were others.
  const selected = drawn.key === picture.key ? drawn.selected : null;
  write(element("pattern-remark"), remark(selected));
  element("pattern").toggleAttribute("data-seeded", Boolean(drawn.seed));
  element("waveform").style.visibility = drawn.waveform ? "" : "hidden";
  if (drawn.waveform) {
    write(element("waveform-name"), `Typical ${channelNames()[drawn.channel]}, with its spread`);
    const own = { selected: drawn.selected?.waveform, seed: drawn.seed?.waveform };
    drawWaveform(element("waveform"), { ...drawn.waveform, ...own }, hex, picture.context);
  }
  picture.rows.forEach((row, place) => {
    const button = list.children[place];
    const own = { selected: selected?.courses[place] };
    button.classList.toggle("odd", selected?.odd === place);
    drawCourse(button.querySelector(".course"), { ...row, ...own }, hex, picture.context);
    if (row.shape.length) drawShape(button.querySelector(".shape"), row.shape);
  });
}

function placeOf(target) {
  const place = [...list.children].indexOf(target.closest(".trait"));
  return place < 0 ? null : place;
}

const POINTING = {
  pointermove: ({ target }) => (hovered = placeOf(target) ?? hovered),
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
onFrame("pattern pointed look", draw);
onPause("selection regions", PAUSE_MILLISECONDS, refresh);

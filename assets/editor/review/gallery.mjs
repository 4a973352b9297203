// The gallery: the queue, a page of tiles at a time, to be judged many at once. A page keeps its
// places until it is turned, so what an update withdraws leaves a blank and nothing slides in unseen.
import { collect, noteVerdicts, takeNews } from "../model/collection.mjs";
import { on, onFrame, onPause } from "../model/events.mjs";
import { areAlike, valuesOf } from "../model/kinds.mjs";
import { acceptingParts } from "../model/parts.mjs";
import { withValue } from "./review.mjs";
import { digitOf, namesOf } from "../model/keystrokes.mjs";
import { commitIn, flush, retrace } from "../model/outbox.mjs";
import { following, list, queued } from "../model/queue.mjs";
import { clamp, decided, dismissed, isAccepted, isKept, isProposed, overlap } from "../model/regions.mjs";
import { current, route, state, update } from "../model/state.mjs";
import { closeDialogs, openDialog, toast } from "../page/dialogs.mjs";
import { counted, element, goTo, write } from "../page/page.mjs";
import { getJson, ignoreServerError } from "../server/server.mjs";
import { control, offerChoices, plottedChannels } from "./gallery-choices.mjs";
import { show } from "./stepping.mjs";
import { arrange, describeTile, drawPlots, grid, newTile } from "./tiles.mjs";

const NEWS_MILLISECONDS = 300;

const dialog = element("gallery-dialog");

let [plots, layout] = [null, { columns: 1, size: 1 }];
let places = []; // the page's items, as they were drawn
let [anchor, loads] = [null, 0];
let isStale = false; // the controls ask for other items than those at hand
let verdicts = []; // for undo: an edit for each recording, its first item, and what was judged before
let awaited = null; // an item to show once its recording is open
const chosen = new Set(); // ids

const isOnPage = (item) => places.some((own) => own.id === item?.id);
const isDrawn = () => grid.ariaBusy === "false";
const isWaiting = (item) => !item.isDeleted && [item.region, ...item.parts].some(isProposed);
const chosenItems = () => asShown().filter((item) => chosen.has(item.id));
const report = (error) => {
  ignoreServerError(error);
  toast(error.message, { problem: true });
};

/** It gives way to what has been accepted since it was drawn, as the server's proposals do. */
function edgesOf(drawn) {
  let { start, end } = drawn.region;
  for (const { region, recording, isDeleted } of queued()) {
    const isRival = recording.id === drawn.recording.id && region.label === drawn.region.label;
    if (!isRival || isDeleted || !isAccepted(region) || !overlap(region, { start, end })) continue;
    if (region.start <= start) start = region.end;
    else end = region.start;
  }
  return start < end ? { start, end } : { start: drawn.region.start, end: drawn.region.end };
}

/** For each place, its item if it is still there. A proposal keeps the edges that it is drawn with. */
function page() {
  const byId = new Map(queued().map((item) => [item.id, item]));
  return places.map((drawn) => {
    const item = byId.get(drawn.id);
    if (!item || item.isDeleted || !isProposed(item.region)) return item;
    return { ...item, region: { ...item.region, ...edgesOf(drawn) } };
  });
}

function asShown() {
  const shown = new Map(page().map((item) => [item?.id, item]));
  return queued().map((item) => shown.get(item.id) ?? item);
}

const earlier = () => queued().filter((item) => item.rank < places[0]?.rank);
const later = () => queued().filter((item) => item.rank > (places.at(-1)?.rank ?? -1));

function describe() {
  const [items, { label, order }, count] = [queued(), state.gallery, chosenItems().length];
  page().forEach((item, place) => {
    const look = { isChosen: chosen.has(item?.id), isCursor: item?.id === state.cursor?.id };
    describeTile(grid.children[place], item, { label, order, ...look });
  });
  const [before, after] = [earlier(), later()].map((own) => Math.ceil(own.length / layout.size));
  const pages = `Page ${before + 1} of ${before + 1 + after}`;
  const waiting = `${items.filter(isWaiting).length.toLocaleString("en")} unreviewed`;
  const counts = `${pages} · ${counted(items.length, "instance")} · ${waiting}`;
  write(control("count"), items.length ? counts : "There are none.");
  write(control("accept"), count ? `Accept ${count}` : "Accept this page");
  write(control("reject"), count ? `Reject ${count}` : "Reject");
  control("accept").disabled = !items.length;
  control("reject").disabled = control("relabel").disabled = !count;
  control("undo").disabled = !verdicts.length;
  control("previous").disabled = !before;
  control("next").disabled = !after;
}

function focusCursor() {
  const tile = grid.children[places.findIndex((item) => item.id === state.cursor?.id)];
  (tile?.matches(".tile") ? tile.firstChild : grid).focus();
}

function fillPage(items) {
  const hadFocus = grid.contains(document.activeElement);
  const tiles = (places = items).map(newTile);
  grid.ariaBusy = true;
  grid.replaceChildren(...tiles);
  const finish = () => places === items && (grid.ariaBusy = false);
  drawPlots(tiles, items, plots).then(finish, report);
  describe();
  if (hadFocus) focusCursor();
}

/** A page that is turned back ends where this one began. Any other begins with its item. */
function moveTo(item) {
  if (item) update({ cursor: item });
  if (item && !isOnPage(item)) {
    const before = earlier().slice(-layout.size);
    const first = before.some((own) => own.id === item.id) ? before[0] : item;
    const onwards = queued().filter((own) => own.rank >= first.rank);
    fillPage(onwards.slice(0, layout.size));
  }
  describe();
  focusCursor();
}

const redraw = () => fillPage(page().map((item, place) => item ?? places[place]));

/** Follows a verdict or an update. */
function refresh() {
  if (!state.gallery) return;
  const now = page();
  const hasMoved = (item, place) =>
    item && ["start", "end"].some((edge) => item.region[edge] !== places[place].region[edge]);
  if (!now.some(Boolean) && queued().length) moveTo(following(1));
  else if (now.some(hasMoved)) redraw();
  else describe();
}

const ask = (label, channel) =>
  getJson(route("gallery"), { label, channel, scope: control("scope").value });

async function load() {
  const [turn, label, channels] = [++loads, state.gallery?.label ?? state.label, plottedChannels()];
  grid.ariaBusy = isStale = true;
  await flush();
  const { recordings, bins, context } = await ask(label, channels);
  if (turn !== loads || !dialog.open) return;
  isStale = false;
  const part = Number(control("align").value);
  collect({ label, filter: control("filter").value, order: control("order").value }, recordings);
  [plots, layout, anchor] = [
    { channels, bins, context, part },
    arrange(queued().length),
    queued()[0],
  ];
  chosen.clear();
  update({ cursor: anchor ?? null });
  fillPage(queued().slice(0, layout.size));
  if (!dialog.querySelector("select:focus-visible")) focusCursor();
}

/** The open recording's news comes with every poll. That of the others must be asked for. */
async function loadNews() {
  const [turn, { gallery }] = [loads, state];
  if (!gallery || state.waiting.length) return;
  if (control("scope").value === "one" && gallery.order !== "likeness") return;
  const { recordings } = await ask(gallery.label, plots.channels);
  if (turn === loads && gallery === state.gallery) takeNews(recordings);
}

export function openGallery() {
  offerChoices();
  if (state.inHand) update({ inHand: null }, "released");
  leave();
  grid.replaceChildren();
  openDialog(dialog.id);
  return load();
}

function leave() {
  [places, verdicts] = [[], []];
  update({ gallery: null, cursor: current() });
}

function partChanges({ region, parts, isDeleted }, after, isAccepting) {
  if (isDeleted) return [];
  if (!after || !isKept(after) || after.label !== region.label)
    return parts.map((own) => [own, null]);
  return isAccepting ? acceptingParts(parts) : [];
}

/** One step in each recording. `verdict` gives a region's new self, or null to delete it. */
function judge(name, items, verdict) {
  const pairs = items.map((item) => [item, verdict(item.region)]);
  const edits = [...Map.groupBy(pairs, ([item]) => item.recording.id)].map(([id, own]) => {
    const changes = own.flatMap(([item, after]) => [
      [item.isDeleted ? null : item.region, after],
      ...partChanges(item, after, verdict === decided),
    ]);
    const seen = id === state.recording ? state.revision : own[0][0].recording.revision;
    return commitIn(id, seen, `${name} ${counted(own.length, "region")}`, changes);
  });
  if (edits.length) verdicts.push({ edits, item: items[0], judged: state.gallery.judged });
  chosen.clear();
  noteVerdicts(pairs);
  moveTo(null);
}

const chosenOrCursor = () =>
  chosen.size ? chosenItems() : asShown().filter((item) => item.id === state.cursor?.id);

/** With nothing selected it takes this page's proposals, once they are drawn, and goes on. */
function accept() {
  const isOpen = (item) => item.isDeleted || !isAccepted(item.region) || isWaiting(item);
  if (chosenItems().length) return judge("accept", chosenItems().filter(isOpen), decided);
  refresh();
  if (!isDrawn()) return;
  judge("accept", page().filter(Boolean).filter(isWaiting), decided);
  const next = later()[0] ?? queued().find(isWaiting);
  if (next) moveTo(next);
  else toast("All are reviewed. Close the gallery, and A steps to where one may be missing.");
}

function reject() {
  if (!chosen.size && !isDrawn()) return;
  const standing = chosenOrCursor().filter((item) => !item.isDeleted && isKept(item.region));
  judge("reject", standing, dismissed);
}

function relabel(place) {
  const label = state.labels[place]?.id;
  if (!areAlike(label, state.gallery.label)) return;
  judge("relabel", chosenOrCursor(), (region) => decided(region, { label }));
}

function setValue([name, value] = []) {
  if (name) judge("describe", chosenOrCursor(), (region) => withValue(region, name, value));
}

/** It takes back the last verdict, and the update that followed it. */
async function undo() {
  const last = verdicts.at(-1);
  const takeBack = ({ recording, id }) => retrace("undo", { recording, back_to: id });
  if (!last?.edits.every(takeBack)) return;
  verdicts.pop();
  update({ gallery: { ...state.gallery, judged: last.judged } });
  grid.ariaBusy = true;
  await flush();
  await loadNews().catch(report);
  if (!state.gallery) return;
  redraw();
  moveTo(queued().find((item) => item.id === last.item.id));
}

function toggle(item) {
  if (item && !chosen.delete(item.id)) chosen.add(item.id);
  moveTo((anchor = item));
}

function extendTo(item) {
  const [first, last] = [anchor ?? item, item].map((own) => own.rank).sort((a, b) => a - b);
  for (const own of queued()) if (first <= own.rank && own.rank <= last) chosen.add(own.id);
  moveTo(item);
}

function chooseAll() {
  const shown = page().filter(Boolean);
  for (const item of shown.every((own) => chosen.has(own.id)) ? queued() : shown) {
    chosen.add(item.id);
  }
  describe();
}

function showAwaited() {
  if (awaited?.recording.id !== state.recording) return;
  list("instances");
  show(state.byId.get(awaited.region.id));
  awaited = null;
}

function open(item) {
  closeDialogs();
  leave();
  awaited = item;
  if (item.recording.id === state.recording) showAwaited();
  else goTo(item.recording.id);
}

/** The item that is that many steps from the cursor. */
function stepped(steps) {
  const items = queued();
  const place = items.findIndex((item) => item.rank >= state.cursor?.rank);
  return items[clamp(place + steps, 0, items.length - 1)];
}

const previous = () => moveTo(earlier().slice(-layout.size)[0]);
const next = () => moveTo(later()[0]);

function takeKey(event) {
  const { key, shiftKey, target, repeat } = event;
  if (!state.gallery || (target.matches("select") && key.length > 1)) return;
  const [name, digit, { columns }] = [namesOf(event).at(-1), digitOf(event), layout];
  const steps = { "←": -1, "→": 1, "↑": -columns, "↓": columns }[name];
  const action = {
    A: () => repeat || accept(),
    X: reject,
    Delete: reject,
    "Ctrl+A": chooseAll,
    "Ctrl+Z": undo,
    PageUp: previous,
    PageDown: next,
    Space: grid.contains(target) && (() => toggle(stepped(0))),
  }[name];
  if (action) action();
  else if (steps && !stepped(steps)) return;
  else if (steps && shiftKey) extendTo(stepped(steps));
  else if (steps) moveTo((anchor = stepped(steps)));
  else if (digit?.isShifted) setValue(valuesOf(state.gallery.label)[digit.place]);
  else if (digit) relabel(digit.place);
  else return;
  event.preventDefault();
}

// On the document, since a button that has just been disabled takes the focus out of the window.
document.addEventListener("keydown", (event) => dialog.open && takeKey(event));
dialog.addEventListener("close", () => {
  if (dialog.open) return;
  if (state.gallery) leave();
  element("regions").focus();
});
// Or the space bar would also press the tile that has the focus.
grid.addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
grid.addEventListener("click", ({ target, shiftKey, ctrlKey, metaKey }) => {
  const item = state.gallery && page()[target.closest(".tile")?.dataset.place];
  if (!item) return;
  if (shiftKey) extendTo(item);
  else if (ctrlKey || metaKey || target.matches("input")) toggle(item);
  else open(item);
});
for (const name of ["scope", "filter", "order", "channel", "align"]) {
  control(name).addEventListener("change", () => load().catch(report));
}
control("relabel").addEventListener("change", ({ target }) => {
  if (target.value.startsWith("[")) setValue(JSON.parse(target.value));
  else if (target.value) relabel(Number(target.value));
  target.value = "";
});
for (const [name, action] of Object.entries({ previous, next, undo, accept, reject })) {
  control(name).addEventListener("click", () => state.gallery && action());
}
addEventListener("resize", () => {
  if (!state.gallery) return;
  layout = arrange(queued().length);
  fillPage([...page().filter(Boolean), ...later()].slice(0, layout.size));
});
onFrame("regions collection", refresh);
onPause("library saving", NEWS_MILLISECONDS, () => loadNews().catch(ignoreServerError));
on("reconnected", () => {
  if (!dialog.open || isDrawn()) return;
  if (isStale) load().catch(report);
  else redraw();
});
// After the recording's own place has been restored.
on("loaded", () => queueMicrotask(showAwaited));

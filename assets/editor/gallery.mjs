// The gallery: a label's instances, a page at a time, to be judged many at once. It holds still
// under the verdicts, and takes in new proposals when it is opened or its choices change.
import { closeDialogs, openDialog, toast } from "./dialogs.mjs";
import { lanes } from "./envelopes.mjs";
import { on } from "./events.mjs";
import { rankedChannels } from "./evidence.mjs";
import { list } from "./listing.mjs";
import { commitIn, flush } from "./outbox.mjs";
import { counted, create, element, goTo, write } from "./page.mjs";
import { clamp, decided, dismissed, fromRow, isKept, isProposed, lengthOf } from "./regions.mjs";
import { getJson, ignoreServerError } from "./server.mjs";
import { labelOf, route, state } from "./state.mjs";
import { show } from "./stepping.mjs";
import { arrange, describeTile, drawPlots, grid, newTile } from "./tiles.mjs";

const STRONGEST = 2; // channels in a plot
const FILTERS = {
  all: () => true,
  proposed: isProposed,
  unsure: (region) => region.unsure,
  noted: (region) => region.note,
};
const ORDERS = {
  confidence: (item) => item.region.confidence,
  likeness: (item) => item.likeness,
  length: (item) => lengthOf(item.region) / (item.recording.rate ?? 1),
  time: () => 0,
};

const dialog = element("gallery-dialog");
const control = (name) => element(`gallery-${name}`);

// An item is { region, recording, likeness, isDeleted }.
let shown = { items: [], label: null, plots: null };
let layout = { columns: 1, size: 1 };
let [cursor, anchor, loads] = [0, 0, 0];
let steps = []; // for undo: each is a list of [item, the item as it was]
let awaited = null; // an item to show once its recording is open
const chosen = new Set();

const pageStart = () => cursor - (cursor % layout.size);
const page = () => shown.items.slice(pageStart(), pageStart() + layout.size);
const isDrawn = () => grid.ariaBusy === "false";
const isWaiting = (item) => !item.isDeleted && isProposed(item.region);
const report = (error) => {
  ignoreServerError(error);
  toast(error.message, { problem: true });
};

function describe() {
  const { items, label } = shown;
  page().forEach((item, place) => {
    const look = { isChosen: chosen.has(item), isCursor: pageStart() + place === cursor };
    describeTile(grid.children[place], item, { label, order: control("order").value, ...look });
  });
  const pages = `Page ${pageStart() / layout.size + 1} of ${Math.ceil(items.length / layout.size)}`;
  const waiting = `${items.filter(isWaiting).length.toLocaleString("en")} unreviewed`;
  const counts = `${pages} · ${counted(items.length, "instance")} · ${waiting}`;
  write(control("count"), items.length ? counts : "There are none.");
  write(control("accept"), chosen.size ? `Accept ${chosen.size}` : "Accept this page");
  write(control("reject"), chosen.size ? `Reject ${chosen.size}` : "Reject");
  control("accept").disabled = !items.length;
  control("reject").disabled = control("relabel").disabled = !chosen.size;
  control("undo").disabled = !steps.length;
  control("previous").disabled = !pageStart();
  control("next").disabled = pageStart() + layout.size >= items.length;
}

const focusCursor = () =>
  (grid.children[cursor - pageStart()]?.firstChild ?? control("filter")).focus();

function fillPage() {
  const items = page();
  const tiles = items.map((item, place) => newTile(item, pageStart() + place));
  grid.ariaBusy = true;
  grid.replaceChildren(...tiles);
  describe();
  const finish = () => (tiles[0]?.isConnected ?? true) && (grid.ariaBusy = false);
  drawPlots(tiles, items, shown.plots).then(finish, report);
}

function moveTo(place) {
  const before = pageStart();
  cursor = clamp(place, 0, Math.max(0, shown.items.length - 1));
  if (pageStart() === before) describe();
  else fillPage();
  focusCursor();
}

function channelNames() {
  const { value } = control("channel");
  const strongest = rankedChannels().length ? rankedChannels() : lanes.all.flat();
  const channels = value ? [Number(value)] : strongest.slice(0, STRONGEST);
  return channels.map((channel) => state.signal.channels[channel]);
}

async function load() {
  const [turn, { label }, channels] = [++loads, state, channelNames()];
  grid.ariaBusy = true;
  await flush();
  const query = { label, channel: channels, scope: control("scope").value };
  const { recordings, bins, context } = await getJson(route("gallery"), query);
  if (turn !== loads) return;
  const value = ORDERS[control("order").value];
  const items = recordings
    .flatMap(({ rows, likeness, ...recording }) =>
      rows.map((row, place) => ({ region: fromRow(row), recording, likeness: likeness[place] })),
    )
    .filter((item) => FILTERS[control("filter").value](item.region))
    .sort((a, b) => value(a) - value(b));
  shown = { items, label, plots: { channels, bins, context } };
  [cursor, anchor, steps, layout] = [0, 0, [], arrange(items.length)];
  chosen.clear();
  fillPage();
  if (!dialog.querySelector("select:focus-visible")) focusCursor();
}

const option = (value, text) => create("option", { value }, text);

export function openGallery() {
  const channels = state.signal.channels.map((name, index) => option(index, name));
  control("channel").replaceChildren(option("", "Strongest channels"), ...channels);
  control("channel").hidden = Boolean(state.signal.audio); // its tiles follow the spectrogram
  const labels = state.labels.map((label, place) => option(place, label.name));
  control("relabel").replaceChildren(option("", "Relabel…"), ...labels);
  write(control("dialog-title"), `Gallery of “${labelOf(state.label).name}”`);
  shown = { ...shown, items: [] };
  grid.replaceChildren();
  openDialog(dialog.id);
  return load();
}

/** Gives each item its new state, as one step in each recording. Returns the way back. */
function change(name, updates) {
  const stored = (item) => (item.isDeleted ? null : item.region);
  for (const [recording, own] of Map.groupBy(updates, ([item]) => item.recording.id)) {
    const changes = own.map(([item, next]) => [stored(item), stored(next)]);
    commitIn(recording, `${name} ${counted(own.length, "region")}`, changes);
  }
  const back = updates.map(([item]) => [item, { region: item.region, isDeleted: item.isDeleted }]);
  for (const [item, next] of updates) Object.assign(item, next);
  return back;
}

/** `verdict` gives a region's new self, or null to delete it. */
function judge(name, items, verdict) {
  const updates = items.map((item) => {
    const region = verdict(item.region);
    return [item, { region: region ?? item.region, isDeleted: !region }];
  });
  if (updates.length) steps.push(change(name, updates));
  chosen.clear();
  moveTo(cursor);
}

const chosenOrCursor = () => (chosen.size ? [...chosen] : shown.items.slice(cursor, cursor + 1));

/** With nothing selected it takes this page's proposals, once they are drawn, and goes on. */
function accept() {
  const isOpen = (item) => item.isDeleted || item.region.status !== "accepted";
  if (chosen.size) return judge("accept", [...chosen].filter(isOpen), decided);
  if (!isDrawn()) return;
  judge("accept", page().filter(isWaiting), decided);
  if (pageStart() + layout.size < shown.items.length) moveTo(pageStart() + layout.size);
  else if (shown.items.some(isWaiting)) moveTo(shown.items.findIndex(isWaiting));
  else toast("All are reviewed. Close the gallery, and A steps to where one may be missing.");
}

function reject() {
  const standing = chosenOrCursor().filter((item) => !item.isDeleted && isKept(item.region));
  judge("reject", standing, dismissed);
}

function relabel(place) {
  const label = state.labels[place]?.id;
  if (label) judge("relabel", chosenOrCursor(), (region) => decided(region, { label }));
}

function undo() {
  const back = steps.pop();
  if (!back) return;
  change("restore", back);
  moveTo(shown.items.indexOf(back[0][0]));
}

function toggle(place) {
  const item = shown.items[place];
  if (item && !chosen.delete(item)) chosen.add(item);
  moveTo((anchor = place));
}

function extendTo(place) {
  const [first, last] = [anchor, place].sort((a, b) => a - b);
  for (const item of shown.items.slice(Math.max(0, first), last + 1)) chosen.add(item);
  moveTo(place);
}

function chooseAll() {
  const items = page().every((item) => chosen.has(item)) ? shown.items : page();
  for (const item of items) chosen.add(item);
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
  awaited = item;
  if (item.recording.id === state.recording) showAwaited();
  else goTo(item.recording.id);
}

function takeKey(event) {
  const { key, shiftKey, target } = event;
  if (target.matches("select") && !/^\w$/.test(key)) return;
  const { columns } = layout;
  const move = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[key];
  const name = (event.ctrlKey || event.metaKey ? "Ctrl+" : "") + key.toUpperCase();
  const action = {
    A: accept,
    X: reject,
    DELETE: reject,
    "Ctrl+A": chooseAll,
    "Ctrl+Z": undo,
    PAGEUP: previous,
    PAGEDOWN: next,
    " ": grid.contains(target) && (() => toggle(cursor)),
  }[name];
  if (action) action();
  else if (move && shiftKey) extendTo(cursor + move);
  else if (move) moveTo((anchor = clamp(cursor + move, 0, shown.items.length - 1)));
  else if (/^[1-9]$/.test(name)) relabel(Number(name) - 1);
  else return;
  event.preventDefault();
}

dialog.addEventListener("keydown", takeKey);
dialog.addEventListener("close", () => element("regions").focus());
// Or the space bar would also press the tile that has the focus.
grid.addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
grid.addEventListener("click", ({ target, shiftKey, ctrlKey, metaKey }) => {
  const place = Number(target.closest(".tile")?.dataset.place);
  if (Number.isNaN(place)) return;
  if (shiftKey) extendTo(place);
  else if (ctrlKey || metaKey || target.matches("input")) toggle(place);
  else open(shown.items[place]);
});
for (const name of ["scope", "filter", "order", "channel"]) {
  control(name).addEventListener("change", () => load().catch(report));
}
control("relabel").addEventListener("change", ({ target }) => {
  if (target.value) relabel(Number(target.value));
  target.value = "";
});
const previous = () => moveTo(pageStart() - layout.size);
const next = () => moveTo(pageStart() + layout.size);
for (const [name, action] of Object.entries({ previous, next, undo, accept, reject })) {
  control(name).addEventListener("click", action);
}
addEventListener("resize", () => {
  if (!dialog.open) return;
  layout = arrange(shown.items.length);
  fillPage();
});
on("refused", () => dialog.open && load().catch(report));
// After the recording's own place has been restored.
on("loaded", () => queueMicrotask(showAwaited));

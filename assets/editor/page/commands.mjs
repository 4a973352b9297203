// Carries out the commands that layouts/commands.py lists, and enables their buttons.
import { clearBand, labelBand } from "../media/band.mjs";
import { reveal } from "../review/bulk.mjs";
import { closeComparison } from "../review/comparison.mjs";
import { isComparing } from "../model/disagreements.mjs";
import { closeDialogs, openDialog, toast } from "./dialogs.mjs";
import { download, openExport, saveAs, saveReport } from "../files/download.mjs";
import { lanes, turnLanes } from "../signal/arranging.mjs";
import { isAtHand } from "../signal/envelopes.mjs";
import { laneInHand } from "../signal/names.mjs";
import { resetLane, zoomLane } from "../signal/scaling.mjs";
import { excludeDropouts, setExcluding } from "../signal/excluding.mjs";
import { isPart, isPointLabel, isState } from "../model/kinds.mjs";
import { partsOf, wholeOf } from "../model/parts.mjs";
import { onFrame } from "../model/events.mjs";
import { pictureKey } from "../pattern/evidence.mjs";
import { chooseFolder, chooseSheet } from "../files/folders.mjs";
import { openGallery } from "../review/gallery.mjs";
import { listedCurrent } from "../model/queue.mjs";
import { begin, endHere, startHere } from "../media/marking.mjs";
import { flush, retrace } from "../model/outbox.mjs";
import { element, write } from "./page.mjs";
import { changeSpeed, playOnOrStop, playOrStop, toggleLoop } from "../media/playback.mjs";
import { hasPlayhead, playhead } from "../media/playhead.mjs";
import { toggleFeatures, toggleTable, toggleTheme } from "./preferences.mjs";
import {
  isExcluded,
  isGap,
  isKept,
  isMark,
  isProposed,
  isRejectable,
  isSecond,
  isSpare,
  isWeak,
  lengthOf,
  ofLabel,
  seedOf,
} from "../model/regions.mjs";
import {
  accept,
  annotate,
  clearReviewed,
  markReviewed,
  pin,
  reject,
  sideWithThem,
} from "../review/review.mjs";
import { ServerError, address, post } from "../server/server.mjs";
import { addRegion, merge, nudge, snap, split } from "../signal/shaping.mjs";
import { deleteLabel, propose, takeLength } from "./searching.mjs";
import { toggleSpectrogram } from "../media/spectrogram.mjs";
import { chooseLabel, current, route, select, selected, state, update } from "../model/state.mjs";
import { review, step, stepPart } from "../review/stepping.mjs";
import { hasOthers, openNext } from "../study/next.mjs";
import { openSample } from "../study/sample.mjs";
import { sync } from "../server/sync.mjs";
import { editNote, sortBy } from "../review/table.mjs";
import { chooseLabelFiles, chooseRecordings, chooseVideo } from "../files/upload.mjs";
import { stepFrame, toggleVideo } from "../media/video.mjs";
import { fit, follow, inView, pan, span, view, zoom, zoomTo } from "../signal/viewport.mjs";

const NOT_SHOWN = "This stretch cannot be shown, or reviewed, until the server is back.";

// When a command can run. Without one of these, whenever a recording is open.
const always = () => true;
const onAny = () => Boolean(current());
const onInstance = () => selected() && isKept(selected());
const onWeak = () => selected() && isWeak(selected());
const onInterval = () => onInstance() && !isMark(selected());
const onPlain = () => onInterval() && !isPart(selected().label) && !isState(selected().label);
const onParts = () => onInstance() && (wholeOf(selected()) || partsOf(selected()).length);
const onMovable = () => onInstance() || onWeak() || (selected() && isExcluded(selected()));
const onOwn = () => selected() && !isSpare(selected()) && !isSecond(selected());
const isExportable = () => state.signal ?? state.study;
const takesSides = () => state.listing === "disagreements";

function zoomBy(factor) {
  const region = current();
  const around = region && inView(region) ? region : view;
  zoom(factor, (around.start + around.end) / 2);
}

function showMore() {
  const [first] = reveal(1);
  select(first);
  if (!inView(first)) follow(first);
}

async function recut() {
  closeDialogs();
  await flush();
  update({ progress: 0 });
  await post(route("recut"), {}, { label: state.label, window: state.window });
  await sync();
}

function deselect() {
  select(null);
  begin(null);
  setExcluding(false);
}

/** No verdict is given on lanes that are blank or blurred. */
const inSight = (act) => (event) => {
  if (isAtHand()) act(event);
  else if (state.problem ?? state.unsent) toast(NOT_SHOWN, { problem: true });
};

const nudging = (edge, direction) => [
  (event) => nudge(selected(), edge, direction, event.shiftKey),
  onMovable,
];

const COMMANDS = {
  next: [(event) => step(1, event)],
  previous: [() => step(-1)],
  "next-part": [() => stepPart(1), onParts],
  "previous-part": [() => stepPart(-1), onParts],
  exclude: [() => setExcluding(!state.isExcluding)],
  "exclude-dropouts": [excludeDropouts],
  accept: [inSight(accept), () => state.signal && !onWeak()],
  reject: [inSight(reject), () => onAny() && !isGap(current()) && !takesSides()],
  unsure: [() => annotate("flag", selected(), { unsure: !selected().unsure }), onOwn],
  note: [editNote, onOwn],
  "mark-reviewed": [inSight(markReviewed)],
  "clear-reviewed": [clearReviewed],
  doubts: [() => review(state.listing === "doubts" ? "instances" : "doubts")],
  "take-theirs": [inSight(sideWithThem), () => takesSides() && listedCurrent()],
  "close-comparison": [closeComparison, isComparing],
  gallery: [openGallery],
  recut: [recut, () => seedOf(state.label)],
  pin: [() => pin(selected()), onPlain],
  order: [() => sortBy(state.order.key === "confidence" ? "start" : "confidence")],
  more: [showMore, () => ofLabel(state.label, isSpare).length > 0],
  fewer: [() => reveal(-1), () => ofLabel(state.label, isProposed).length > 0],
  "next-recording": [openNext, hasOthers],
  "check-sample": [openSample, () => state.study],
  deselect: [deselect, () => onAny() || playhead.begun !== null || state.isExcluding],
  play: [playOrStop, hasPlayhead],
  "play-on": [playOnOrStop, hasPlayhead],
  loop: [toggleLoop, hasPlayhead],
  slower: [() => changeSpeed(1), hasPlayhead],
  faster: [() => changeSpeed(-1), hasPlayhead],
  "frame-back": [() => stepFrame(-1), hasPlayhead],
  "frame-on": [() => stepFrame(1), hasPlayhead],
  "start-here": [startHere, hasPlayhead],
  "end-here": [endHere, hasPlayhead],
  video: [toggleVideo],
  "add-video": [chooseVideo],
  spectrogram: [toggleSpectrogram],
  "clear-band": [clearBand, labelBand],
  "start-earlier": nudging("start", -1),
  "start-later": nudging("start", 1),
  "end-earlier": nudging("end", -1),
  "end-later": nudging("end", 1),
  snap: [() => snap(selected()), onInstance],
  split: [() => split(selected()), onInterval],
  merge: [() => merge(selected()), onInterval],
  new: [addRegion],
  undo: [() => retrace("undo"), () => state.steps.undo || state.waiting.length],
  redo: [() => retrace("redo"), () => state.steps.redo || state.waiting.at(-1)?.action === "undo"],
  "zoom-region": [() => zoomTo(current()), onAny],
  fit: [fit],
  "zoom-in": [() => zoomBy(0.5)],
  "zoom-out": [() => zoomBy(2)],
  "pan-left": [() => pan(-span() / 2)],
  "pan-right": [() => pan(span() / 2)],
  "channels-up": [() => turnLanes(-lanes.shown.length)],
  "channels-down": [() => turnLanes(lanes.shown.length)],
  "lane-in": [() => zoomLane(laneInHand(), 0.5)],
  "lane-out": [() => zoomLane(laneInHand(), 2)],
  "lane-fit": [() => resetLane(laneInHand())],
  features: [toggleFeatures],
  table: [toggleTable],
  theme: [toggleTheme, always],
  export: [openExport, isExportable],
  help: [() => openDialog("help-dialog"), always],
  "add-files": [chooseRecordings, always],
  "add-folder": [chooseFolder, always],
  "add-sheet": [chooseSheet, always],
  "import-labels": [chooseLabelFiles],
  "take-length": [() => takeLength(lengthOf(selected())), onPlain],
  propose: [propose],
  "delete-label": [deleteLabel],
  "save-pattern": [() => saveAs(address(route(`pattern/${pictureKey()}`))), pictureKey],
  cancel: [() => post(route("cancel")).then(sync)],
  download: [download, isExportable],
  report: [saveReport, isExportable],
};

export function canRun(name) {
  const [, condition = () => state.signal] = COMMANDS[name];
  return Boolean(condition());
}

export async function run(name, event) {
  if (!canRun(name)) return;
  try {
    await COMMANDS[name][0](event);
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    toast(error.message, { problem: true });
  }
}

function enableButtons() {
  for (const button of document.querySelectorAll("[data-command]")) {
    button.disabled = !canRun(button.dataset.command);
  }
  const accepting = isGap(current()) ? "Nothing here" : takesSides() ? "Keep mine" : "Accept";
  const rejecting = !selected() || takesSides() || isRejectable(selected()) ? "Reject" : "Delete";
  for (const [id, text] of Object.entries({ "do-accept": accepting, "do-reject": rejecting })) {
    write(element(id).lastChild, text);
    element(id).ariaLabel = text;
  }
  element("do-reject").hidden = isGap(current()) || takesSides();
  element("do-next-recording").hidden = !hasOthers() || Boolean(state.sampled);
  element("do-pin").hidden = takesSides() || isPointLabel(state.label) || isState(state.label);
  element("do-exclude").setAttribute("aria-pressed", state.isExcluding);
  element("do-take-theirs").hidden = !takesSides();
  element("do-unsure").setAttribute("aria-pressed", Boolean(selected()?.unsure));
  element("do-pin").setAttribute("aria-pressed", Boolean(selected()?.pinned));
}

document.addEventListener("click", (event) => {
  const { command, label } = event.target.closest("[data-command], [data-label]")?.dataset ?? {};
  if (command) run(command, event);
  if (label) chooseLabel(Number(label));
});
element("label-list").addEventListener("dblclick", () => openDialog("label-dialog"));
onFrame("recording regions selection settings saving picture listing study", enableButtons);
element("listing").addEventListener("change", ({ target }) => {
  review(target.value);
  if (!target.matches(":focus-visible")) element("regions").focus();
});

// The one way to change a recording. An edit shows at once, and is kept until the server has
// answered it. Edit in workspace/edits/edit.py lists what one may hold.
import { withConsequences } from "./consequences.mjs";
import { emit, on, oneAtATime } from "./events.mjs";
import { fromRelease2 } from "./former.mjs";
import {
  clashes,
  isExcluded,
  isProposed,
  isSpare,
  newId,
  stopOf,
  toServer,
  withoutReview,
} from "./regions.mjs";
import { labelOf, selected, state, update } from "./state.mjs";

const PREFIX = "outbox-2:"; // the number is the version of what is stored
const FORMER_PREFIX = "outbox-1:";
export const NO_ROOM = "An accepted region of this label is in the way. Move or delete it first.";

let [storage, deliver] = [null, null];
let lastTime = 0;

/**
 * `ownStorage` is like localStorage. `ownDeliver(edit)` resolves to { refusals } once the server
 * has settled the edit, or to { problem } if it must be sent again.
 */
export function openOutbox(ownStorage, ownDeliver) {
  [storage, deliver] = [ownStorage, ownDeliver];
  // Those of a page that was closed before they were saved. Sending one twice is harmless.
  const keys = Array.from({ length: storage.length }, (_, place) => storage.key(place)).sort();
  const stored = (prefix) =>
    keys.filter((key) => key.startsWith(prefix)).map((key) => JSON.parse(storage.getItem(key)));
  const former = stored(FORMER_PREFIX).map((edit) => fromRelease2(edit, state.window));
  const waiting = [...former, ...stored(PREFIX)].map((edit) => ({ ...edit, isLate: true }));
  update({ waiting, unsent: null, refusals: [] });
}

/** `changes` are [before, after] pairs, with null for a region that is not there. */
export function commit(name, own, { alone, ...more } = {}) {
  const changes = withConsequences(own, { alone });
  if (clashes(changes)) return emit("refusing", NO_ROOM);
  if (changes.length || more.unseen) return enqueue({ name, changes, ...more });
}

/** The same for any recording, at the revision that was `seen`. Only the server checks it. */
export function commitIn(recording, seen, name, own) {
  const changes = recording === state.recording ? withConsequences(own) : own;
  return enqueue({ recording, seen, name, changes, each: true });
}

/** Something other than regions: Choice in workspace/edits/choices.py. */
export const choose = (name, choice) => enqueue({ name, choice });

/** `action` is "undo" or "redo". */
export function retrace(action, more = {}) {
  if (state.unsent ?? state.problem) {
    return emit("refusing", `There is no ${action} until the server is back.`);
  }
  update({ inHand: null });
  return enqueue({ name: action, action, ...more });
}

/** Whether closing the page now would lose an edit. */
export const isAtRisk = () => state.waiting.some((edit) => storage.getItem(edit.key) === null);

function enqueue(content) {
  lastTime = Math.max(Date.now(), lastTime + 1);
  const [id, { recording, revision, window, author }] = [newId(), state];
  const usual = { recording, seen: revision ?? 0, window, author, action: "change", changes: [] };
  const edit = { ...usual, ...content, id, key: `${PREFIX}${lastTime}-${id}` };
  if (edit.recording === recording) edit.recordingName = state.name;
  try {
    storage.setItem(edit.key, JSON.stringify(edit));
  } catch {
    // Too large to keep there. It is still sent, and leaving the page before that is warned of.
  }
  update({ waiting: [...state.waiting, edit] });
  showEdits();
  emit("saving");
  flush();
  return edit;
}

function named({ name, recording, recordingName }, refusal) {
  const where = recording === state.recording ? "" : ` in ${recordingName ?? "another recording"}`;
  return `Not saved: “${name}”${where}. ${refusal}`;
}

/** Resolves when all is saved, or when saving has failed for now. */
export const flush = oneAtATime(async () => {
  while (state.waiting.length) {
    const [edit] = state.waiting;
    const changes = edit.changes.map((change) => change.map(toServer));
    const { problem, refusals } = await deliver({ ...edit, changes });
    if (problem) {
      const waiting = state.waiting.map((each) => ({ ...each, isLate: true }));
      return update({ waiting, unsent: problem }, "saving");
    }
    storage.removeItem(edit.key);
    // A mistyped number is refused while the annotator is still looking at it.
    const isLasting = edit.changes.length || edit.isLate;
    const told = isLasting ? refusals.map((text) => named(edit, text)) : [];
    if (!isLasting) for (const text of refusals) emit("refusing", text);
    update({ waiting: state.waiting.slice(1), unsent: null, refusals: [...state.refusals, ...told] });
    showEdits();
    emit("saving");
    if (told.length) emit("refused");
  }
});

export const dismissRefusals = () => update({ refusals: [] }, "saving");

/** The selected proposal, if the engine has moved or withdrawn it among these regions. */
function changedUnderHand(regions) {
  const shown = selected();
  if (!shown || !isProposed(shown) || !labelOf(shown.label)) return null;
  const now = regions.get(shown.id);
  const isMoved = now && isProposed(now) && (now.start !== shown.start || now.end !== shown.end);
  return !now || isSpare(now) || isMoved ? shown : null;
}

/**
 * Takes what the server has now. With `holds`, the selected proposal stays as it is shown,
 * unless the gallery hides it.
 * The answer to an edit that `isShown` already is drawn once that edit leaves the outbox.
 */
export function takeSaved(saved, { holds = false, isShown = false } = {}) {
  if (holds && !state.gallery) update({ inHand: changedUnderHand(saved.regions) });
  update({ saved: { ...state.saved, ...saved } });
  if (!isShown) showEdits();
}

/** The server takes a verdict on it, whatever the engine has made of it meanwhile. */
function holdStill(byId, held) {
  for (const other of byId.values()) {
    const meets =
      other.label === held.label && other.start < stopOf(held) && held.start < stopOf(other);
    if (meets && isProposed(other)) byId.delete(other.id);
  }
  byId.set(held.id, held);
}

function withChoice({ settings, video }, { what, label, ...choice }) {
  if (what === "switches") return { settings: { ...settings, ...choice }, video };
  if (what === "band") {
    const labels = { ...settings.labels, [label]: { ...settings.labels[label], ...choice } };
    return { settings: { ...settings, labels }, video };
  }
  if (what === "video offset" && video) {
    return { settings, video: { ...video, moments: [[choice.seconds, 0]] } };
  }
  return { settings, video };
}

/** Lays the edits that are not yet saved over what is. */
function showEdits() {
  if (!state.signal) return;
  const byId = new Map(state.saved.regions);
  let { inHand } = state;
  let chosen = { settings: state.saved.settings, video: state.saved.video };
  for (const edit of state.waiting.filter((each) => each.recording === state.recording)) {
    for (const [before, after] of edit.changes) {
      if (after) byId.set(after.id, after);
      else byId.delete(before.id);
      if (before?.id === inHand?.id) inHand = null;
    }
    if (edit.unseen) withoutReview(byId, ...edit.unseen);
    if (edit.choice) chosen = withChoice(chosen, edit.choice);
  }
  if (inHand) holdStill(byId, inHand);
  const regions = [...byId.values()]
    .filter((region) => labelOf(region.label) || isExcluded(region))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const isSame = chosen.settings === state.settings && chosen.video === state.video;
  update({ ...chosen, inHand, byId, regions }, ...(isSame ? [] : ["settings"]), "regions");
}

on("released", showEdits);

// Edits on their way to the server. Each stays in localStorage until the server has answered it.
import { toast } from "./dialogs.mjs";
import { emit, on, oneAtATime } from "./events.mjs";
import { clashes, isSecond, isStretch, newId, toRow } from "./regions.mjs";
import { ServerError, post } from "./server.mjs";
import { select, showEdits, state } from "./state.mjs";
import { applyReply, sync } from "./sync.mjs";
import { follow, inView } from "./viewport.mjs";

const PREFIX = "outbox-1:"; // the number is the version of what is stored
export const NO_ROOM = "An accepted region of this label is in the way. Move or delete it first.";
const RETRY_MILLISECONDS = 1000;

export const outbox = { edits: leftBehind(), problem: null };
let lastTime = 0;

/** `changes` are [before, after] pairs, with null for a region that is not there. */
export function commit(name, changes) {
  if (clashes(changes)) toast(NO_ROOM, { problem: true });
  else if (changes.length) enqueue({ action: "change", name, changes });
}

/** The same for any recording. Only the server checks it. */
export const commitIn = (recording, name, changes) =>
  enqueue({ action: "change", name, changes }, recording);

/** `action` is "undo" or "redo". */
export function retrace(action) {
  state.inHand = null;
  if (outbox.problem) toast(`There is no ${action} until your edits are saved.`, { problem: true });
  else enqueue({ action, changes: [] });
}

const showUnsaved = () =>
  showEdits(outbox.edits.filter((edit) => edit.recording === state.recording));

/** Resolves when all is saved, or when saving has failed for now. */
export const flush = oneAtATime(async () => {
  while (outbox.edits.length) {
    const [edit] = outbox.edits;
    outbox.problem = await send(edit);
    if (outbox.problem) return emit("saving");
    outbox.edits.shift();
    localStorage.removeItem(edit.key);
    showUnsaved();
    emit("saving");
  }
});

function enqueue(content, recording = state.recording) {
  lastTime = Math.max(Date.now(), lastTime + 1);
  const id = newId();
  const { revision } = state;
  const edit = {
    ...content,
    id,
    key: `${PREFIX}${lastTime}-${id}`,
    recording,
    seen: revision ?? 0,
  };
  outbox.edits.push(edit);
  try {
    localStorage.setItem(edit.key, JSON.stringify(edit));
  } catch {
    // Too large to keep there. It is still sent, and leaving the page before that is warned of.
  }
  showUnsaved();
  emit("saving");
  flush();
}

/** Returns why the edit must be sent again, or null when the server has settled it. */
async function send({ id, action, name, changes, recording, seen }) {
  const isOpen = () => recording === state.recording && state.signal;
  try {
    const step = state.steps[action];
    const reply = await post(`recordings/${recording}/edits`, {
      id,
      action,
      name,
      changes: changes.map((change) => change.map(toRow)),
      seen: isOpen() ? state.revision : seen,
    });
    if (isOpen()) await applyReply(reply);
    if (isOpen() && step) showRetraced(action, step, reply.regions);
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    if (error.passing) return error.message;
    toast(error.message, { problem: true });
    await sync();
    emit("refused");
  }
  return null;
}

function showRetraced(action, step, rows) {
  const next = state.steps[action] ? ` Next to ${action}: ${state.steps[action]}.` : "";
  toast(`${action === "undo" ? "Undid" : "Redid"}: ${step}.${next}`, { topic: "history" });
  const regions = rows.map(([id]) => state.saved.get(id));
  const [region, other] = regions.filter((each) => each && !isStretch(each) && !isSecond(each));
  if (!region || other || region.status === "spare") return;
  select(region);
  if (!inView(region)) follow(region);
}

/** The edits of a page that was closed before they were saved. Sending one twice is harmless. */
function leftBehind() {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  return keys.sort().map((key) => JSON.parse(localStorage.getItem(key)));
}

setInterval(flush, RETRY_MILLISECONDS);
on("loaded", showUnsaved);
addEventListener("beforeunload", (event) => {
  if (outbox.edits.some((edit) => localStorage.getItem(edit.key) === null)) event.preventDefault();
});

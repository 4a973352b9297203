// Carries the outbox to the server, and tells what became of each edit.
import { on } from "../model/events.mjs";
import { dismissRefusals, flush, isAtRisk, openOutbox, retrace } from "../model/outbox.mjs";
import { isSecond, isSpare, isStretch } from "../model/regions.mjs";
import { chooseLabel, labelOf, select, state } from "../model/state.mjs";
import { announce, toast } from "../page/dialogs.mjs";
import { actionButton } from "../page/page.mjs";
import { follow, inView } from "../signal/viewport.mjs";
import "./identity.mjs";
import { ServerError, UNREACHABLE, post } from "./server.mjs";
import { applyReply, sync } from "./sync.mjs";

const RETRY_MILLISECONDS = 1000;
const MOST_TOLD = 3; // refusals

async function deliver(edit) {
  const isOpen = () => edit.recording === state.recording && state.signal;
  const step = state.steps[edit.action];
  try {
    const reply = await post(`recordings/${edit.recording}/edits`, edit);
    if (isOpen()) await applyReply(reply, edit);
    if (isOpen() && step && !reply.refusals.length) showRetraced(edit.action, step, reply.regions);
    if (isOpen() && reply.label) showNewLabel(reply.label);
    return reply;
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    if (error.passing) return { problem: error.message };
    sync();
    return { refusals: [error.message] };
  }
}

function showRetraced(action, step, changed) {
  if (state.gallery) return;
  const next = state.steps[action] ? ` Next to ${action}: ${state.steps[action]}.` : "";
  toast(`${action === "undo" ? "Undid" : "Redid"}: ${step}.${next}`, { topic: "history" });
  const regions = changed.map(({ id }) => state.byId.get(id));
  const [region, other] = regions.filter((each) => each && !isStretch(each) && !isSecond(each));
  if (!region || other || isSpare(region)) return;
  select(region);
  if (!inView(region)) follow(region);
}

function showNewLabel(label) {
  chooseLabel(label);
  const { name, kind } = labelOf(label) ?? {};
  const how = { point: `Click one “${name}”.`, state: `Drag across one bout of “${name}”.` }[kind];
  toast(how ?? `Draw one “${name}”, or select a region and press its digit.`, { topic: "part" });
}

/** It stays until it is dismissed, since the annotator may have moved on long ago. */
function showRefusals() {
  const { refusals } = state;
  const more = refusals.length > MOST_TOLD ? ` And ${refusals.length - MOST_TOLD} more.` : "";
  const dismiss = actionButton("OK", () => {
    message.remove();
    dismissRefusals();
  });
  const text = refusals.slice(-MOST_TOLD).join(" ") + more;
  const message = announce("refusals", "problem", text, dismiss);
}

/** Tells of an edit that was just made, with a button that takes it back. */
export function offerUndo(edit, text, topic = text) {
  if (!edit) return;
  const undo = () => retrace("undo", { recording: edit.recording, back_to: edit.id });
  const button = actionButton("Undo", undo);
  toast(text, { topic, action: button });
  offered = { edit, button };
}

let offered = null;

/** Dash drops a click that does not reach the server, and says nothing. */
function refuseLostClicks() {
  const send = window.fetch;
  window.fetch = (url, options) =>
    send(url, options).catch((error) => {
      const isClick = /"changedPropIds":\[[^\]]*\.n_(clicks|submit)/.test(options?.body);
      if (isClick) toast(`${UNREACHABLE} Nothing was changed.`, { problem: true });
      throw error;
    });
}

openOutbox(localStorage, deliver);
refuseLostClicks();
setInterval(flush, RETRY_MILLISECONDS);
on("refused", showRefusals);
on("refusing", (text) => toast(text, { problem: true }));
// From here on it would take later edits back too.
on("saving", () => state.waiting.some((edit) => edit.id !== offered?.edit.id) && offered?.button.remove());
addEventListener("beforeunload", (event) => isAtRisk() && event.preventDefault());

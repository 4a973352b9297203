// Tells what a job has changed, marks those regions for a moment, and offers to undo it.
import { toast } from "./dialogs.mjs";
import { emit, on } from "../model/events.mjs";
import { retrace } from "../model/outbox.mjs";
import { actionButton } from "./page.mjs";
import { state } from "../model/state.mjs";

const MARKED_MILLISECONDS = 2500;

/** The ids of the regions that have just been added or moved. */
export const fresh = new Set();

let timer, undoButton;

function mark(ids) {
  fresh.clear();
  for (const id of ids) if (id !== state.inHand?.id) fresh.add(id);
  emit("draft");
}

function tell() {
  const { text, step, window, changed } = state.outcome;
  const isLast = window === state.window && step && step === state.steps.undo && !state.waiting.length;
  undoButton = isLast ? actionButton("Undo", () => retrace("undo")) : null;
  toast(text, { topic: "outcome", action: undoButton });
  mark(changed);
  clearTimeout(timer);
  timer = setTimeout(() => mark([]), MARKED_MILLISECONDS);
}

on("outcome", tell);
// From here on it would undo something else.
on("saving recording loaded", () => undoButton?.remove());

// What the header and the banners say: review progress, saving, and the search.
import { on, onFrame } from "./events.mjs";
import { outbox } from "./outbox.mjs";
import { counted, element, write } from "./page.mjs";
import { emptyWeakLabels, isKept, isProposed } from "./regions.mjs";
import { state } from "./state.mjs";

const EDITS_ARE_KEPT = "Your edits are kept in this browser, and saved as soon as that works.";
const EMPTY_HINT = "There are no regions yet. Drag across one event, or press Propose.";
const FIRST_HINT =
  "Correct the edges of one region, and the rest follow. Then press A to accept each.";

function showRecording() {
  const { name, signal } = state;
  document.title = name ? `${name} · Extract Labeler` : "Extract Labeler";
  write(element("recording-title"), name);
  write(element("file-facts"), signal?.summary ?? "");
}

function showReview() {
  const shown = state.regions.filter((region) => isKept(region) || region.status === "rejected");
  const reviewed = shown.length - shown.filter(isProposed).length;
  const counts = [reviewed, shown.length].map((count) => count.toLocaleString("en"));
  write(element("review-count"), shown.length ? `${counts.join(" of ")} reviewed` : "");
  Object.assign(element("review-bar"), {
    hidden: !shown.length,
    value: reviewed / shown.length || 0,
  });
  for (const [action, title] of [
    ["undo", "Undo"],
    ["redo", "Redo"],
  ]) {
    const step = state.steps[action];
    element(`do-${action}`).title = step ? `${title}: ${step}` : `Nothing to ${action}`;
  }
}

function saving() {
  const waiting = outbox.edits.length;
  if (waiting && outbox.problem)
    return ["failed", `Not saved: ${counted(waiting, "edit")} waiting`];
  if (waiting) return ["busy", "Saving…"];
  if (state.problem) return ["failed", "Not connected"];
  return state.signal ? ["saved", "Saved"] : ["", ""];
}

function showSaving() {
  const [kind, text] = saving();
  element("save-state").className = kind;
  write(element("save-state"), text);
}

/** The hint on reviewing is shown until a region is first selected in this browser. */
function firstHint() {
  if (!state.regions.length) return EMPTY_HINT;
  if (state.selectedId) localStorage.setItem("introduced", "yes");
  return localStorage.getItem("introduced") || !state.regions.some(isProposed) ? "" : FIRST_HINT;
}

function remark() {
  if (outbox.problem) return `${outbox.problem} ${EDITS_ARE_KEPT}`;
  if (state.problem) return state.problem;
  if (!state.signal || state.progress !== null) return "";
  const empty = emptyWeakLabels().size;
  const flagged = empty ? `Nothing was found in ${counted(empty, "weak label")}, marked “!”.` : "";
  return state.failure || state.settings.labels[state.label]?.remark || flagged || firstHint();
}

function showSearch() {
  const text = remark();
  element("busy").hidden = state.progress === null;
  element("warming").hidden = !state.warming;
  element("busy-bar").value = state.progress ?? 0;
  element("remark").hidden = !text;
  element("remark").className = outbox.problem || state.problem || state.failure ? "problem" : "";
  write(element("remark"), text);
}

on("recording settings", showRecording);
on("saving status recording", showSaving);
on("status saving settings recording selection", showSearch);
onFrame("recording regions", showReview);

// Brings the open recording into sight in the list, once each time another is opened.
let listed = null;
new MutationObserver(() => {
  const current = element("recording-list").querySelector(".current");
  if (current && current.href !== listed) current.scrollIntoView({ block: "nearest" });
  listed = current?.href ?? listed;
}).observe(element("recording-list"), { subtree: true, childList: true, attributes: true });

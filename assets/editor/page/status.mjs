// What the header and the banners say: review progress, saving, and the search.
import { unseenShare } from "../model/coverage.mjs";
import { on, onFrame } from "../model/events.mjs";
import { isFinished } from "../review/finishing.mjs";
import { isInTimeOrder, listedCurrent } from "../model/queue.mjs";
import { isPart, isPointLabel, isState } from "../model/kinds.mjs";
import { awaitsVerdict, partsOf, wholeOf } from "../model/parts.mjs";
import { counted, element, write } from "./page.mjs";
import { emptyWeakLabels, isAccepted, isGap, isKept, isProposed, isRejected } from "../model/regions.mjs";
import { selected, state } from "../model/state.mjs";
import { isReadable, unseenOnTheWay } from "../review/stepping.mjs";

const EDITS_ARE_KEPT = "Your edits are kept in this browser, and saved as soon as that works.";
const EMPTY_HINT = "There are no regions yet. Drag across one event, or press Propose.";
const FIRST_HINT =
  "Correct or draw one region (with Ctrl, over others), and the rest follow. A accepts each.";

const POINT_HINT = "Click the signal to place a point, and the rest follow.";
const STATE_HINT = "Drag across one bout of each state, and the rest follow.";
const PARTS_HINT = "A accepts it with its parts. Drag a part to correct it, or Shift+↓ selects each.";
const EXCLUDING_HINT = "Drag across the time that does not count. Escape cancels.";
const GAP_HINT =
  "This stretch is unseen. Drag across any instance in it, or press A for “nothing here”.";
const WAY_HINT =
  "Accepting also says that nothing is missing in the yellow stretch. If one is, drag across it.";
const ZOOM_HINT = "Zoom in, and the time that you step through will count as reviewed.";
const TIME_HINT = "No proposal is left, but some time is unseen. A steps through it.";
const SEED_HINT = "This is the seed: proposals take their edges from it.";
const FINISHED = "Every region and all of the time is reviewed.";
const ANSWERS = {
  doubts: "A accepts what is framed and X rejects it, or draw your own. L leaves the doubts.",
  disagreements: "A keeps mine, and B takes theirs.",
};

function showRecording() {
  const { name, signal } = state;
  document.title = name ? `${name} · Extract Labeler` : "Extract Labeler";
  write(element("recording-title"), name);
  write(element("file-facts"), signal?.summary ?? "");
}

function showReview() {
  const shown = state.regions.filter((own) => (isKept(own) || isRejected(own)) && !wholeOf(own));
  const reviewed = shown.length - shown.filter(awaitsVerdict).length;
  const counts = [reviewed, shown.length].map((count) => count.toLocaleString("en"));
  write(element("review-count"), shown.length ? `${counts.join(" of ")} reviewed` : "");
  const seen = state.signal ? 1 - unseenShare() : 0;
  const percent = Math.floor(100 * seen + 1e-9);
  write(element("seen-share"), shown.length || seen ? `${percent}% of the time` : "");
  Object.assign(element("review-bar"), {
    hidden: !shown.length && !seen,
    value: Math.min(seen, shown.length ? reviewed / shown.length : 1),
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
  const waiting = state.waiting.length;
  if (waiting && state.unsent)
    return ["failed", `Not saved: ${counted(waiting, "edit")} waiting`];
  if (waiting) return ["busy", "Saving…"];
  if (state.problem) return ["failed", "Not connected"];
  if (state.refusals.length) return ["failed", `Not saved: ${counted(state.refusals.length, "edit")}`];
  return state.signal ? ["saved", "Saved"] : ["", ""];
}

function showSaving() {
  const [kind, text] = saving();
  element("save-state").className = kind;
  write(element("save-state"), text);
}

/** The hint on reviewing is shown until the recording has an example. */
const firstHint = () => (state.regions.some(isAccepted) ? "" : FIRST_HINT);

/** What to do with the selection, or that nothing is left to do. */
function guidance() {
  if (state.isExcluding) return EXCLUDING_HINT;
  if (isGap(state.stop)) return GAP_HINT;
  if (state.listing in ANSWERS) {
    const item = listedCurrent();
    if (item) return `${item.why}. ${ANSWERS[state.listing]}`;
  }
  if (selected()?.pinned) return SEED_HINT;
  if (!state.regions.some((region) => region.label === state.label && isKept(region))) {
    if (isPointLabel(state.label) && !isPart(state.label)) return POINT_HINT;
    if (isState(state.label)) return STATE_HINT;
  }
  return isFinished() ? FINISHED : "";
}

function steppingHint() {
  if (!state.regions.length) return EMPTY_HINT;
  if (unseenOnTheWay().length) return WAY_HINT;
  if (selected() && partsOf(selected()).some(isProposed)) return PARTS_HINT;
  const isStepping = state.trail !== null && selected() && isInTimeOrder();
  if (isStepping && !isReadable()) return ZOOM_HINT;
  return state.regions.some(isProposed) ? "" : TIME_HINT;
}

function remark() {
  if (state.unsent) return `${state.unsent} ${EDITS_ARE_KEPT}`;
  if (state.problem) return state.problem;
  if (!state.signal || state.progress !== null) return "";
  const empty = emptyWeakLabels().size;
  const flagged = empty ? `Nothing was found in ${counted(empty, "weak label")}, marked “!”.` : "";
  const outcome = state.settings.labels[state.label]?.remark;
  return state.failure || guidance() || outcome || flagged || steppingHint() || firstHint();
}

function showSearch() {
  const text = remark();
  element("busy").hidden = state.progress === null;
  element("warming").hidden = !state.warming;
  element("busy-bar").value = state.progress ?? 0;
  element("remark").hidden = !text;
  element("remark").className = state.unsent || state.problem || state.failure ? "problem" : "";
  write(element("remark"), text);
  element("offer-recut").hidden = text !== SEED_HINT;
}

on("recording settings", showRecording);
on("saving status recording", showSaving);
on("status saving settings recording", showSearch);
onFrame("selection listing view", showSearch);
onFrame("recording regions", showReview);

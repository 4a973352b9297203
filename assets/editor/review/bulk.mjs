// Edits to many of the chosen label's regions, each as one step.
import { closeDialogs, toast } from "../page/dialogs.mjs";
import { commit } from "../model/outbox.mjs";
import { acceptingParts, awaitsVerdict, partsOf } from "../model/parts.mjs";
import { counted, element, write } from "../page/page.mjs";
import {
  decided,
  isKept,
  isMark,
  isProposed,
  isSpare,
  limitEdge,
  limitMove,
  ofLabel,
  stopOf,
} from "../model/regions.mjs";
import { labelOf, state } from "../model/state.mjs";

const SHARE_AT_ONCE = 0.05; // of the label's regions, for each press of "more" or "fewer"

const typedNumber = (text) =>
  text?.trim() ? Number(text.replace(",", ".").replace("−", "-")) : NaN;

/** Shows the best near misses (1), or hides the least confident proposals (-1). */
export function reveal(direction) {
  const [from, verdict] = direction > 0 ? [isSpare, "proposed"] : [isProposed, "spare"];
  const count = Math.max(1, Math.round(SHARE_AT_ONCE * ofLabel(state.label, isKept).length));
  const chosen = ofLabel(state.label, from)
    .sort((a, b) => direction * (b.confidence - a.confidence))
    .slice(0, count);
  const changes = chosen.map((region) => [region, { ...region, verdict, held: !region.held }]);
  commit(direction > 0 ? "show more" : "show fewer", changes);
  return changes.map(([, after]) => after);
}

const leastConfidence = (region) =>
  Math.min(...[region, ...partsOf(region).filter(isKept)].map((own) => own.confidence));

const proposedFrom = (least) =>
  ofLabel(state.label, (own) => isKept(own) && awaitsVerdict(own) && leastConfidence(own) >= least);

export function previewAccepting(typed) {
  const [some, all] = [typedNumber(typed), 0].map((least) => proposedFrom(least).length);
  write(element("bulk-dialog-title"), `All regions of “${labelOf(state.label).name}”`);
  write(element("accept-above"), `Accept these ${some}`);
  write(element("accept-all"), `Accept all ${all}`);
}

export function acceptAbove(typed) {
  const least = typedNumber(typed);
  if (!(least >= 0 && least <= 1))
    return toast("Give a confidence from 0 to 1.", { problem: true });
  const chosen = proposedFrom(least);
  const changes = chosen.flatMap((region) => acceptingParts([region, ...partsOf(region)]));
  commit(`accept ${counted(chosen.length, "proposal")}`, changes, { each: true });
  closeDialogs();
  toast(`Accepted ${counted(chosen.length, "proposal")}.`);
}

/** `edges` is "start", "end" or "both". An edge stops where it meets a neighbour. */
export function shiftAll(edges, typed) {
  const samples = typedNumber(typed);
  if (!Number.isInteger(samples))
    return toast("Give a whole number of samples.", { problem: true });
  const regions = ofLabel(state.label, isKept);
  if (samples > 0) regions.reverse(); // the leading region moves first, and makes room
  const room = { start: 0, end: state.signal.samples };
  const changes = [];
  for (const region of regions) {
    const bounds =
      edges === "both" || isMark(region)
        ? limitMove(region, samples, room)
        : { [edges]: limitEdge(region, edges, region[edges] + samples, room) };
    const after = decided(region, bounds);
    Object.assign(room, samples > 0 ? { end: after.start } : { start: stopOf(after) });
    if (after.start !== region.start || after.end !== region.end) changes.push([region, after]);
  }
  commit(`shift ${counted(changes.length, "region")}`, changes);
  closeDialogs();
  toast(`Shifted ${counted(changes.length, "region")}.`);
}

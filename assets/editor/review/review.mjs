// The verdicts on regions, doubts and unseen time.
import { reviewedAround, reviewing } from "../model/coverage.mjs";
import { keepingMine, takingTheirs } from "../model/disagreements.mjs";
import { areAlike, valuesOf } from "../model/kinds.mjs";
import { commit } from "../model/outbox.mjs";
import { acceptingParts, awaitsVerdict, partsOf, wholeOf } from "../model/parts.mjs";
import { following, list, listedCurrent } from "../model/queue.mjs";
import {
  decided,
  dismissed,
  isAccepted,
  isGap,
  isKept,
  isProposed,
  isSecond,
  isStretch,
  isWeak,
  newId,
  overlap,
} from "../model/regions.mjs";
import { chooseLabel, current, select, selected, state } from "../model/state.mjs";
import { toast } from "../page/dialogs.mjs";
import { actionButton, counted } from "../page/page.mjs";
import { offerUndo } from "../server/saving.mjs";
import { wholeSamples } from "../signal/viewport.mjs";
import { canVouch, goOn, inSight, passing, show } from "./stepping.mjs";

/** A doubt that is no stored region becomes one with its verdict. */
const verdictOn = (region, after) =>
  state.byId.has(region.id) ? [region, after] : [null, { ...after, id: newId() }];

/** Decides on what is selected in a list other than the instances, and goes to the next. */
function answer(decide) {
  const item = listedCurrent();
  if (item) decide(item);
  const next = following(1);
  if (next) return show(next);
  select(null);
  if (!item) return list("instances");
  toast("That was the last in this list. A goes back to the instances.", { topic: "review" });
}

function answerGap(gap, event) {
  if (!canVouch(event)) return;
  const seen = inSight(gap);
  if (seen.start >= seen.end) return show(gap);
  commit("nothing here", reviewing(seen));
  goOn();
}

/** With nothing selected it only goes on: no region is accepted unseen. */
export function accept(event) {
  const region = current();
  const isListed =
    state.listing !== "instances" && (listedCurrent() || !region || !isProposed(region));
  if (isListed && state.listing === "disagreements") {
    return answer((item) => commit("keep mine", keepingMine(item)));
  }
  if (isListed) {
    const settled = state.listing === "doubts" || region?.settled;
    return answer(() => commit("accept", [verdictOn(region, decided(region, { settled }))]));
  }
  if (isGap(region)) return answerGap(region, event);
  const isInstance = region?.kind === "instance";
  const whole = isInstance ? (isKept(region) && wholeOf(region)) || region : null;
  const changes = whole ? acceptingParts(partsOf(whole)) : [];
  if (whole && !isAccepted(whole)) changes.unshift(verdictOn(whole, decided(whole)));
  if (changes.length) commit("accept", [...changes, ...passing(event, whole, whole.id)]);
  else commit("step through", passing(event, whole));
  if (state.listing === "instances") goOn();
}

/** It reviews no time: a wrong proposal often lies on an instance that is yet to be drawn. */
export function reject() {
  const region = current();
  const after = dismissed(region);
  const decide = () => commit(after ? "reject" : "delete", [verdictOn(region, after)]);
  if (!["instances", "weak", "excluded"].includes(state.listing) && listedCurrent())
    return answer(decide);
  const whole = wholeOf(region);
  decide();
  if (whole) select(whole, state.trail);
  else if (isProposed(region) && state.listing === "instances")
    goOn(awaitsVerdict, { unseen: true });
  else select(null);
}

function takeTheirs(item) {
  const { changes, trimmed, replaced } = takingTheirs(item);
  const edit = commit("take theirs", changes);
  const isRemarked = (region) => region.note || region.unsure;
  const moved = replaced.some(isRemarked) ? " Notes and flags moved to the new region." : "";
  const effects = [
    trimmed.length && `That shortened ${counted(trimmed.length, "accepted neighbour")}.`,
    replaced.length && `That replaced ${counted(replaced.length, "accepted neighbour")}.${moved}`,
    !changes[0][1] && isRemarked(item) && "The region’s note and flag went with it.",
  ].filter(Boolean);
  if (effects.length) offerUndo(edit, effects.join(" "), "neighbours");
}

export const sideWithThem = () => answer(takeTheirs);

export function markReviewed(event) {
  if (!canVouch(event)) return;
  commit("mark as reviewed", reviewing(wholeSamples()));
  toast("What is in view counts as reviewed, but for its proposals.", { topic: "review" });
}

function markUnseen(part) {
  const isReviewed = state.regions.some((region) => isStretch(region) && overlap(region, part));
  if (isReviewed) commit("mark as unseen", [], { unseen: [part.start, part.end] });
}

export function clearReviewed() {
  markUnseen(wholeSamples());
  toast("What is in view counts as unseen, but for its accepted regions.", { topic: "review" });
}

/** One instance that was overlooked may have others beside it. */
export function offerAnotherLook(drawn) {
  const around = reviewedAround(drawn);
  if (!around) return;
  const { signal } = state;
  const action = actionButton("Look again", () => signal === state.signal && markUnseen(around));
  toast("Nothing is proposed around it, as that time is reviewed.", { topic: "review", action });
}

/** The server takes out the label's other pins. */
export function pin(region) {
  const pinned = !region.pinned;
  commit(pinned ? "pin" : "unpin", [[region, decided(region, { pinned })]]);
}

/** A proposal is accepted with it, since an update could otherwise take it away. */
export function annotate(name, region, change) {
  const after = isProposed(region) ? decided(region, change) : { ...region, ...change };
  commit(name, [[region, after]]);
}

/** Chooses the label at `place` in the list, and gives it to the selected region. */
export function relabel(place, region = selected()) {
  const label = state.labels[place];
  if (!label) return;
  if (region && !isWeak(region) && !areAlike(region.label, label.id)) select(null);
  else if (region && region.label !== label.id && !isSecond(region)) {
    commit("change a label", [[region, decided(region, { label: label.id })]]);
  }
  chooseLabel(selected()?.label ?? label.id);
}

/** The region with this value of a field, or with none for "". */
export function withValue(region, name, value) {
  const entries = Object.entries({ ...region.attributes, [name]: value });
  const attributes = Object.fromEntries(entries.filter(([, own]) => own));
  return decided(region, { attributes });
}

export const setValue = (region, name, value) =>
  commit("set an attribute", [[region, withValue(region, name, value)]]);

/** Gives the selected instance the value at `place` among its label's, or takes that away. */
export function toggleValue(place, region = selected()) {
  const [name, value] = (region && isKept(region) && valuesOf(region.label)[place]) || [];
  if (name) setValue(region, name, region.attributes[name] === value ? "" : value);
}

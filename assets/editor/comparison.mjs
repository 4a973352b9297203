// A second opinion: its figures, the disagreements with it, and the edits that settle one.
import { emit, on, onPause, oneAtATime } from "./events.mjs";
import { commit, outbox } from "./outbox.mjs";
import { element, write } from "./page.mjs";
import {
  decided,
  dismissed,
  isAccepted,
  isKept,
  isSecond,
  lengthOf,
  newId,
  ofLabel,
  overlap,
  perRegions,
} from "./regions.mjs";
import { getJson, ignoreServerError } from "./server.mjs";
import { route, state } from "./state.mjs";

let pairs = []; // the ids of my region and theirs, either of which may be null

export const isComparing = perRegions(() => state.regions.some(isSecond));

/** Each is my region if there is one, else theirs, with both sides and a reason. */
export const disagreements = () =>
  pairs.flatMap((ids) => {
    const [mine, theirs] = ids.map((id) => id && state.byId.get(id));
    const isOpen = mine !== undefined && theirs !== undefined && (!mine || isKept(mine));
    if (!isOpen || (theirs ?? mine).settled) return [];
    const why = mine && theirs ? "The edges differ" : mine ? "Only mine" : "Only theirs";
    return { ...(mine ?? theirs), mine, theirs, why };
  });

const settling = (theirs) => (theirs ? [[theirs, { ...theirs, settled: true }]] : []);

export function keepMine({ mine, theirs }) {
  const own = mine ? [[mine, decided(mine, { settled: Boolean(mine.settled || !theirs) })]] : [];
  commit("keep mine", [...own, ...settling(theirs)]);
}

/** An accepted neighbour gives up what `taken` needs, and goes if that is most of it. */
function giveWay(neighbour, taken) {
  const rest =
    neighbour.start < taken.start
      ? { ...neighbour, end: taken.start }
      : { ...neighbour, start: taken.end };
  return [neighbour, 2 * lengthOf(rest) >= lengthOf(neighbour) ? rest : null];
}

export function takeTheirs({ mine, theirs }) {
  if (!theirs) return commit("take theirs", [[mine, dismissed(mine)]]);
  const { start, end } = theirs;
  const taken = decided(mine ?? { ...theirs, id: newId(), drawn: true }, { start, end });
  const inTheWay = ofLabel(
    taken.label,
    (r) => isAccepted(r) && r.id !== taken.id && overlap(r, taken),
  );
  const room = inTheWay.map((neighbour) => giveWay(neighbour, taken));
  commit("take theirs", [[mine, taken], ...room, ...settling(theirs)]);
}

export function closeComparison() {
  const changes = state.regions.filter(isSecond).map((region) => [region, null]);
  commit("close the second opinion", changes);
}

const load = oneAtATime(async () => {
  const { recording } = state;
  if (!state.signal || !isComparing() || outbox.edits.length) return;
  const reply = await getJson(route("comparison"));
  if (recording !== state.recording) return;
  pairs = reply.disagreements;
  write(element("agreement"), reply.figures);
  emit("listing");
});

on("recording", () => (pairs = []));
on("recording regions", () => element("page").toggleAttribute("data-comparing", isComparing()));
onPause("regions saving", 100, () => load().catch(ignoreServerError));

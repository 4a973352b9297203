// The disagreements with a second opinion, and the changes that settle one.
import {
  decided,
  dismissed,
  isAccepted,
  isKept,
  isMark,
  isProposed,
  isSecond,
  lengthOf,
  newId,
  ofLabel,
  overlap,
  perRegions,
  remarksOf,
} from "./regions.mjs";
import { state } from "./state.mjs";

export const isComparing = perRegions(() => state.regions.some(isSecond));

/** Each is my region if there is one, else theirs, with both sides and a reason. */
export const disagreements = () =>
  state.pairs.flatMap((ids) => {
    const [mine, theirs] = ids.map((id) => id && state.byId.get(id));
    const stands = mine !== undefined && theirs !== undefined && (!mine || isKept(mine));
    // An answer does not cover a proposal that came after it.
    if (!stands || ((theirs ?? mine).settled && !(mine && isProposed(mine)))) return [];
    const differing = mine && isMark(mine) ? "The points differ" : "The edges differ";
    const why = mine && theirs ? differing : mine ? "Only mine" : "Only theirs";
    return { ...(mine ?? theirs), mine, theirs, why };
  });

const settling = (theirs) => (theirs ? [[theirs, { ...theirs, settled: true }]] : []);

const copyOf = (theirs, source) => ({ ...theirs, id: newId(), source, settled: false });

/** What they alone have is stored as rejected, so that it is never proposed. */
export function keepingMine({ mine, theirs }) {
  const own = mine
    ? [mine, decided(mine, { settled: Boolean(mine.settled || !theirs) })]
    : [null, { ...copyOf(theirs, "file"), verdict: "rejected", note: "", unsure: false }];
  return [own, ...settling(theirs)];
}

/** An accepted neighbour gives up what `taken` needs, and goes if that is most of it. */
function giveWay(neighbour, taken) {
  const rest =
    neighbour.start < taken.start
      ? { ...neighbour, end: taken.start }
      : { ...neighbour, start: taken.end };
  return [neighbour, 2 * lengthOf(rest) >= lengthOf(neighbour) ? rest : null];
}

/** The changes, and the neighbours that they `trim` and `replace`. Those leave their notes to it. */
export function takingTheirs({ mine, theirs }) {
  if (!theirs) return { changes: [[mine, dismissed(mine)]], trimmed: [], replaced: [] };
  const { start, end } = theirs;
  const own = decided(mine ?? copyOf(theirs, "drawn"), { start, end });
  const inTheWay = ofLabel(own.label, (r) => isAccepted(r) && r.id !== own.id && overlap(r, own));
  const room = inTheWay.map((neighbour) => giveWay(neighbour, own));
  const trimmed = room.filter(([, rest]) => rest).map(([neighbour]) => neighbour);
  const replaced = inTheWay.filter((neighbour) => !trimmed.includes(neighbour));
  const changes = [[mine, { ...own, ...remarksOf([own, ...replaced]) }], ...room];
  return { changes: [...changes, ...settling(theirs)], trimmed, replaced };
}

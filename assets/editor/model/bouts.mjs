// States hold one at a time, so a bout takes its time from the others, and joins its like.
import { epochOf, isState } from "./kinds.mjs";
import { isAccepted, isKept, isProposed, lengthOf, newId, overlap, remarksOf } from "./regions.mjs";
import { state } from "./state.mjs";

export const isBout = (region) => Boolean(region) && isKept(region) && isState(region.label);

/** With its edges at the nearest boundaries of its label's epochs, and at least one epoch long. */
export function onEpochs(region) {
  const [epoch, { samples }] = [isBout(region) ? epochOf(region.label) : 1, state.signal];
  if (epoch === 1) return region;
  const at = (count) => Math.min(samples, Math.round(count * epoch));
  const nearest = (sample) => (sample === samples ? Math.ceil : Math.round)(sample / epoch);
  let [first, last] = [nearest(region.start), nearest(region.end)];
  if (at(first) === at(last)) {
    first = Math.floor((region.start + region.end) / 2 / epoch);
    last = first + 1;
  }
  // A boundary that was accepted before the epoch was set stays where it is.
  const accepted = state.regions.filter((other) => isBout(other) && isAccepted(other));
  const stays = (sample) => accepted.some(({ start, end }) => start === sample || end === sample);
  const start = stays(region.start) ? region.start : at(first);
  const end = stays(region.end) ? region.end : at(last);
  return start < end ? { ...region, start, end } : region;
}

/** What is left of a region on each side of `taken`. The first piece keeps its id. */
export function piecesBeside(region, taken) {
  const pieces = [
    { ...region, end: Math.min(region.end, taken.start) },
    { ...region, start: Math.max(region.start, taken.end) },
  ].filter((piece) => lengthOf(piece) > 0);
  return pieces.map((piece, place) => (place ? { ...piece, id: newId(), note: "" } : piece));
}

/** A boundary is moved once for both sides. */
function follow(bouts, before, after) {
  if (before.start !== after.start && before.end !== after.end) return;
  for (const other of bouts.values()) {
    if (other.end === before.start) bouts.set(other.id, { ...other, end: after.start });
    if (other.start === before.end) bouts.set(other.id, { ...other, start: after.end });
  }
}

function paint(bouts, after) {
  for (const other of [...bouts.values()]) {
    if (lengthOf(other) > 0 && !overlap(other, after)) continue;
    bouts.delete(other.id);
    for (const piece of piecesBeside(other, after)) bouts.set(piece.id, piece);
  }
}

/** Proposals are taken in only by relabelling one, which says that there is no boundary there. */
function joined(bouts, bout, takesProposals) {
  const isEqual = (other) =>
    other.label === bout.label &&
    (other.start === bout.end || other.end === bout.start) &&
    (isAccepted(other)
      ? JSON.stringify(other.attributes) === JSON.stringify(bout.attributes)
      : takesProposals);
  const all = [bout, ...[...bouts.values()].filter(isEqual)];
  for (const { id } of all) bouts.delete(id);
  const [start, end] = [Math.min(...all.map((r) => r.start)), Math.max(...all.map((r) => r.end))];
  return { ...bout, ...remarksOf(all), start, end };
}

const isRecast = ([before, after]) =>
  isBout(after) &&
  isAccepted(after) &&
  ["start", "end", "label", "verdict"].some((name) => before?.[name] !== after[name]);

/** The changes, and what they do to other bouts. With `alone`, no neighbour follows an edge. */
export function withBouts(changes, alone) {
  if (!changes.some(isRecast)) return changes;
  const own = new Set(changes.map(([before, after]) => (after ?? before).id));
  const others = state.regions.filter((region) => isBout(region) && !own.has(region.id));
  const bouts = new Map(others.map((region) => [region.id, region]));
  const made = changes.map((change) => {
    if (!isRecast(change)) return change;
    const [before, after] = [change[0], onEpochs(change[1])];
    if (before && (!alone || !state.labels.some((label) => label.kind === "state" && label.gaps))) {
      follow(bouts, before, after);
    }
    paint(bouts, after);
    const isMended = Boolean(before) && isProposed(before) && before.label !== after.label;
    return [before, joined(bouts, after, isMended)];
  });
  const isMoved = (old, now) => old.start !== now?.start || old.end !== now.end;
  return [
    ...made,
    ...others.flatMap((old) =>
      isMoved(old, bouts.get(old.id)) ? [[old, bouts.get(old.id) ?? null]] : [],
    ),
    ...[...bouts.values()].filter(({ id }) => !state.byId.has(id)).map((piece) => [null, piece]),
  ];
}

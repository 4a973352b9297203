// Which time has been reviewed, and where an instance could still hide.
import { isPart, isPointLabel, isSearched, roomOf } from "./kinds.mjs";
import {
  firstWhere,
  isAccepted,
  isExcluded,
  isKept,
  isProposed,
  isStretch,
  lengthOf,
  median,
  newRegion,
  ofLabel,
  perRegions,
  stopOf,
} from "./regions.mjs";
import { labelOf, state } from "./state.mjs";

const LONE_POINT_SHARE = 0.01; // of the recording, for want of a distance between points
const SHORTEST_SHARE = 0.5; // of a label's median length: a shorter gap cannot hold an instance

const extentOf = (region) => ({ start: region.start, end: stopOf(region) });

/** Sorted, with those that overlap or touch joined. */
export function merged(intervals) {
  const joined = [];
  for (const { start, end } of intervals.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else joined.push({ start, end });
  }
  return joined;
}

/** The parts of `whole` that lie in none of the intervals. */
export function outside(intervals, whole = { start: 0, end: state.signal.samples }) {
  const parts = [];
  let { start } = whole;
  for (const taken of [...merged(intervals), { start: whole.end, end: whole.end }]) {
    const end = Math.min(taken.start, whole.end);
    if (end > start) parts.push({ start, end });
    start = Math.max(start, taken.end);
  }
  return parts;
}

/** The median length of the accepted, or else of all. For points, the median distance apart. */
export function typicalOf(own) {
  if (!isPointLabel(own[0].label)) {
    return median((own.some(isAccepted) ? own.filter(isAccepted) : own).map(lengthOf));
  }
  const distances = own.slice(1).map((point, place) => point.start - own[place].start);
  return median(distances) ?? LONE_POINT_SHARE * state.signal.samples;
}

/** By id, for each label that is sought here. A part is sought only in its instances. */
export const typicalLengths = perRegions(() => {
  const groups = [...Map.groupBy(state.regions.filter(isKept), (region) => region.label)];
  const sought = groups.filter(([label]) => !isPart(label) && isSearched(label));
  return new Map(sought.map(([label, own]) => [label, typicalOf(own)]));
});

/** Whether one label's instance leaves no room for the other's. Events may lie on states. */
const displaces = (label, other) =>
  roomOf(label) === roomOf(other) ||
  [label, other].every((id) => !isPart(id) && (labelOf(id)?.kind ?? "interval") === "interval");

/** Time is reviewed for all of these at once. A label that is added later starts unseen. */
const labelsInUse = () => (typicalLengths().size ? [...typicalLengths().keys()] : [state.label]);

function gapsBetween(test) {
  const [instances, stretches, excluded] = [test, isStretch, isExcluded].map((each) =>
    state.regions.filter(each),
  );
  const gaps = labelsInUse().flatMap((label) => {
    const typical = typicalLengths().get(label);
    const own = typical ? stretches.filter((stretch) => stretch.label === label) : stretches;
    const shortest = SHORTEST_SHARE * (typical ?? 0);
    const rivals = new Set(state.labels.map(({ id }) => id).filter((id) => displaces(id, label)));
    const cover = instances.filter((region) => rivals.has(region.label));
    return outside([...cover, ...own, ...excluded]).filter((gap) => lengthOf(gap) >= shortest);
  });
  return merged(gaps);
}

/** By the rule of unseen_gaps in workspace/progress.py. */
export const unseenGaps = perRegions(() => gapsBetween(isAccepted));

/** The time that is left out of a sample that is being checked. */
export const unsampled = () => (state.sampled ? outside(state.sampled) : []);

/**
 * The same without the proposals, at which stepping stops anyway. In a sample, all that leaves a
 * stretch unfinished by the rule of workspace/studies/checking.py.
 */
export const openGaps = perRegions(() => {
  if (!state.sampled) return gapsBetween(isKept);
  return outside([
    ...outside(unseenGaps()),
    ...unsampled(),
    ...state.regions.filter(isProposed).map(extentOf),
  ]);
});

export const unseenShare = () =>
  unseenGaps().reduce((sum, gap) => sum + lengthOf(gap), 0) / state.signal.samples;

/** Of intervals that are sorted and apart, the first that ends after `sample`. */
export const firstAfter = (intervals, sample) =>
  intervals[firstWhere(intervals, (interval) => interval.end > sample)];

const reviewedOf = (label) => merged(ofLabel(label, isStretch));

/**
 * The changes that mark `part` as reviewed, but for proposals other than the one with this id.
 * They only add stretches, so they hold whatever another window has marked meanwhile.
 */
export function reviewing(part, decidedId) {
  const waiting = state.regions.filter((region) => isProposed(region) && region.id !== decidedId);
  return labelsInUse().flatMap((label) => {
    const rivals = waiting.filter((region) => displaces(region.label, label));
    const pieces = outside([...rivals.map(extentOf), ...unsampled()], part);
    const reviewed = reviewedOf(label);
    const news = pieces.filter((piece) => outside(reviewed, piece).length);
    return news.map(({ start, end }) => [null, newRegion(start, end, "reviewed", label)]);
  });
}

/** The reviewed time around a new region, up to its neighbours, if that has room for another. */
export function reviewedAround(region) {
  const holds = ({ start, end }) => start <= region.start && region.end <= end;
  const stretch = reviewedOf(region.label).find(holds);
  const others = ofLabel(region.label, (other) => isAccepted(other) && other.id !== region.id);
  const around = stretch && outside(others, stretch).find(holds);
  const hasRoom = (part) => lengthOf(part) >= (lengthOf(region) || typicalOf([region]));
  return around && outside([region], around).some(hasRoom) ? around : undefined;
}

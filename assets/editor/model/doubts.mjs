// What deserves a second look. Each doubt is a region to accept or reject, with its reason.
import { firstAfter, merged, typicalLengths } from "./coverage.mjs";
import { isPointLabel, isState } from "./kinds.mjs";
import {
  isAccepted,
  isExcluded,
  isKept,
  isRejected,
  isSpare,
  isStretch,
  median,
  newRegion,
  overlap,
  perRegions,
  stopOf,
} from "./regions.mjs";
import { state } from "./state.mjs";

const NEIGHBOURS = 5; // intervals on each side, which set the rhythm
const UNSTEADY = 0.25; // a median deviation above this share of the interval is no rhythm
const LONG = 1.6; // times the usual interval
const MOST_MISSED = 3; // a longer gap is a pause
export const EVEN_ODDS = 0.5; // what a broken rhythm counts for, among the confidences

/** Where instances of this length would keep up the rhythm of those around a gap. */
function missedBeats(instances, length) {
  const middles = instances.map((region) => (region.start + region.end) / 2);
  const intervals = middles.slice(1).map((middle, place) => middle - middles[place]);
  const isLong = (interval, place) => {
    for (let other = place - NEIGHBOURS; other <= place + NEIGHBOURS; other++) {
      if (other >= 0 && other < intervals.length && interval >= LONG * intervals[other])
        return true;
    }
    return false;
  };
  const places = [...intervals.keys()].filter((place) => isLong(intervals[place], place));
  return places.flatMap((place) => {
    const interval = intervals[place];
    const around = intervals.slice(Math.max(0, place - NEIGHBOURS), place + NEIGHBOURS + 1);
    if (around.length < NEIGHBOURS) return [];
    const usual = median(around);
    const missed = Math.round(interval / usual) - 1;
    const isSteady = median(around.map((each) => Math.abs(each - usual))) <= UNSTEADY * usual;
    if (!isSteady || interval < LONG * usual || missed > MOST_MISSED) return [];
    const beats = Array.from({ length: missed }, (_, beat) => {
      const middle = middles[place] + ((beat + 1) * interval) / (missed + 1);
      const reach = Math.min(length, interval / (missed + 1)) / 2;
      return {
        start: Math.max(Math.round(middle - reach), instances[place].end),
        end: Math.min(Math.round(middle + reach), instances[place + 1].start),
      };
    });
    return beats.filter(({ start, end }) => 2 * (end - start) >= length);
  });
}

function middleOf({ start, end }) {
  const middle = Math.round((start + end) / 2);
  return { start: middle, end: middle };
}

function doubtsOf(label, regions, excluded) {
  const [instances, spares, rejected] = [isKept, isSpare, isRejected].map((t) => regions.filter(t));
  const stretches = merged(regions.filter(isStretch));
  const meets = (intervals, region) => firstAfter(intervals, region.start)?.start < stopOf(region);
  const hasRhythm = typicalLengths().has(label) && !isState(label);
  const beats = (hasRhythm ? missedBeats(instances, typicalLengths().get(label)) : []).filter(
    (beat) => !meets(excluded, beat),
  );
  const nearMisses = spares.map((spare) => {
    const breaksRhythm = meets(beats, spare);
    const why = meets(stretches, spare) ? "Looks like one, in reviewed time" : "A near miss";
    const odds = Math.max(spare.confidence, breaksRhythm ? EVEN_ODDS : 0);
    return { ...spare, odds, why: breaksRhythm ? "A near miss that fits the rhythm" : why };
  });
  const gaps = beats
    .filter((beat) => !meets(spares, beat) && !rejected.some((region) => overlap(region, beat)))
    .map((beat) => (isPointLabel(label) ? middleOf(beat) : beat))
    .map(({ start, end }) => ({
      ...newRegion(start, end, "instance", label),
      ...{ id: `rhythm-${label}-${start}`, verdict: "spare", source: "engine", confidence: 0 },
      ...{ odds: EVEN_ODDS, why: "A gap in the rhythm" },
    }));
  const disputed = (state.settings.labels[label]?.disputed ?? []).flatMap(
    ([start, end, confidence]) => {
      const region = firstAfter(instances, start);
      const stands = region?.start === start && region.end === end && isAccepted(region);
      if (!stands || region.settled) return [];
      return { ...region, confidence, odds: 1 - confidence, why: "Accepted, but unlike the rest" };
    },
  );
  return [...nearMisses, ...gaps, ...disputed];
}

/** The likeliest mistakes first. */
export const doubts = perRegions(() => {
  const excluded = merged(state.regions.filter(isExcluded));
  return [...Map.groupBy(state.regions, (region) => region.label)]
    .flatMap(([label, regions]) => doubtsOf(label, regions, excluded))
    .sort((a, b) => b.odds - a.odds || a.start - b.start);
});

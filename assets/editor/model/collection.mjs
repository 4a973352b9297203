// The gallery's items: one label's instances as they are now, here and perhaps in other recordings.
// Each keeps the rank that it first had, and later ones come last, so that no tile jumps.
import { typicalOf } from "./coverage.mjs";
import { parentOf } from "./kinds.mjs";
import { holderOf } from "./parts.mjs";
import { fromServer, isKept, isProposed, lengthOf } from "./regions.mjs";
import { state, update } from "./state.mjs";

const FILTERS = {
  all: () => true,
  proposed: (region, parts) => [region, ...parts].some(isProposed),
  unsure: (region) => region.unsure,
  noted: (region) => region.note,
};
const ORDERS = {
  confidence: (item) => item.region.confidence,
  likeness: (item) => item.likeness,
  length: (item) => lengthOf(item.region) / (item.recording.rate ?? 1),
  time: () => 0,
};

const keyOf = (recording, region) => `${recording.id}/${region.id}`;

/** `recordings` is the server's list: each with its `regions` and their `likeness`. */
function parsed(recordings) {
  const likeness = new Map();
  const groups = recordings.map(({ regions, likeness: own, ...recording }) => {
    regions.forEach((region, place) => likeness.set(keyOf(recording, region), own[place]));
    return { recording, regions: regions.map((region) => fromServer(region)) };
  });
  return { groups, likeness };
}

/** `judged` are the items that were given a verdict here, which stay whatever it was. */
export function collect({ label, filter, order }, recordings) {
  const judged = state.gallery?.judged ?? new Map();
  update({ gallery: { label, filter, order, judged, ranks: new Map(), ...parsed(recordings) } });
}

export const takeNews = (recordings) =>
  update({ gallery: { ...state.gallery, ...parsed(recordings) } }, "collection");

/** `verdicts` are pairs of an item and its region's new self, or null. */
export function noteVerdicts(verdicts) {
  const [judged, now] = [new Map(state.gallery.judged), new Map()];
  for (const [item, region] of verdicts) {
    judged.set(item.id, { ...item, region: region ?? item.region });
    now.set(item.id, region);
  }
  // The open recording's regions follow the outbox. The others are told at once, and asked later.
  const groups = state.gallery.groups.map(({ recording, regions }) => {
    const isOwn = ([item, region]) => region && item.recording.id === recording.id;
    const others = regions.filter((region) => !now.has(keyOf(recording, region)));
    return { recording, regions: [...others, ...verdicts.filter(isOwn).map(([, own]) => own)] };
  });
  update({ gallery: { ...state.gallery, judged, groups } }, "collection");
}

/** A filter is one of FILTERS, or a field and its value as JSON. */
function passes(filter, region, parts) {
  if (filter in FILTERS) return FILTERS[filter](region, parts);
  const [name, value] = JSON.parse(filter);
  return (region.attributes[name] ?? "") === value;
}

/** Among one recording's regions, the parts of each of a label's instances and their usual size. */
function surroundings(label, regions) {
  const kept = regions.filter(isKept).sort((a, b) => a.start - b.start);
  const wholes = kept.filter((region) => region.label === label);
  const parts = kept.filter((region) => parentOf(region.label) === label);
  const partsById = Map.groupBy(parts, (part) => holderOf(part, wholes)?.id);
  return { partsById, typical: wholes.length ? typicalOf(wholes) : 1 };
}

function gather() {
  const { label, filter, order, judged, ranks, groups, likeness } = state.gallery;
  const items = new Map();
  for (const { recording, regions } of groups) {
    const all = recording.id === state.recording ? state.regions : regions;
    const { partsById, typical } = surroundings(label, all);
    for (const region of all) {
      const [id, parts] = [keyOf(recording, region), partsById.get(region.id) ?? []];
      const isListed = region.label === label && isKept(region) && passes(filter, region, parts);
      if (isListed || (judged.has(id) && parentOf(region.label) !== label)) {
        items.set(id, { id, region, parts, typical, recording, likeness: likeness.get(id) ?? 0 });
      }
    }
  }
  for (const [id, item] of judged) {
    const isListed = groups.some(({ recording }) => recording.id === item.recording.id);
    const isDeleted = item.region.label === label;
    if (isListed && !items.has(id) && !isProposed(item.region))
      items.set(id, { ...item, isDeleted });
  }
  const arrivals = [...items.values()].filter((item) => !ranks.has(item.id));
  arrivals.sort((a, b) => ORDERS[order](a) - ORDERS[order](b));
  for (const item of arrivals) ranks.set(item.id, ranks.size);
  const ranked = [...items.values()].map((item) => ({ ...item, rank: ranks.get(item.id) }));
  return ranked.sort((a, b) => a.rank - b.rank);
}

let known = {};

/** Each item is { id, rank, region, parts, typical, recording, likeness, isDeleted }. */
export function collection() {
  const { gallery, regions } = state;
  if (known.gallery !== gallery || known.regions !== regions) {
    known = { gallery, regions, items: gather() };
  }
  return known.items;
}

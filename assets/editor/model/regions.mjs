// Questions about regions. A region object is never changed: an edit makes a new one.
import { isState, roomOf } from "./kinds.mjs";
import { labelOf, state } from "./state.mjs";

// StoredRegion in storage/regions.py, whose defaults the server leaves out.
const USUAL = {
  ...{ kind: "instance", verdict: "accepted", source: "engine", confidence: 1 },
  ...{ pinned: false, held: false, expected: null, note: "", unsure: false, settled: false },
  ...{ author: "", time: null, attributes: {} },
};
const PLACE = ["id", "label", "start", "end"];
const SENT = [...PLACE, ...Object.keys(USUAL), "startTime", "endTime"];

const isSame = (a, b) =>
  a === b || (typeof a === "object" && JSON.stringify(a) === JSON.stringify(b));

export function toServer(region) {
  if (!region) return null;
  const isUnusual = (name) => !isSame(region[name] ?? USUAL[name], USUAL[name]);
  const unusual = Object.keys(USUAL).filter(isUnusual);
  return Object.fromEntries([...PLACE, ...unusual].map((name) => [name, region[name]]));
}

/** Gives back `known` if it is the same, so that the table sees that nothing has changed. */
export function fromServer(named, known) {
  const region = { ...USUAL, ...named };
  return known && SENT.every((name) => isSame(known[name], region[name])) ? known : region;
}

// crypto.randomUUID is missing on a plain-HTTP lab network.
export const newId = () =>
  [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");

export function newRegion(start, end, kind = "instance", label = state.label) {
  return { ...USUAL, id: newId(), label, start, end, kind, source: "drawn" };
}

/** The region once the annotator has had a hand in it. */
export const decided = (region, change = {}) => ({
  ...region,
  ...change,
  ...{ verdict: "accepted", confidence: 1, held: false },
});

export const isSecond = (region) => region.source === "second";
export const isWeak = (region) => region.kind === "weak";
export const isStretch = (region) => region.kind === "reviewed";
export const isExcluded = (region) => region.kind === "excluded";
export const isGap = (stop) => stop?.kind === "gap"; // unseen time that review stops at
export const isProposed = (region) => region.verdict === "proposed";
export const isSpare = (region) => region.verdict === "spare";
export const isRejected = (region) => region.verdict === "rejected";
export const isAccepted = (region) =>
  region.verdict === "accepted" && region.kind === "instance" && !isSecond(region);
export const isKept = (region) => isProposed(region) || isAccepted(region);
export const isMark = (region) => region.start === region.end; // a weak mark, or a point
export const stopOf = (region) => Math.max(region.end, region.start + 1); // a point takes its sample
export const lengthOf = (region) => region.end - region.start;
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export const ofLabel = (label, test) =>
  state.regions.filter((region) => region.label === label && test(region));

/** What the engine proposed is remembered as rejected. Anything else is simply removed. */
export const isRejectable = (region) =>
  (isKept(region) || isSpare(region)) && region.source !== "drawn";

export const dismissed = (region) =>
  isRejectable(region) ? { ...region, verdict: "rejected", pinned: false, held: false } : null;

/** The notes and flags of regions that become one. */
export const remarksOf = (regions) => ({
  note: regions.flatMap((region) => region.note || []).join("; "),
  unsure: regions.some((region) => region.unsure),
  pinned: regions.some((region) => region.pinned),
});

/** Takes a stretch out of the reviewed time among `byId`, as edits/changes.py will. */
export function withoutReview(byId, start, end) {
  for (const old of [...byId.values()].filter((r) => isStretch(r) && overlap(r, { start, end }))) {
    const after = { ...old, id: `${old.id}-${end}`, start: end };
    if (old.start < start) byId.set(old.id, { ...old, end: start });
    else byId.delete(old.id);
    if (end < old.end) byId.set(after.id, after);
  }
}

export const seedOf = (label) => state.regions.find((r) => r.pinned && r.label === label);

export const overlap = (a, b) => a.start < b.end && b.start < a.end;

export const median = (values) => Float64Array.from(values).sort()[values.length >> 1];

/** Wraps `compute` so that it runs again only once the regions have changed. */
export function perRegions(compute) {
  const known = new WeakMap();
  return () => {
    if (!known.has(state.regions)) known.set(state.regions, compute());
    return known.get(state.regions);
  };
}

/** How far a region may reach before it meets an accepted one of its label, or an end. */
export function roomFor(region, ignored = null) {
  let [start, end] = [0, state.signal.samples];
  if (region.kind !== "instance" || isState(region.label)) return { start, end };
  for (const other of ofLabel(region.label, isAccepted)) {
    if (other.id === region.id || other.id === ignored?.id) continue;
    if (stopOf(other) <= region.start) start = stopOf(other);
    else if (other.start >= region.end) end = Math.min(end, other.start);
  }
  return { start, end };
}

/** Whether the changes would put an accepted region on another of its label. */
export function clashes(changes) {
  const changed = new Set(changes.map(([before, after]) => (after ?? before).id));
  const others = state.regions.filter((r) => isAccepted(r) && !changed.has(r.id));
  const byLabel = Map.groupBy(others, (other) => roomOf(other.label));
  return changes.some(([, region]) => {
    if (!region || !isAccepted(region)) return false;
    const own = byLabel.get(roomOf(region.label)) ?? [];
    return own[firstWhere(own, (other) => stopOf(other) > region.start)]?.start < stopOf(region);
  });
}

/** Where one edge ends up when it is asked to go to `sample`. */
export function limitEdge(region, edge, sample, room = roomFor(region)) {
  if (edge === "start") return clamp(sample, room.start, region.end - 1);
  return clamp(sample, region.start + 1, room.end);
}

/** The bounds of the region when it is asked to move by `samples`. */
export function limitMove(region, samples, room = roomFor(region)) {
  const latest = room.end - Math.max(1, lengthOf(region));
  const start = clamp(region.start + samples, room.start, latest);
  return { start, end: start + lengthOf(region) };
}

/** The interval of the same label that shares this edge. Bouts follow by themselves. */
export function touching(region, edge) {
  if (!isKept(region) || isState(region.label)) return undefined;
  const facing = edge === "start" ? "end" : "start";
  return ofLabel(region.label, isKept).find((other) => other[facing] === region[edge]);
}

/** Leaves out each region that would only repeat the pixel of one like it. */
export function thinned(regions, pixelOf) {
  const lasts = new Map();
  return regions.filter((region) => {
    const last = lasts.get(region.label);
    const isAlike = last?.verdict === region.verdict;
    if (isAlike && region.start >= last.start && pixelOf(region.end) < pixelOf(last.start) + 1) {
      return false;
    }
    lasts.set(region.label, region);
    return true;
  });
}

/** The weak labels that hold no instance, by the rule of empty_weak_labels in label_hints.py. */
export const emptyWeakLabels = perRegions(() => {
  const empty = state.labels.flatMap(({ id }) => {
    const instances = ofLabel(id, isKept);
    return ofLabel(id, isWeak).filter((weak) => !holdsAny(weak, instances));
  });
  return new Set(empty);
});

function holdsAny(weak, instances) {
  const end = Math.max(weak.end, weak.start + 1);
  for (
    let i = firstWhere(instances, (r) => stopOf(r) > weak.start);
    instances[i]?.start < end;
    i++
  ) {
    const shared = Math.min(instances[i].end, end) - Math.max(instances[i].start, weak.start);
    if (2 * shared >= Math.min(lengthOf(instances[i]), end - weak.start)) return true;
  }
  return false;
}

/** Binary search: `test` must be false up to some place and true from there on. */
export function firstWhere(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

function statusText(region) {
  if (isSpare(region) || isSecond(region)) return "unmarked";
  if (isExcluded(region)) return "excluded";
  if (!isWeak(region)) return region.pinned ? "pinned" : region.verdict;
  if (emptyWeakLabels().has(region)) return "nothing found";
  return isMark(region) ? "mark" : "span";
}

/** What the table can be sorted by. Review follows the same order. */
export const SORT_VALUES = {
  label: (region) => labelOf(region.label)?.name ?? "",
  start: (region) => region.start,
  end: (region) => region.end,
  length: lengthOf,
  confidence: (region) => region.confidence,
  status: statusText,
};

// Questions about regions. A region object is never changed: an edit makes a new one.
import { labelOf, state } from "./state.mjs";

// StoredRegion in workspace/regions.py. The server adds the two times after them.
const BLANK = { note: "", unsure: false, settled: false }; // an edit left by release 1 lacks these
const STORED = [
  ..."id label start end status confidence pinned drawn held expected".split(" "),
  ...Object.keys(BLANK),
];
const SENT = [...STORED, "startTime", "endTime"];

export const toRow = (region) =>
  region && STORED.map((name) => region[name] ?? BLANK[name] ?? null);

/** Gives back `known` if it is the same, so that the table sees that nothing has changed. */
export function fromRow(row, known) {
  if (known && SENT.every((name, place) => known[name] === row[place])) return known;
  return Object.fromEntries(SENT.map((name, place) => [name, row[place]]));
}

// crypto.randomUUID is missing on a plain-HTTP lab network.
export const newId = () =>
  [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");

export function newRegion(start, end, status) {
  const flags = { pinned: false, drawn: true, held: false, ...BLANK };
  const { label } = state;
  return { id: newId(), label, start, end, status, confidence: 1, ...flags, expected: null };
}

/** The region once the annotator has had a hand in it. */
export const decided = (region, change = {}) => ({
  ...region,
  ...change,
  status: isWeak(region) ? "weak" : "accepted",
  confidence: 1,
  held: false,
});

export const isKept = (region) => region.status === "proposed" || region.status === "accepted";
export const isProposed = (region) => region.status === "proposed";
export const isWeak = (region) => region.status === "weak";
export const isSpare = (region) => region.status === "spare";
export const isAccepted = (region) => region.status === "accepted";
export const isStretch = (region) => region.status === "reviewed";
export const isSecond = (region) => region.status === "second";
export const isMark = (region) => region.start === region.end;
export const lengthOf = (region) => region.end - region.start;
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export const ofLabel = (label, test) =>
  state.regions.filter((region) => region.label === label && test(region));

/** What the engine proposed is remembered as rejected. Anything else is simply removed. */
export const isRejectable = (region) => (isKept(region) || isSpare(region)) && !region.drawn;

export const dismissed = (region) =>
  isRejectable(region) ? { ...region, status: "rejected", pinned: false, held: false } : null;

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
  if (isWeak(region)) return { start, end };
  for (const other of ofLabel(region.label, (each) => each.status === "accepted")) {
    if (other.id === region.id || other.id === ignored?.id) continue;
    if (other.end <= region.start) start = other.end;
    else if (other.start >= region.end) end = Math.min(end, other.start);
  }
  return { start, end };
}

/** Whether the changes would put an accepted region on another of its label. */
export function clashes(changes) {
  const changed = new Set(changes.map(([before, after]) => (after ?? before).id));
  const others = state.regions.filter((r) => r.status === "accepted" && !changed.has(r.id));
  const byLabel = Map.groupBy(others, (other) => other.label);
  return changes.some(([, region]) => {
    if (region?.status !== "accepted") return false;
    const own = byLabel.get(region.label) ?? [];
    return own[firstWhere(own, (other) => other.end > region.start)]?.start < region.end;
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

/** The region of the same label that shares this edge, if there is one. */
export function touching(region, edge) {
  if (!isKept(region)) return undefined;
  const facing = edge === "start" ? "end" : "start";
  return ofLabel(region.label, isKept).find((other) => other[facing] === region[edge]);
}

/** Leaves out each region that would only repeat the pixel of one like it. */
export function thinned(regions, pixelOf) {
  let last = null;
  return regions.filter((region) => {
    const isAlike = last?.status === region.status && last.label === region.label;
    if (isAlike && region.start >= last.start && pixelOf(region.end) < pixelOf(last.start) + 1) {
      return false;
    }
    last = region;
    return true;
  });
}

/** The weak labels that hold no instance, by the rule of empty_weak_labels in labelling.py. */
export const emptyWeakLabels = perRegions(() => {
  const empty = state.labels.flatMap(({ id }) => {
    const instances = ofLabel(id, isKept);
    return ofLabel(id, isWeak).filter((weak) => !holdsAny(weak, instances));
  });
  return new Set(empty);
});

function holdsAny(weak, instances) {
  const end = Math.max(weak.end, weak.start + 1);
  for (let i = firstWhere(instances, (r) => r.end > weak.start); instances[i]?.start < end; i++) {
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
  if (!isWeak(region)) return region.pinned ? "pinned" : region.status;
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

// Which of the rows above the lanes holds each label's captions.
import { on } from "../model/events.mjs";
import { isPart, isPointLabel, isState } from "../model/kinds.mjs";
import { isKept } from "../model/regions.mjs";
import { state } from "../model/state.mjs";
import { CAP, setCaptionRows } from "./margin.mjs";

const MOST_SHARED_ROWS = 4;
let rows = new Map(); // by label
let main = 0;

const isPlain = (label) => !isState(label) && !isPointLabel(label) && !isPart(label);

/** By label, the others that its instances lie on. To graze one does not count. */
function rivalsOf(regions) {
  const rivals = new Map(regions.map((region) => [region.label, new Set()]));
  let open = [];
  for (const region of regions) {
    open = open.filter((other) => other.end > region.start);
    for (const other of open) {
      const shared = Math.min(other.end, region.end) - region.start;
      if (4 * shared < region.end - region.start) continue;
      rivals.get(region.label).add(other.label);
      rivals.get(other.label).add(region.label);
    }
    open.push(region);
  }
  return rivals;
}

/** Labels whose instances never meet share a row. */
function sharedRows(regions) {
  const [rivals, shared] = [rivalsOf(regions), [[]]];
  for (const label of state.labels.filter(({ id }) => rivals.has(id))) {
    let row = shared.find((own) => !own.some(({ id }) => rivals.get(label.id).has(id)));
    if (!row && shared.length < MOST_SHARED_ROWS) shared.push((row = []));
    (row ?? shared.at(-1)).push(label);
  }
  return shared;
}

function arrange() {
  const kept = state.regions.filter(isKept);
  const inUse = new Set([state.label, ...kept.map((region) => region.label)]);
  const labels = state.labels.filter(({ id }) => inUse.has(id));
  const states = labels.filter(({ id }) => isState(id));
  const shared = sharedRows(kept.filter((region) => isPlain(region.label)));
  const own = labels.filter(({ id }) => isPart(id) || isPointLabel(id)).map((label) => [label]);
  if (states.length && !labels.some(({ id }) => isPlain(id))) shared[0] = states;
  const above = states.length && shared[0] !== states ? [states] : [];
  const all = [...above, ...shared, ...own];
  main = above.length;
  rows = new Map(all.flatMap((row, place) => row.map(({ id }) => [id, place])));
  const nameOf = (row) => (row === states ? "States" : row.map(({ name }) => name).join(", "));
  setCaptionRows(all.map((row, place) => (place === main ? "" : nameOf(row))));
}

export const hasOwnRow = (label) => rows.has(label) && (isPart(label) || isPointLabel(label));

/** The pixels above a label's row. */
export const rowTop = (label) => CAP * (rows.get(label) ?? main);

on("recording regions settings", arrange);

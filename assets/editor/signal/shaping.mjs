// Edits to the bounds of one region, by key, button or typing.
import { toast } from "../page/dialogs.mjs";
import { isBout } from "../model/bouts.mjs";
import { epochOf, isPointLabel } from "../model/kinds.mjs";
import { placePoint, snapPoint } from "./points.mjs";
import { channelAtPointer } from "./lanes.mjs";
import { NO_ROOM, commit } from "../model/outbox.mjs";
import { showEdge } from "../media/playhead.mjs";
import {
  decided,
  isKept,
  isMark,
  lengthOf,
  limitEdge,
  limitMove,
  newId,
  newRegion,
  ofLabel,
  remarksOf,
  roomFor,
} from "../model/regions.mjs";
import { getJson } from "../server/server.mjs";
import { route, select, state } from "../model/state.mjs";
import { pointedSample, span, view } from "./viewport.mjs";

// As shares of the region's length.
const FINE_STEP = 0.01;
const SNAP_REACH = 0.15;
const COARSER = 10; // times the step, with Shift

function reshape(name, region, bounds) {
  const after = decided(region, bounds);
  if (after.start !== region.start || after.end !== region.end) commit(name, [[region, after]]);
}

export function nudge(region, edge, direction, coarse) {
  const size = lengthOf(region) || span() / 10;
  const epoch = epochOf(region.label);
  const isExact = epoch > 1 || (isMark(region) && isKept(region));
  const fine = isExact ? epoch : size * FINE_STEP;
  const samples = direction * Math.max(1, Math.round(coarse ? COARSER * fine : fine));
  const name = isKept(region) ? "move a point" : "move a mark";
  if (isMark(region)) reshape(name, region, limitMove(region, samples));
  else
    reshape("nudge an edge", region, { [edge]: limitEdge(region, edge, region[edge] + samples) });
  showEdge(state.byId.get(region.id) ?? region, edge);
}

/** A typed bound is taken exactly or refused, never adjusted. */
export function setEdge(region, edge, sample) {
  const bounds = isMark(region) ? { start: sample, end: sample } : { [edge]: sample };
  const [least, most] = isMark(region)
    ? [0, state.signal.samples - 1]
    : [-Infinity, Infinity].map((far) => limitEdge(region, edge, far));
  if (Number.isInteger(sample) && least <= sample && sample <= most) {
    return reshape("type a bound", region, bounds);
  }
  toast(`The ${edge} must be a whole sample from ${least} to ${most}.`, { problem: true });
}

export async function snap(region) {
  if (isMark(region)) return snapPoint(region);
  const reach = Math.max(1, Math.round(SNAP_REACH * lengthOf(region)));
  const query = { channel: channelAtPointer(), reach };
  const [start, end] = await Promise.all(
    ["start", "end"].map(async (edge) => {
      const { sample } = await getJson(route("extremum"), { ...query, sample: region[edge] });
      return limitEdge(region, edge, sample);
    }),
  );
  if (start < end) reshape("snap the edges", region, { start, end });
}

export function split(region) {
  const pointed = Math.round(pointedSample());
  const isInside = region.start < pointed && pointed < region.end;
  const epoch = epochOf(region.label);
  const wanted = isInside ? pointed : (region.start + region.end) >> 1;
  const cut = Math.round(Math.round(wanted / epoch) * epoch);
  if (cut <= region.start || cut >= region.end) return;
  const second = decided(region, { id: newId(), start: cut, pinned: false, note: "" });
  commit("split", [
    [region, decided(region, { end: cut })],
    [null, second],
  ]);
}

export function merge(region) {
  const others = isBout(region) ? state.regions.filter(isBout) : ofLabel(region.label, isKept);
  const next = others.find((other) => other.start >= region.end);
  if (!next) return toast("There is no later region of this label to merge with.");
  commit("merge", [
    [region, decided(region, { end: next.end, ...remarksOf([region, next]) })],
    [next, null],
  ]);
}

/** Adds a region as long as the label's others, for nudging into place. */
export function addRegion() {
  const lengths = ofLabel(state.label, isKept).map(lengthOf);
  const typical = lengths.sort((a, b) => a - b)[lengths.length >> 1] ?? span() / 10;
  const middle = Math.floor(pointedSample() ?? view.start + span() / 2);
  if (isPointLabel(state.label)) return placePoint(middle);
  const region = newRegion(middle, middle);
  const [room, half] = [roomFor(region), Math.ceil(typical / 2)];
  const bounds = {
    start: Math.max(room.start, middle - half),
    end: Math.min(room.end, middle + half),
  };
  if (bounds.start >= bounds.end) return toast(NO_ROOM, { problem: true });
  commit("add a region", [[null, { ...region, ...bounds }]]);
  select(state.byId.get(region.id));
}

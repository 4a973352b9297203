// Setting a start or an end at the playhead.
import { toast } from "../page/dialogs.mjs";
import { emit } from "../model/events.mjs";
import { isPointLabel } from "../model/kinds.mjs";
import { placePoint } from "../signal/points.mjs";
import { commit } from "../model/outbox.mjs";
import { stayFor } from "./playback.mjs";
import { playhead, playheadSample } from "./playhead.mjs";
import { decided, isKept, limitEdge, newRegion, roomFor } from "../model/regions.mjs";
import { offerAnotherLook } from "../review/review.mjs";
import { select, selected, state } from "../model/state.mjs";

const instance = () => (selected() && isKept(selected()) ? selected() : null);

function moveEdge(region, edge) {
  const sample = limitEdge(region, edge, playheadSample());
  if (sample === region[edge]) return;
  commit("move an edge", [[region, decided(region, { [edge]: sample })]]);
}

export function begin(sample) {
  playhead.begun = sample;
  emit("playhead");
}

/** Of the selected region, or of a new one if the playhead is past it. */
export function startHere() {
  if (isPointLabel(state.label)) return placePoint(playheadSample());
  const region = instance();
  if (region && playheadSample() < region.end) return moveEdge(region, "start");
  select(null);
  begin(playheadSample());
}

export function endHere() {
  if (isPointLabel(state.label)) return placePoint(playheadSample());
  const [start, end] = [playhead.begun ?? instance()?.start, playheadSample()];
  if (!(start < end)) return toast("Set a start before the playhead first, with J.");
  if (playhead.begun === null) return moveEdge(instance(), "end");
  const region = newRegion(start, start);
  region.end = Math.min(end, roomFor(region).end);
  begin(null);
  commit("draw a region", [[null, region]]);
  stayFor(region);
  select(state.byId.get(region.id));
  offerAnotherLook(region);
}

// What the editor knows about the open recording.
import { emit } from "./events.mjs";

const closed = () => ({
  recording: null,
  signal: null, // describe_signal in workspace/snapshot.py; null until all is loaded
  revision: null,
  name: "",
  labels: [],
  settings: null,
  video: null, // Video in storage/videos.py
  steps: {},
  saved: new Map(), // the regions as the server has them
  byId: new Map(), // the same, with this page's unsaved edits on top
  regions: [], // those again, in time order
  draft: new Map(), // regions as they are being dragged
  selectedId: null,
  stop: null, // what is selected, if it is no stored region: an unseen gap, or a doubt
  inHand: null, // the selected proposal as it was before an update, until it is left
  trail: null, // the sample from which the annotator has stepped to the selection
  listing: "instances", // see listing.mjs
  outcome: null, // of the last job: Outcome in workspace/jobs/outcomes.py
  lastSelected: null, // where review goes on from when the selected region is gone
  progress: null, // of the search, while it runs
  failure: null,
});

export const state = {
  ...closed(),
  label: null,
  order: { key: "start", descending: false },
  pointer: null, // { pixel, height }: the height runs from 0 to 1 over the lanes
  warming: false, // the engine may still be compiling
  problem: null, // why the page cannot follow the server
};

export function reset(recording) {
  Object.assign(state, closed(), { recording });
}

/** A path of the open recording's routes. */
export const route = (name) => `recordings/${state.recording}/${name}`;

export const selected = () => state.byId.get(state.selectedId) ?? null;

export const current = () => selected() ?? state.stop;

export function select(region) {
  if (state.inHand && state.inHand.id !== region?.id) {
    state.inHand = null;
    showEdits();
  }
  state.selectedId = region?.id ?? null;
  state.stop = region && !state.byId.has(region.id) ? region : null;
  state.lastSelected = region ?? null;
  if (region) chooseLabel(region.label);
  emit("selection");
}

export const labelOf = (id) => state.labels.find((label) => label.id === id);

export function chooseLabel(id) {
  if (id === state.label || !labelOf(id)) return;
  state.label = id;
  emit("settings");
}

/** The server takes a verdict on it, whatever the engine has made of it meanwhile. */
function holdStill(byId, held) {
  for (const other of byId.values()) {
    const meets = other.label === held.label && other.start < held.end && held.start < other.end;
    if (meets && other.status === "proposed") byId.delete(other.id);
  }
  byId.set(held.id, held);
}

let unsaved = [];

/** Lays the edits that are not yet saved over the saved regions. */
export function showEdits(edits = unsaved) {
  unsaved = edits;
  const byId = new Map(state.saved);
  for (const [before, after] of edits.flatMap((edit) => edit.changes)) {
    if (after) byId.set(after.id, after);
    else byId.delete(before.id);
    if (before?.id === state.inHand?.id) state.inHand = null;
  }
  if (state.inHand) holdStill(byId, state.inHand);
  state.byId = byId;
  state.regions = [...byId.values()]
    .filter((region) => labelOf(region.label))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  emit("regions");
}

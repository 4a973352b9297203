// What the editor knows about the open recording. Anything may read it, and `update` alone writes.
import { emit } from "./events.mjs";

const closed = () => ({
  recording: null,
  signal: null, // describe_signal in workspace/views/snapshot.py; null until all is loaded
  revision: null,
  name: "",
  labels: [],
  steps: {}, // the names of this window's next undo and redo
  saved: { regions: new Map(), settings: null, video: null }, // as the server has them
  // The same with this window's waiting edits on top; see showEdits in outbox.mjs.
  byId: new Map(),
  regions: [], // in time order
  settings: null,
  video: null, // Video in storage/videos.py
  draft: new Map(), // regions as they are being dragged
  selectedId: null,
  stop: null, // what is selected, if it is no stored region: an unseen gap, or a doubt
  inHand: null, // the selected proposal as it was before an update, until it is left
  trail: null, // the sample from which the annotator has stepped to the selection
  listing: "instances", // see queue.mjs
  cursor: null, // the item that review goes on from, as it was when it was reached
  pairs: [], // of a disagreement: the ids of my region and theirs, either of which may be null
  sampled: null, // the stretches that review keeps to, while a sample is being checked
  isExcluding: false, // the next drag excludes time
  gallery: null, // see collection.mjs, while it is open
  outcome: null, // of the last job: Outcome in workspace/jobs/outcomes.py
  progress: null, // of the search, while it runs
  failure: null,
});

const values = {
  ...closed(),
  window: "page", // whose undo history this page's edits join
  author: "",
  isShared: false, // the server has a token, so people give their names
  studyPage: null, // the id of the study whose page shows
  study: null, // that one, or the open recording's: Study in storage/studies.py
  label: null,
  order: { key: "start", descending: false, chosen: false },
  pointer: null, // { pixel, height }: the height runs from 0 to 1 over the lanes
  warming: false, // the engine may still be compiling
  problem: null, // why the page cannot follow the server
  waiting: [], // the edits that the server has yet to answer
  unsent: null, // why it has not
  refusals: [], // the edits that it did not take, in words, until they are dismissed
};

export const state = Object.freeze(
  Object.defineProperties(
    {},
    Object.fromEntries(Object.keys(values).map((key) => [key, { get: () => values[key] }])),
  ),
);

/** Changes the state, and then tells of that with the `events`. */
export function update(changes, ...events) {
  const unknown = Object.keys(changes).find((key) => !(key in values));
  if (unknown) throw new TypeError(`The state has no "${unknown}".`);
  Object.assign(values, changes);
  for (const name of events) emit(name);
}

export const reset = (recording) => update({ ...closed(), recording }, "recording");

/** A path of the open recording's routes. */
export const route = (name) => `recordings/${state.recording}/${name}`;

export const studyRoute = (name) => `studies/${state.study?.id ?? state.studyPage}/${name}`;

export const selected = () => state.byId.get(state.selectedId) ?? null;

export const current = () => selected() ?? state.stop;

/** With null, nothing is selected and the cursor stays. `trail` is where the way to it began. */
export function select(item, trail = null) {
  if (state.inHand && state.inHand.id !== item?.id) update({ inHand: null }, "released");
  const stop = item && !state.byId.has(item.id) ? item : null;
  update({ selectedId: item?.id ?? null, stop, cursor: item ?? state.cursor, trail });
  if (item) chooseLabel(item.label);
  emit("selection");
}

export const labelOf = (id) => state.labels.find((label) => label.id === id);

export function chooseLabel(label) {
  if (label !== state.label && labelOf(label)) update({ label }, "settings");
}

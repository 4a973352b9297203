// Where the annotator was in each recording, kept in this browser across a reload.
import { on, onPause } from "../model/events.mjs";
import { chooseLabel, select, state } from "../model/state.mjs";
import { setView, span, view } from "../signal/viewport.mjs";

const PREFIX = "place-1:"; // the number is the version of what is stored

let restored = null; // the signal whose place has been restored

function keep() {
  if (!state.signal || restored !== state.signal) return;
  const { selectedId, label, signal } = state;
  const place = { samples: signal.samples, start: view.start, size: span(), selectedId, label };
  try {
    localStorage.setItem(PREFIX + state.recording, JSON.stringify(place));
  } catch {
    // Unsaved edits have filled the storage, and they matter more.
  }
}

function restore() {
  if (!state.signal || restored === state.signal) return;
  restored = state.signal;
  const place = JSON.parse(localStorage.getItem(PREFIX + state.recording));
  if (place?.samples !== state.signal.samples) return;
  setView(place.start, place.size);
  select(state.byId.get(place.selectedId));
  chooseLabel(place.label);
}

on("loaded", restore);
onPause("view selection settings", 200, keep);
addEventListener("pagehide", keep);

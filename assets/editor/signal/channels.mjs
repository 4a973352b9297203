// The channels as they are to be drawn: as saved, as just changed, or as their window's draft.
import { closeDialogs, toast } from "../page/dialogs.mjs";
import { emit, on, onPause, oneAtATime } from "../model/events.mjs";
import { element } from "../page/page.mjs";
import { ignoreServerError, post } from "../server/server.mjs";
import { route, state } from "../model/state.mjs";
import { sync } from "../server/sync.mjs";

const SAVE_AFTER_MILLISECONDS = 200; // so that a turn of the wheel is one change
const dialog = element("channel-dialog");

let preview = null; // { steps, channels }
let unsaved = {}; // LaneChanges in layouts/routes/lanes.py

export const isPreviewed = () => preview !== null;

/** Steps in extract_engine/core/steps.py, or null if there are none. */
export function steps() {
  const own = (preview ?? state.settings).steps;
  return own.filters.length || own.derived.length ? own : null;
}

/** The same for as long as a channel's index stands for the same values. */
export const stepsKey = () => JSON.stringify(steps());

/** By index: the file's own, and then the derived ones. */
export const channelNames = () => [
  ...state.signal.channels,
  ...(steps()?.derived ?? []).map((own) => own.name),
];

/** Each is a ChannelSettings of storage/settings.py, in the order drawn. */
export function arrangement() {
  const { channels } = preview ?? state.settings;
  const place = (own) => unsaved.order.indexOf(own.index);
  return unsaved.order ? channels.toSorted((a, b) => place(a) - place(b)) : channels;
}

/** By name, the range of values in each lane that was zoomed by hand. */
export const handScales = () => ({ ...state.settings.scales, ...unsaved.scales });

const save = oneAtATime(async () => {
  const sent = unsaved;
  if (!Object.keys(sent).length) return;
  try {
    await post(route("lanes"), sent);
    await sync();
  } catch (error) {
    ignoreServerError(error);
    toast(`The lanes were not saved. ${error.message}`, { problem: true });
  }
  if (sent === unsaved) unsaved = {};
  emit("channels");
});

/** A scale of null fits the lane to what is in view again. */
export function changeLanes({ order = unsaved.order, scales }) {
  unsaved = { order, scales: { ...unsaved.scales, ...scales } };
  emit("channels");
  emit("rearranged");
}

onPause("rearranged", SAVE_AFTER_MILLISECONDS, save);

/** The draft and the table's rows arrive one after the other, and only a matching pair counts. */
export function previewChannels(draft, rows) {
  if (!dialog.open || draft?.recording !== state.recording || !rows) return;
  if (rows.length !== state.signal.channels.length + draft.steps.derived.length) return;
  const before = preview?.ticked ?? [];
  preview = { steps: draft.steps, channels: rows, ticked: draft.ticked };
  emit("channels");
  const added = draft.ticked.find((name) => !before.includes(name));
  if (added) emit("reveal", channelNames().indexOf(added));
}

// After Apply the saved settings must have come, or the lanes would flash the old ones.
dialog.addEventListener("close", async () => {
  await sync();
  if (!dialog.open) preview = null;
  emit("channels");
});
dialog.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target.matches(".dash-input-element")) element("apply-channels").click();
});
document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && dialog.open) closeDialogs();
});
on("recording", () => {
  [preview, unsaved] = [null, {}];
  dialog.close();
});

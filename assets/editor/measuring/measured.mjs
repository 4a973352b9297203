// What the open recording's instances measure, kept up to date while that is wanted.
import { emit, on, onPause, oneAtATime } from "../model/events.mjs";
import { route, state } from "../model/state.mjs";
import { getJson, ignoreServerError } from "../server/server.mjs";

const KEY = "measuring-1"; // the number is the version of what is stored
const NOTHING = { places: new Map(), quantities: [] };

let wanted = { isOn: false, channels: [], ...JSON.parse(localStorage.getItem(KEY)) };
let measured = NOTHING;
let asked = "";

export const isMeasuring = () => wanted.isOn;

/** By name, and for every recording that has them. */
export const chosenChannels = () => wanted.channels;

export function chooseMeasuring(changes) {
  wanted = { ...wanted, ...changes };
  localStorage.setItem(KEY, JSON.stringify(wanted));
  emit("measured");
  refresh();
}

/** Each is a Quantity of extract_engine/measuring/instances.py. */
export const quantities = () => (wanted.isOn ? measured.quantities : []);

/** Null where the region has no such measurement. */
export const valueOf = (key, region) =>
  measured.quantities.find((own) => own.key === key)?.values[measured.places.get(region.id)] ??
  null;

function numberText(value, digits) {
  return `${Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits))}`;
}

export const valueText = (value, unit = "") =>
  value === null ? "" : `${numberText(value, 4)} ${unit}`.trim();

export const spreadText = ({ mean, sd }, unit) =>
  sd === null ? valueText(mean, unit) : `${valueText(mean)} ± ${numberText(sd, 2)} ${unit}`.trim();

const askInTurn = oneAtATime(async () => {
  if (!wanted.isOn || !state.signal || state.waiting.length) return;
  const { recording, revision, settings } = state;
  const question = JSON.stringify([recording, revision, settings.steps, wanted.channels]);
  if (question === asked) return;
  const reply = await getJson(route("measurements"), { channel: wanted.channels });
  if (recording !== state.recording) return;
  asked = question;
  measured = { ...reply, places: new Map(reply.ids.map((id, place) => [id, place])) };
  emit("measured");
});

const refresh = () => askInTurn().catch(ignoreServerError);

on("recording", () => ([measured, asked] = [NOTHING, ""]));
onPause("recording regions saving settings reconnected", 100, refresh);

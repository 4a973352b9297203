// Placing a point, and snapping it to the signal.
import { on } from "../model/events.mjs";
import { isPointLabel } from "../model/kinds.mjs";
import { commit } from "../model/outbox.mjs";
import { partsOf, wholeOf } from "../model/parts.mjs";
import { clamp, decided, isKept, newRegion, ofLabel } from "../model/regions.mjs";
import { route, select, state } from "../model/state.mjs";
import { element } from "../page/page.mjs";
import { getJson, ignoreServerError } from "../server/server.mjs";
import { channelAtPointer } from "./lanes.mjs";
import { span, view } from "./viewport.mjs";

const REACH_PIXELS = 12;
const LEAST_REACH = 2; // samples
const chooser = element("snap-to");
const settingOf = (label) => `snap-to:${label}`;
const targetOf = (label) => localStorage.getItem(settingOf(label)) ?? "";

/** With no `target` it is the clearest peak or trough. */
async function snapped(sample, target) {
  const reach = Math.max(LEAST_REACH, Math.round((REACH_PIXELS * span()) / view.width));
  const query = {
    sample,
    reach: Math.min(reach, state.signal.samples),
    channel: channelAtPointer(),
  };
  const reply = await (target
    ? getJson(route("snap"), { ...query, target })
    : getJson(route("extremum"), query));
  return reply.sample;
}

/** Where the annotator meant, if the label's points snap. Nothing is lost if the server is away. */
async function meant(sample, label) {
  const own = clamp(sample, 0, state.signal.samples - 1);
  if (!targetOf(label)) return own;
  return snapped(own, targetOf(label)).catch((error) => ignoreServerError(error) ?? own);
}

function put(before, point, sample) {
  const after = decided(point, { start: sample, end: sample });
  if (before?.start !== sample || before.verdict !== after.verdict) {
    commit(before ? "move a point" : "place a point", [[before, after]]);
  }
  select(state.byId.get(after.id), state.trail);
}

/** An instance has one of each part, so that is moved here, unless this is to be `another`. */
export async function placePoint(near, { another = false } = {}) {
  const { label, signal } = state;
  const sample = await meant(near, label);
  if (signal !== state.signal) return;
  const point = newRegion(sample, sample, "instance", label);
  const whole = !another && wholeOf(point);
  const isOwn = (part) => isKept(part) && part.label === label;
  const siblings = whole ? partsOf(whole).filter(isOwn) : [];
  const [there] =
    siblings.length === 1 ? siblings : ofLabel(label, (r) => isKept(r) && r.start === sample);
  put(there ?? null, there ?? point, sample);
}

export async function movePoint(point, near) {
  const { signal } = state;
  const sample = await meant(near, point.label);
  if (signal === state.signal) put(point, point, sample);
}

export async function snapPoint(point) {
  const { signal } = state;
  const sample = await snapped(point.start, targetOf(point.label));
  if (signal === state.signal) put(point, point, sample);
}

chooser.addEventListener("change", () =>
  localStorage.setItem(settingOf(state.label), chooser.value),
);
on("recording settings", () => {
  chooser.hidden = !isPointLabel(state.label);
  chooser.value = targetOf(state.label);
});

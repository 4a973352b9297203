// Keeps the page in step with the server, and Dash's panels in step with the page.
import { emit, on, onPause, oneAtATime } from "../model/events.mjs";
import { takeSaved } from "../model/outbox.mjs";
import { fromServer, isAccepted, ofLabel } from "../model/regions.mjs";
import { reset, route, state, update } from "../model/state.mjs";
import { publish } from "../page/page.mjs";
import { getNews, ignoreServerError } from "./server.mjs";

const BUSY_POLL_MILLISECONDS = 120;
const IDLE_POLL_MILLISECONDS = 1500;
const LIST_DELAY_MILLISECONDS = 250;
let timer, library;
let outages = 0; // Dash's lists are asked for again after each

/** Shows a recording, a study's page, or with neither, something else. */
export function openRecording(id, studyPage = null) {
  if (studyPage !== state.studyPage) update({ studyPage });
  if (id !== state.recording) reset(id);
  publish("study", studyPage);
  emit("screen");
  return sync();
}

export const sync = oneAtATime(async () => {
  const { recording, revision, window, author, outcome, studyPage: study } = state;
  try {
    const query = { recording, revision, window, author, study, outcome: outcome?.id };
    const reply = await getNews("status", query);
    if (recording === state.recording && study === state.studyPage) await takeStatus(reply);
    if (state.problem) {
      outages += 1;
      update({ problem: null }, "reconnected");
    }
  } catch (error) {
    ignoreServerError(error);
    update({ problem: error.message });
  }
  emit("status");
  pollAfter(state.progress === null ? IDLE_POLL_MILLISECONDS : BUSY_POLL_MILLISECONDS);
});

function pollAfter(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(sync, milliseconds);
}

/** Takes the server's answer to an edit, which another window may have left behind. */
export async function applyReply(reply, edit) {
  const isOwn = edit.window === state.window;
  if (reply.searching) update({ progress: 0 });
  if (reply.since !== state.revision || reply.hasSettings || !isOwn) return sync();
  const regions = new Map(state.saved.regions);
  for (const id of reply.removed) regions.delete(id);
  for (const region of reply.regions) regions.set(region.id, fromServer(region));
  update({ revision: reply.revision, steps: reply.steps });
  takeSaved({ regions }, { isShown: edit.action === "change" });
  emit("status");
  pollAfter(BUSY_POLL_MILLISECONDS);
}

async function takeStatus(reply) {
  const { recording } = state;
  if (reply.revision < state.revision) return; // an edit was answered while this was on its way
  const wasOpen = Boolean(state.signal);
  if (reply.gone) publish("visit", Date.now()); // deleted, perhaps in another window
  if (reply.state && reply.state.revision > (state.revision ?? -1)) {
    const isNew = reply.state.signal !== state.signal?.id;
    const signal = isNew ? await getNews(route("signal")) : state.signal;
    if (recording !== state.recording) return;
    takeState(reply.state, signal);
  }
  const { progress = null, failure = null, study = null, warming, isShared } = reply;
  const isNews = JSON.stringify(study) !== JSON.stringify(state.study);
  update({ progress, failure, study, warming, isShared }, ...(isNews ? ["study"] : []));
  if (reply.outcome && state.signal) {
    update({ outcome: reply.outcome }, ...(wasOpen ? ["outcome"] : []));
  }
  if (library !== reply.library) emit("library");
  library = reply.library;
}

/** The chosen label stays, unless it is gone or a recording that has others is just opening. */
function labelAmong(labels, regions) {
  const inUse = new Set([...regions.values()].map((region) => region.label));
  const stays = state.signal || !inUse.size || inUse.has(state.label);
  const kept = labels.find((label) => stays && label.id === state.label);
  return (kept ?? labels.find((label) => inUse.has(label.id)) ?? labels[0]).id;
}

function takeState({ regions: named, revision, name, labels, settings, video, steps }, signal) {
  const known = state.saved.regions;
  const regions = new Map(named.map((own) => [own.id, fromServer(own, known.get(own.id))]));
  const isNew = signal !== state.signal;
  update({ revision, name, labels, steps, label: labelAmong(labels, regions) });
  if (isNew) update({ signal, settings, video, inHand: null }, "recording");
  takeSaved({ regions, settings, video }, { holds: !isNew });
  if (isNew) emit("settings");
  emit("loaded");
}

function publishSettings() {
  const { recording, label, signal, settings } = state;
  const { length = null, count = null, readings = [] } = settings.labels[label] ?? {};
  const { rate, samples } = signal;
  publish("timed", signal.timeline !== null);
  publish("label", label);
  publish("search", { recording, label, rate, samples, length, count });
  publish("outcome", { readings, rate });
}

/** Each callback costs the page a few frames, so none is run for what is out of sight. */
function publishLibrary() {
  if (state.problem) return;
  publish("library", `${library} ${outages}`);
  if (!state.recording && !state.studyPage) publish("library-on-welcome", library);
  if (!state.signal || state.waiting.length) return;
  const { recording, label, study, settings } = state;
  const hasExample = ofLabel(label, isAccepted).length > 0;
  publish("spreading", { recording, label, hasExample, study, learning: settings.learning });
}

on("settings", publishSettings);
// Dash takes a while to redraw the lists, so they wait for a pause in the editing.
onPause("library saving recording settings study reconnected", LIST_DELAY_MILLISECONDS, publishLibrary);

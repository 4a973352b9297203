// The video panel's forms: matching moments, the offset, the rate, and the file.
import { toast } from "../page/dialogs.mjs";
import { on } from "../model/events.mjs";
import { choose } from "../model/outbox.mjs";
import { offerUndo } from "../server/saving.mjs";
import { element, goTo, numberField, write } from "../page/page.mjs";
import { stop } from "./playback.mjs";
import { playhead } from "./playhead.mjs";
import { ignoreServerError, post } from "../server/server.mjs";
import { route, state } from "../model/state.mjs";
import { sync } from "../server/sync.mjs";
import { alignment, panel, showPanel, video } from "./video.mjs";

const offset = numberField("video-offset", "Seconds by which the video starts after the recording");
const rate = numberField("video-rate", "Samples a second");

function setAligning(isAligning) {
  stop();
  video.pause();
  panel.isAligning = isAligning;
  showPanel();
}

/** One match is the whole alignment. With `mendsDrift`, it is a second one beside the first. */
function match(mendsDrift) {
  const choice = { moment: [playhead.seconds, video.currentTime], mends_drift: mendsDrift };
  const replaces = !mendsDrift && state.video.moments.length > 0;
  const edit = choose("align the video", { what: "video match", ...choice });
  const text = mendsDrift ? "Aligned at two moments." : "Aligned at this moment";
  offerUndo(edit, text + (mendsDrift ? "" : replaces ? ", in place of before." : "."), "aligning");
  setAligning(false);
}

function summary() {
  const [count, drift] = [state.video.moments.length, 60 * (alignment().stretch - 1)];
  if (count < 2) return count ? "If it drifts, match a moment far from the first." : "Not aligned yet.";
  const verb = drift < 0 ? "loses" : "gains";
  return `Aligned at two moments. The video ${verb} ${Math.abs(drift).toFixed(3)} s a minute.`;
}

function typeOffset() {
  if (offset.value === "") return;
  choose("align the video", { what: "video offset", seconds: offset.valueAsNumber });
  setAligning(false);
}

async function setRate() {
  if (!(rate.valueAsNumber > 0)) return toast("Type the samples a second.", { problem: true });
  try {
    const reply = await post(route("video/rate"), { rate: rate.valueAsNumber });
    await sync();
    goTo(reply.recording);
  } catch (error) {
    ignoreServerError(error);
    toast(error.message, { problem: true });
  }
}

function remove() {
  const text = `${state.video.name} and its alignment are removed. Your labels stay.`;
  offerUndo(choose("remove the video", { what: "remove video" }), text);
}

element("video-offset-row").append("Or type its offset", offset, "s, then Enter");
element("video-set-rate").before(rate, "Hz");
const CLICKS = {
  align: () => setAligning(!panel.isAligning),
  cancel: () => setAligning(false),
  match: () => match(false),
  drift: () => match(true),
  remove,
  "set-rate": setRate,
};
for (const [name, act] of Object.entries(CLICKS)) {
  element(`video-${name}`).addEventListener("click", act);
}
offset.addEventListener("keydown", ({ key }) => key === "Enter" && typeOffset());
rate.addEventListener("keydown", ({ key }) => key === "Enter" && setRate());
on("video", () => {
  if (!state.video) return;
  if (document.activeElement !== offset) offset.value = Number(alignment().offset.toFixed(3));
  element("video-drift").hidden = !state.video.moments.length;
  write(element("video-alignment"), summary());
});

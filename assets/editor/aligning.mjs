// The video panel's forms: matching moments, the offset, the rate, and the file.
import { toast } from "./dialogs.mjs";
import { on } from "./events.mjs";
import { element, goTo, numberField, write } from "./page.mjs";
import { stop } from "./playback.mjs";
import { playhead } from "./playhead.mjs";
import { ignoreServerError, post } from "./server.mjs";
import { route, state } from "./state.mjs";
import { sync } from "./sync.mjs";
import { alignment, panel, showPanel, video } from "./video.mjs";

const offset = numberField("video-offset", "Seconds by which the video starts after the recording");
const rate = numberField("video-rate", "Samples a second");

/** Returns the server's reply, or nothing if it refused. */
async function change(name, content) {
  try {
    const reply = await post(route(`video/${name}`), content);
    await sync();
    return reply;
  } catch (error) {
    ignoreServerError(error);
    toast(error.message, { problem: true });
  }
}

function setAligning(isAligning) {
  stop();
  video.pause();
  panel.isAligning = isAligning;
  showPanel();
}

async function match() {
  if (!(await change("match", { recording: playhead.seconds, video: video.currentTime }))) return;
  setAligning(false);
  const isFirst = state.video.moments.length === 1;
  toast(isFirst ? "Aligned. Match a second moment, far from this one, to mend drift." : summary());
}

function summary() {
  const [count, drift] = [state.video.moments.length, 60 * (alignment().stretch - 1)];
  if (count < 2) return count ? "A second moment mends drift." : "Not aligned yet.";
  const verb = drift < 0 ? "loses" : "gains";
  return `Aligned at two moments. The video ${verb} ${Math.abs(drift).toFixed(3)} s a minute.`;
}

async function typeOffset() {
  if (offset.value === "") return;
  if (await change("offset", { seconds: offset.valueAsNumber })) setAligning(false);
}

async function setRate() {
  if (!(rate.valueAsNumber > 0)) return toast("Type the samples a second.", { problem: true });
  const reply = await change("rate", { rate: rate.valueAsNumber });
  if (reply) goTo(reply.recording);
}

function remove() {
  const question = `Remove ${state.video.name} and its alignment? Your labels stay.`;
  if (confirm(question)) change("remove");
}

element("video-offset-row").append("Or type its offset", offset, "s, then Enter");
element("video-set-rate").before(rate, "Hz");
const CLICKS = {
  align: () => setAligning(!panel.isAligning),
  cancel: () => setAligning(false),
  match,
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
  write(element("video-alignment"), summary());
});

// The video's panel, and the browser's player kept at the playhead.
import { toast } from "../page/dialogs.mjs";
import { emit, on } from "../model/events.mjs";
import { element, write } from "../page/page.mjs";
import { play, playback, players, speed, stop } from "./playback.mjs";
import { hasPlayhead, keepInView, playhead, seek } from "./playhead.mjs";
import { clamp } from "../model/regions.mjs";
import { address, ignoreServerError, request } from "../server/server.mjs";
import { route, state } from "../model/state.mjs";

const ROUNDING = 0.001; // seconds: WebM rounds the times of frames to this
const MOST_LAG = 0.2; // seconds behind or ahead of a sound
const RATES = [1 / 16, 16]; // that browsers play at
const SOUND_STEP = 0.01; // seconds, in place of a frame where there is no video
export const video = element("video");

/** While `isAligning`, the video and the playhead move apart. */
export const panel = { isOpen: false, isAligning: false, file: null, problem: "" };
// These tell this script's doing from that of the player's own controls.
let [asked, isHalting] = [NaN, false];

/** The recording's time at which the video starts, and the video's seconds in one of its own. */
export function alignment() {
  const [first = [0, 0], second] = state.video.moments;
  const stretch = second ? (second[1] - first[1]) / (second[0] - first[0]) : 1;
  return { offset: first[0] - first[1] / stretch, stretch };
}

const inVideo = (seconds) => (seconds - alignment().offset) * alignment().stretch;
const inRecording = (seconds) => seconds / alignment().stretch + alignment().offset;
const isReady = () => Boolean(state.video) && video.readyState > 0 && !panel.problem;
const isLinked = () => isReady() && hasPlayhead() && !panel.isAligning;

function goTo(time) {
  const wanted = clamp(time + ROUNDING, 0, video.duration);
  if (Math.abs(video.currentTime - wanted) > ROUNDING / 10) video.currentTime = asked = wanted;
}

function halt() {
  isHalting ||= !video.paused;
  video.pause();
}

function start() {
  video.playbackRate = clamp(speed() * alignment().stretch, ...RATES);
  video.play().catch(() => {}); // a pause came first, or the error event tells
}

/** A seek that is under way is left to finish, so that frames show during a drag. */
function follow() {
  const time = isLinked() ? inVideo(playhead.seconds) : NaN;
  const where = time < -ROUNDING ? "starts later" : time > video.duration ? "has ended" : "";
  write(element("video-outside"), where && `At the playhead, the video ${where}.`);
  if (!isLinked() || video.seeking) return;
  if (!playback.player) return goTo(time);
  if (!state.signal.audio) return;
  if (Math.abs(video.currentTime - time) > MOST_LAG) goTo(time);
  if (where) halt();
  else if (video.paused && !video.ended) start();
}

players.video = (stretch) => {
  if (panel.isAligning) return video.paused ? start() : halt();
  if (!isLinked()) return null;
  const [first, last] = [inVideo(stretch.start), Math.min(inVideo(stretch.end), video.duration)];
  if (last <= 0 || first >= last) return toast("The video does not cover this stretch.");
  if (!panel.isOpen) toggleVideo();
  goTo(inVideo(stretch.from) < last ? inVideo(stretch.from) : first);
  start();
  return {
    stop: halt,
    end: inRecording(last),
    now() {
      if (video.currentTime >= last || video.ended) {
        if (!stretch.loops) return null;
        goTo(first);
        start();
      }
      return inRecording(video.currentTime);
    },
  };
};

export function stepFrame(direction) {
  stop();
  if (!isReady()) seek(Math.max(0, playhead.seconds + direction * SOUND_STEP));
  else {
    const [rate, isApart] = [state.video.frame_rate, !isLinked()];
    const now = isApart ? video.currentTime : inVideo(playhead.seconds);
    const time = (Math.floor((now + ROUNDING) * rate) + direction) / rate;
    if (isApart) return goTo(time);
    seek(inRecording(time));
  }
  keepInView();
}

/** The browser lays its controls over a paused picture, so they show only when they are wanted. */
function showControls() {
  video.controls = panel.isAligning || video.matches(":hover, :focus-visible");
}

export function showPanel() {
  const has = Boolean(state.video);
  const shown = {
    video: has && !panel.problem,
    "video-invitation": !has,
    "video-problem": panel.problem,
    "video-asking": has && !state.signal.timeline,
    "video-align": has && state.signal.timeline && !panel.problem,
    "video-aligning": panel.isAligning,
    "video-files": !has || panel.problem || panel.isAligning || !state.signal.timeline,
    "video-remove": has,
  };
  for (const [id, isShown] of Object.entries(shown)) element(id).hidden = !isShown;
  write(element("video-name"), state.video?.name ?? "Video");
  write(element("video-problem"), panel.problem);
  element("page").toggleAttribute("data-video", panel.isOpen);
  element("page").toggleAttribute("data-filmed", has);
  element("do-video").setAttribute("aria-pressed", panel.isOpen);
  element("video-align").setAttribute("aria-expanded", panel.isAligning);
  showControls();
  follow();
  emit("video");
}

export function toggleVideo() {
  Object.assign(panel, { isOpen: !panel.isOpen, isAligning: false });
  if (!panel.isOpen && !state.signal.audio) stop();
  showPanel();
}

const source = () => address(route("video"), { file: state.video.file });

function load() {
  const file = state.video?.file ?? null;
  if (file !== panel.file || !state.signal) {
    stop();
    Object.assign(panel, { file, isOpen: Boolean(file), isAligning: false, problem: "" });
    [asked, isHalting] = [NaN, false];
    if (file) video.src = source();
    else video.removeAttribute("src");
    video.muted = Boolean(state.signal?.audio);
    video.load();
  }
  showPanel();
}

/** The player does not say whether the file or the server is at fault, so the server is asked. */
async function explainFailure() {
  if (!state.video) return;
  const { file, codec } = state.video;
  const { remedy } = element("video-problem").dataset;
  let problem = `This browser cannot decode this ${codec} video. Try another browser. ${remedy}`;
  try {
    await request(source(), "blob", { headers: { Range: "bytes=0-0" } });
  } catch (error) {
    ignoreServerError(error);
    problem = error.message + (error.passing ? " The video returns when it does." : "");
  }
  if (file !== panel.file) return;
  stop();
  panel.problem = problem;
  showPanel();
}

const LISTENERS = {
  error: explainFailure,
  // A browser that lacks the picture's codec may still play the sound.
  loadedmetadata: () => (video.videoWidth ? follow() : explainFailure()),
  seeked() {
    if (!video.seeking) asked = NaN;
    follow();
  },
  pointerenter: showControls,
  pointerleave: showControls,
  focus: showControls,
  blur: showControls,
  // The rest follow the player's own controls.
  seeking() {
    if (!isLinked() || Math.abs(video.currentTime - asked) < ROUNDING) return;
    if (!video.paused && Math.abs(inVideo(playhead.seconds) - video.currentTime) < MOST_LAG) return;
    seek(inRecording(video.currentTime));
    keepInView();
  },
  play: () => isLinked() && !video.paused && !playback.player && play(),
  pause() {
    if (!isHalting && isLinked() && !video.ended) stop();
    isHalting = false;
  },
};
for (const [name, listener] of Object.entries(LISTENERS)) video.addEventListener(name, listener);
on("playhead", follow);
on("playing", () => {
  if (!playback.player) halt();
  follow();
});
on("recording settings", load);
on("reconnected", () => {
  if (!panel.problem || !state.video) return;
  panel.problem = "";
  video.load();
  showPanel();
});

// Playing, looping and speed. A sound sets the pace if there is one, and else the video does.
import { secondsOf, secondsOfEdge } from "../model/clock.mjs";
import { emit, on } from "../model/events.mjs";
import { element } from "../page/page.mjs";
import { hasPlayhead, keepInView, movePlayhead, playhead, playheadSample } from "./playhead.mjs";
import { clamp, lengthOf } from "../model/regions.mjs";
import { current, state } from "../model/state.mjs";
import { view } from "../signal/viewport.mjs";

const ULTRASONIC_RATE = 192_000; // a sound at this rate or above starts slowed
const speeds = element("speed");

/**
 * Under "sound" and "video", a function of { start, from, end, speed, loops } in seconds. It
 * starts playing at `from`, and returns `stop`, its `end`, and `now`, which is null once it is over.
 */
export const players = {};

/** `region` is what plays, or null if the recording plays on. */
export const playback = { player: null, region: null, loops: false };

export const speed = () => Number(speeds.value);

export function stop() {
  if (!playback.player) return;
  const { player } = playback;
  playback.player = null;
  player.stop();
  emit("playing");
}

function stretchOf(region) {
  const bounds = region ?? (playback.loops ? view : { start: 0, end: state.signal.samples });
  return { start: secondsOf(bounds.start), end: secondsOfEdge(bounds, "end") };
}

/** From the playhead, or from the start if the playhead is not within what is to be played. */
export function play(region = null) {
  stop();
  const { start, end } = stretchOf(region);
  const from = start <= playhead.seconds && playhead.seconds < end ? playhead.seconds : start;
  const begin = players[state.signal.audio ? "sound" : "video"];
  const player = begin({ start, from, end, speed: speed(), loops: playback.loops });
  if (!player) return;
  Object.assign(playback, { player, region });
  movePlayhead(from);
  emit("playing");
  requestAnimationFrame(function advance() {
    if (playback.player !== player) return;
    const [now, sample] = [player.now(), playheadSample()];
    if (now === null) stop();
    movePlayhead(now ?? player.end);
    // A view that the annotator has moved elsewhere stays there.
    if (!region && !playback.loops && view.start <= sample && sample <= view.end) keepInView();
    requestAnimationFrame(advance);
  });
}

function holdsPlayhead(region) {
  const sample = playheadSample();
  return lengthOf(region) > 0 && region.start <= sample && sample <= region.end;
}

/** The selected region, unless the playhead has been moved out of it. */
export function playOrStop() {
  if (playback.player) return stop();
  const region = current() && holdsPlayhead(current()) ? current() : null;
  if (region) movePlayhead(secondsOf(region.start));
  play(region);
}

export const playOnOrStop = () => (playback.player ? stop() : play());

function resume() {
  const region = playback.region && current();
  if (playback.player) play(region && holdsPlayhead(region) ? region : null);
}

export function toggleLoop() {
  playback.loops = !playback.loops;
  element("do-loop").setAttribute("aria-pressed", playback.loops);
  resume();
}

export function changeSpeed(slower) {
  speeds.selectedIndex = clamp(speeds.selectedIndex + slower, 0, speeds.length - 1);
  resume();
}

let followed = null;

/** Selecting this region will leave the playhead where it is. */
export const stayFor = (region) => (followed = region.id);

function followSelection() {
  const region = current();
  const isNew = region && (region.id !== followed || !region.id);
  followed = region?.id;
  if (!isNew || !hasPlayhead() || (playback.player && !playback.region)) return;
  movePlayhead(secondsOf(region.start));
  resume();
}

speeds.addEventListener("change", () => {
  resume();
  if (!speeds.matches(":focus-visible")) element("regions").focus();
});
on("playing", () => element("do-play").setAttribute("aria-pressed", Boolean(playback.player)));
on("seek", resume);
on("scrub recording", stop);
on("selection", followSelection);
on("recording", () => (speeds.value = state.signal?.audio?.rate >= ULTRASONIC_RATE ? "0.1" : "1"));
element("do-loop").setAttribute("aria-pressed", false);

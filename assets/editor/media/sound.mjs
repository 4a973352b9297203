// Plays a sound through Web Audio, which starts, ends and loops to the sample.
import { toast } from "../page/dialogs.mjs";
import { players, stop } from "./playback.mjs";
import { getBytes, ignoreServerError } from "../server/server.mjs";
import { route } from "../model/state.mjs";

const PIECE = 8; // seconds of listening that are fetched at once
const AHEAD = 3; // seconds before a piece is due
const SHORTEST_LOOP = 0.4; // seconds: a short call that loops without a rest is only a buzz
let context;

async function fetchPiece(start, end, speed) {
  return context.decodeAudioData(await getBytes(route("piece"), { start, end, speed }));
}

players.sound = ({ start, from, end, speed, loops }) => {
  context ??= new AudioContext();
  context.resume();
  const output = new GainNode(context);
  const pieces = []; // those that are due, each with its `time` on the context's clock
  let [isStopped, isLast] = [false, false];
  output.connect(context.destination);

  async function feed() {
    let [at, time, fetched] = [from, 0, {}];
    while (!isStopped && !isLast) {
      const until = end - at < 1.5 * PIECE * speed ? end : at + PIECE * speed;
      if (fetched.at !== at) fetched = { at, buffer: await fetchPiece(at, until, speed) };
      time = Math.max(time, context.currentTime + 0.02);
      const source = new AudioBufferSourceNode(context, { buffer: fetched.buffer });
      source.connect(output);
      source.start(time);
      pieces.push({ time, at, until });
      time += Math.max((until - at) / speed, loops ? SHORTEST_LOOP : 0);
      [at, isLast] = [until < end ? until : start, until === end && !loops];
      while (!isStopped && time - context.currentTime > AHEAD) {
        await new Promise((resolve) => setTimeout(resolve, 200));
      }
    }
  }

  feed().catch((error) => {
    if (isStopped) return;
    stop();
    ignoreServerError(error);
    toast(error.message, { problem: true });
  });
  return {
    end,
    stop() {
      isStopped = true;
      output.disconnect();
    },
    now() {
      while (pieces[1]?.time <= context.currentTime) pieces.shift();
      if (!pieces.length) return from;
      const [{ time, at, until }] = pieces;
      const now = at + Math.max(0, context.currentTime - time) * speed;
      return now >= end && isLast ? null : Math.min(now, until);
    },
  };
};

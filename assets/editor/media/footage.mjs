// A video file on its way to a recording.
import { toast } from "../page/dialogs.mjs";
import { address } from "../server/server.mjs";
import { state } from "../model/state.mjs";
import { sync } from "../server/sync.mjs";
import { report, send } from "../server/transfer.mjs";
import { panel } from "./video.mjs";

const VIDEO_NAME = /\.(mp4|m4v|mov|webm|mkv|avi|wmv|mpe?g|m2?ts|3gp|ogv)$/i;

export const isVideo = (file) => VIDEO_NAME.test(file.name);

function replacing(file) {
  const stem = (name) => name.replace(/\.[^.]*$/, "");
  const { name, moments } = state.video;
  const loses = moments.length && stem(name) !== stem(file.name);
  const alignment = loses ? " The new one must be aligned again." : "";
  return `Replace ${name} with ${file.name}?${alignment} Undo brings the old one back.`;
}

/** Returns false if the file turns out to hold sound alone. */
export async function sendVideo(file, recording) {
  const replaces = recording === state.recording && state.video && !panel.problem;
  if (replaces && !confirm(replacing(file))) return true;
  try {
    const url = address(`recordings/${recording}/video`, { name: file.name, window: state.window });
    const { taken } = await send(file, url, file.name);
    await sync();
    if (taken && !state.video?.moments.length && !panel.problem)
      toast(`${file.name} starts with the recording. If it should not, press Align.`);
    return taken;
  } catch (error) {
    report(file, error);
    return true;
  }
}

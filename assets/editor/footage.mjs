// A video file on its way to a recording.
import { toast } from "./dialogs.mjs";
import { address } from "./server.mjs";
import { state } from "./state.mjs";
import { sync } from "./sync.mjs";
import { report, send } from "./transfer.mjs";
import { panel } from "./video.mjs";

const VIDEO_NAME = /\.(mp4|m4v|mov|webm|mkv|avi|wmv|mpe?g|m2?ts|3gp|ogv)$/i;

export const isVideo = (file) => VIDEO_NAME.test(file.name);

/** Returns false if the file turns out to hold sound alone. */
export async function sendVideo(file, recording) {
  const replaces = recording === state.recording && state.video && !panel.problem;
  if (replaces && !confirm(`Replace ${state.video.name} with ${file.name}?`)) return true;
  try {
    const url = address(`recordings/${recording}/video`, { name: file.name });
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

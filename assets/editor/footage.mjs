// A video file on its way to a recording.
import { toast } from "./dialogs.mjs";
import { address } from "./server.mjs";
import { sync } from "./sync.mjs";
import { report, send } from "./transfer.mjs";

const VIDEO_NAME = /\.(mp4|m4v|mov|webm|mkv|avi|wmv|mpe?g|m2?ts|3gp|ogv)$/i;

export const isVideo = (file) => VIDEO_NAME.test(file.name);

/** Returns false if the file turns out to hold sound alone. */
export async function sendVideo(file, recording) {
  try {
    const url = address(`recordings/${recording}/video`, { name: file.name });
    const { taken } = await send(file, url, file.name);
    if (taken) toast(`${file.name} starts with the recording. If it should not, press Align.`);
    await sync();
    return taken;
  } catch (error) {
    report(file, error);
    return true;
  }
}

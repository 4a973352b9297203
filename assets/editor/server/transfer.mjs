// Sending a file to the server, with its progress on the page.
import { announce, toast } from "../page/dialogs.mjs";
import { actionButton, create, element } from "../page/page.mjs";
import { ServerError, UNREACHABLE } from "./server.mjs";

export const CANCELLED = -1;
export const TOO_LARGE = 413;
const LARGEST = Number(element("drop-zone").dataset.largest);

/** XMLHttpRequest, because fetch does not tell how much has been sent: null once all is. */
export function stream(file, url, size, signal, onProgress) {
  if (size > LARGEST) {
    const limit = `${LARGEST / 2 ** 30} GB`;
    const remedy = file.type?.startsWith("video/") ? "Save it at a lower resolution" : "Split it into parts";
    throw new ServerError(`It is larger than the limit of ${limit}. ${remedy}.`, TOO_LARGE);
  }
  const transfer = new XMLHttpRequest();
  const abort = () => transfer.abort();
  signal.addEventListener("abort", abort);
  return new Promise((resolve, reject) => {
    transfer.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total || 0);
    transfer.upload.onload = () => {
      signal.removeEventListener("abort", abort); // the server will take it all the same
      onProgress(null);
    };
    transfer.onloadend = () => {
      const { status, response } = transfer;
      signal.removeEventListener("abort", abort);
      if (status === 200) resolve(response);
      else reject(new ServerError(response?.message ?? failure(status), status));
    };
    transfer.onabort = () => reject(new ServerError("The upload was cancelled.", CANCELLED));
    transfer.responseType = "json";
    transfer.open("POST", url);
    transfer.send(file);
  });
}

/** A message with a bar and Cancel, which aborts its `signal`. It stays until it is removed. */
export function showProgress(topic, caption) {
  const stopping = new AbortController();
  const text = create("span", {}, caption);
  const bar = create("progress", { value: 0, ariaLabel: "Upload" });
  const cancel = actionButton("Cancel", () => stopping.abort());
  const message = announce(topic, "upload", text, bar, cancel);
  return { text, bar, cancel, message, signal: stopping.signal };
}

export async function send(file, url, caption, size = file.size) {
  const { text, bar, cancel, message, signal } = showProgress(caption, `Uploading ${caption}`);
  try {
    return await stream(file, url, size, signal, (share) => {
      if (share !== null) return (bar.value = share);
      text.textContent = `Reading ${caption}`;
      bar.removeAttribute("value");
      cancel.remove();
    });
  } finally {
    message.remove();
  }
}

const failure = (status) =>
  status
    ? `The server answered ${status}. Its disk may be full.`
    : `${UNREACHABLE} Or the file cannot be read.`;

export function report(file, error) {
  if (!(error instanceof ServerError)) throw error;
  toast(`${file.name}: ${error.message}`, { problem: error.status !== CANCELLED });
}

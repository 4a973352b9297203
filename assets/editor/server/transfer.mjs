// Sending a file to the server, with its progress on the page.
import { announce, toast } from "../page/dialogs.mjs";
import { create, element } from "../page/page.mjs";
import { ServerError, UNREACHABLE } from "./server.mjs";

export const CANCELLED = -1;
const LARGEST = Number(element("drop-zone").dataset.largest);

/** XMLHttpRequest, because fetch does not tell how much has been sent. */
export function send(file, url, caption, size = file.size) {
  if (size > LARGEST) {
    const limit = `${LARGEST / 2 ** 30} GB`;
    const remedy = file.type?.startsWith("video/") ? "Save it at a lower resolution" : "Split it into parts";
    throw new ServerError(`It is larger than the limit of ${limit}. ${remedy}.`, 413);
  }
  const transfer = new XMLHttpRequest();
  const text = create("span", {}, `Uploading ${caption}`);
  const bar = create("progress", { value: 0, ariaLabel: "Upload" });
  const onclick = () => transfer.abort();
  const cancel = create("button", { className: "button small", onclick }, "Cancel");
  const message = announce(caption, "upload", text, bar, cancel);
  return new Promise((resolve, reject) => {
    transfer.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total || 0);
    transfer.upload.onload = () => {
      text.textContent = `Reading ${caption}`;
      bar.removeAttribute("value");
      cancel.remove();
    };
    transfer.onloadend = () => {
      const { status, response } = transfer;
      message.remove();
      if (status === 200) resolve(response);
      else reject(new ServerError(response?.message ?? failure(status), status));
    };
    transfer.onabort = () => reject(new ServerError("The upload was cancelled.", CANCELLED));
    transfer.responseType = "json";
    transfer.open("POST", url);
    transfer.send(file);
  });
}

const failure = (status) =>
  status
    ? `The server answered ${status}. Its disk may be full.`
    : `${UNREACHABLE} Or this is a folder, or a file that cannot be read.`;

export function report(file, error) {
  if (!(error instanceof ServerError)) throw error;
  toast(`${file.name}: ${error.message}`, { problem: error.status !== CANCELLED });
}

// Files, dropped or chosen, streamed to the server one after another.
import { announce, toast } from "./dialogs.mjs";
import { create, element, goTo } from "./page.mjs";
import { ServerError, UNREACHABLE, address } from "./server.mjs";
import { state } from "./state.mjs";
import { sync } from "./sync.mjs";

const LARGEST = Number(element("drop-zone").dataset.largest);

export function chooseFiles({ asLabels }) {
  const chooser = create("input", { type: "file", multiple: true });
  chooser.addEventListener("change", () => upload([...chooser.files], asLabels));
  chooser.click();
}

/** XMLHttpRequest, because fetch does not tell how much has been sent. */
function send(file, query, caption) {
  if (file.size > LARGEST) {
    const limit = `${LARGEST / 2 ** 30} GB`;
    throw new ServerError(`It is larger than the limit of ${limit}. Split it into parts.`, 413);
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
    transfer.onabort = () => resolve(null);
    transfer.responseType = "json";
    transfer.open("POST", address("uploads", { name: file.name, ...query }));
    transfer.send(file);
  });
}

const failure = (status) =>
  status
    ? `The server answered ${status}. Its disk may be full.`
    : `${UNREACHABLE} Or this is a folder, or a file that cannot be read.`;

/** The first new recording opens, and label files go to the recording that came before them. */
async function upload(files, asLabels) {
  let [beside, opened] = [state.recording, false];
  for (const [place, file] of files.entries()) {
    const caption = files.length > 1 ? `${file.name} (${place + 1} of ${files.length})` : file.name;
    try {
      const reply = await send(file, { beside, labels: asLabels ? "" : null }, caption);
      if (!reply) return;
      if (reply.remarks.length) toast(`${file.name}: ${reply.remarks.join(" ")}`);
      if (reply.recording !== beside && !opened) {
        goTo(reply.recording);
        opened = true;
      }
      beside = reply.recording;
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      toast(`${file.name}: ${error.message}`, { problem: true });
    }
    sync();
  }
}

function showDropping(event, isOver) {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  element("page").toggleAttribute("data-dropping", isOver);
}

addEventListener("dragover", (event) => showDropping(event, true));
addEventListener("dragleave", (event) => showDropping(event, event.relatedTarget !== null));
addEventListener("drop", (event) => {
  showDropping(event, false);
  upload([...event.dataTransfer.files], false);
});

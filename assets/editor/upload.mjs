// Files, dropped or chosen, streamed to the server one after another.
import { announce, closeDialogs, toast } from "./dialogs.mjs";
import { create, element, goTo } from "./page.mjs";
import { ServerError, UNREACHABLE, address } from "./server.mjs";
import { chooseLabel, state } from "./state.mjs";
import { sync } from "./sync.mjs";

const CANCELLED = -1;
const LARGEST = Number(element("drop-zone").dataset.largest);

let importOptions = {};

export const chooseImport = (status, unit) => (importOptions = { status, unit });

function chooseFiles(take) {
  const chooser = create("input", { type: "file", multiple: true });
  chooser.addEventListener("change", () => take([...chooser.files]));
  chooser.click();
}

export const chooseRecordings = () => chooseFiles(upload);

export const chooseLabelFiles = () =>
  chooseFiles(async (files) => {
    closeDialogs();
    for (const file of files) await importLabels(file, state.recording);
  });

/** XMLHttpRequest, because fetch does not tell how much has been sent. */
function send(file, url, caption) {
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

function report(file, error) {
  if (!(error instanceof ServerError)) throw error;
  toast(`${file.name}: ${error.message}`, { problem: error.status !== CANCELLED });
}

async function importLabels(file, recording) {
  try {
    const url = address(`recordings/${recording}/labels`, importOptions);
    toast(`${file.name}: ${(await send(file, url, file.name)).remarks.join(" ")}`);
    await sync();
    const given = state.regions.filter((region) => !["proposed", "spare"].includes(region.status));
    if (!given.some((region) => region.label === state.label)) chooseLabel(given[0]?.label);
  } catch (error) {
    report(file, error);
  }
}

/** A label file's recording: the one whose name it starts with, or the only one. */
function ownerOf(file, added) {
  const stem = ({ name }) => name.replace(/\.[^.]*$/, "");
  const namesakes = added.filter((each) => file.name.startsWith(stem(each)));
  const [owner] =
    added.length > 1 ? namesakes.sort((a, b) => b.name.length - a.name.length) : added;
  return owner?.recording;
}

/** The first recording opens. Label files among them are imported once the recordings are in. */
async function upload(files) {
  const [added, labelFiles, open] = [[], [], state.recording];
  for (const [place, file] of files.entries()) {
    const { name } = file;
    const caption = files.length > 1 ? `${name} (${place + 1} of ${files.length})` : name;
    try {
      const { recording } = await send(file, address("uploads", { name }), caption);
      if (!recording) labelFiles.push(file);
      else if (added.push({ name, recording }) === 1) goTo(recording);
      sync();
    } catch (error) {
      report(file, error);
      if (error.status === CANCELLED) return;
    }
  }
  for (const file of labelFiles) {
    const owner = added.length ? ownerOf(file, added) : open;
    if (owner) await importLabels(file, owner);
    else
      toast(`${file.name} holds labels. Open their recording, and drop it again.`, {
        problem: true,
      });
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
  upload([...event.dataTransfer.files]);
});

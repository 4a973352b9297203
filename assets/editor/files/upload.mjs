// Files, dropped or chosen, streamed to the server one after another.
import "./notice.mjs";
import { toast } from "../page/dialogs.mjs";
import { addToStudy, offerSheet, studyInView, takesDrop } from "./folders.mjs";
import { isVideo, sendVideo } from "../media/footage.mjs";
import { askWithoutRecording, previewLabels, wantsSecondOpinion } from "./importing.mjs";
import { create, element, goTo } from "../page/page.mjs";
import { address, post } from "../server/server.mjs";
import { state } from "../model/state.mjs";
import { sync } from "../server/sync.mjs";
import { CANCELLED, report, send } from "../server/transfer.mjs";

export { chooseImport } from "./importing.mjs";

const HEADER_BYTES = 2 ** 16;

function chooseFiles(take, multiple = true) {
  const chooser = create("input", { type: "file", multiple });
  chooser.addEventListener("change", () => take([...chooser.files]));
  chooser.click();
}

export const chooseRecordings = () =>
  chooseFiles((files) => (studyInView() ? addToStudy(files) : upload(files, null)));

export const chooseVideo = () =>
  chooseFiles(async ([file]) => {
    if (!(await sendVideo(file, state.recording)))
      toast(`${file.name} holds no picture. Add it as a recording instead.`, { problem: true });
  }, false);

export const chooseLabelFiles = () =>
  chooseFiles(async (files) => {
    const [owner, study, owned] = [state.recording, state.study?.id, []];
    for (const file of files)
      if (wantsSecondOpinion() || !(await offerSheet(file, study))) owned.push({ file, owner });
    previewLabels(owned);
  });

/** A label file's or a video's recording: the one whose name it starts with, or the only one. */
function ownerOf(file, added) {
  const stem = ({ name }) => name.replace(/\.[^.]*$/, "");
  const namesakes = added.filter((each) => file.name.startsWith(stem(each)));
  const [owner] =
    added.length > 1 ? namesakes.sort((a, b) => b.name.length - a.name.length) : added;
  return owner?.recording;
}

/** What to send, as { name, files }: those that may be one recording go together. */
async function parcelsOf(files) {
  const headers = {};
  for (const file of files.filter(({ name }) => name.endsWith(".hea")))
    headers[file.name] = await file.slice(0, HEADER_BYTES).text();
  const names = files.map(({ name }) => name);
  const { bundles = {} } = files.length > 1 ? await post("uploads/bundles", { names, headers }) : {};
  const together = Object.entries(bundles).map(([name, members]) => ({
    name,
    files: files.filter((file) => members.includes(file.name)),
  }));
  const others = files.filter((file) => !together.some((own) => own.files.includes(file)));
  return [...together, ...others.map(alone)];
}

const alone = (file) => ({ name: file.name, files: [file] });

async function sendParcel({ name, files }, caption) {
  if (files.length === 1) return send(files[0], address("uploads", { name }), caption);
  const form = new FormData();
  for (const file of files) form.append("files", file);
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const reply = await send(form, address("uploads/together", { name }), caption, size);
  if (reply.recording) toast(`${files.length} files were taken as one recording, ${name}.`);
  return reply;
}

/** A video goes to a recording that came with it, or else to `filmed`. With neither, it is a sound. */
async function upload(dropped, filmed) {
  const videos = dropped.filter(isVideo);
  const others = dropped.filter((file) => !isVideo(file));
  const added = others.length ? await addRecordings(others) : [];
  const sounds = [];
  for (const file of added ? videos : []) {
    const owner = added.length ? ownerOf(file, added) : videos.length === 1 && filmed;
    if (!owner || !(await sendVideo(file, owner))) sounds.push(file);
  }
  if (sounds.length) await addRecordings(sounds);
}

/**
 * The first recording opens. Label files among them are shown once the recordings are in. Returns
 * those added, or nothing if the upload was cancelled.
 */
async function addRecordings(dropped) {
  const [added, labelFiles, open] = [[], [], state.recording];
  // Whatever went wrong is told when the files are sent.
  const parcels = await parcelsOf(dropped).catch(() => dropped.map(alone));
  for (const [place, parcel] of parcels.entries()) {
    const { name, files } = parcel;
    const caption = parcels.length > 1 ? `${name} (${place + 1} of ${parcels.length})` : name;
    try {
      const { recording } = await sendParcel(parcel, caption);
      if (!recording && files.length > 1) parcels.push(...files.map(alone));
      else if (!recording) labelFiles.push(files[0]);
      else if (added.push({ name, recording }) === 1) goTo(recording);
      sync();
    } catch (error) {
      report(parcel, error);
      if (error.status === CANCELLED) return;
    }
  }
  const owned = [];
  for (const file of labelFiles) {
    if (await offerSheet(file, added.length ? null : state.study?.id)) continue;
    const owner = added.length ? (ownerOf(file, added) ?? added[0].recording) : open;
    if (owner) owned.push({ file, owner });
    else askWithoutRecording(file);
  }
  previewLabels(owned);
  return added;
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
  if (!takesDrop(event.dataTransfer)) upload([...event.dataTransfer.files], state.recording);
});

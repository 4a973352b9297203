// Folders and sheets on their way into a study. workspace/intake/drops.py decides what each file is.
import { announce, closeDialogs, openDialog, toast } from "../page/dialogs.mjs";
import { actionButton, counted, create, element, goTo } from "../page/page.mjs";
import { ask } from "./preview.mjs";
import { address, ignoreServerError } from "../server/server.mjs";
import { reviewLabelFiles, reviewSheet } from "./sheet.mjs";
import { state } from "../model/state.mjs";
import { sync } from "../server/sync.mjs";
import { CANCELLED, TOO_LARGE, report, send, showProgress, stream } from "../server/transfer.mjs";

const HEADER_BYTES = 2 ** 16;
const STOPPED = "Stopped. Drop the same files again to add the rest.";
const UNREADABLE = "The browser cannot read it.";

export const studyInView = () => location.pathname.match(/^\/studies\/(\w+)/)?.[1];

function choose(properties, take) {
  const chooser = create("input", { type: "file", ...properties });
  chooser.addEventListener("change", () => take([...chooser.files]));
  chooser.click();
}

export const chooseFolder = () => choose({ webkitdirectory: true }, addToStudy);

export const chooseSheet = () =>
  choose({}, ([file]) => offerSheet(file, state.study?.id, { chosen: true }));

/** Files that were chosen, singly or as a folder. */
export const addToStudy = (files) =>
  takeIn((found) => files.forEach((file) => found.set(file.webkitRelativePath || file.name, file)));

/** Whether it takes the drop: one with a folder in it, or any on a study's page. */
export function takesDrop({ items, files }) {
  // Only during the event does the browser hand these out.
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (entries.some((entry) => entry.isDirectory))
    takeIn((found, problems, signal) => gather(entries, found, problems, signal));
  else if (studyInView() && files.length) addToStudy([...files]);
  else return false;
  return true;
}

async function gather(entries, found, problems, signal) {
  for (const entry of entries) {
    const path = entry.fullPath.slice(1);
    if (signal.aborted || entry.name.startsWith(".")) continue;
    try {
      if (entry.isFile) found.set(path, await new Promise(entry.file.bind(entry)));
      else await gather(await childrenOf(entry), found, problems, signal);
    } catch {
      problems.push({ path, reason: UNREADABLE });
    }
  }
}

/** A reader gives them a hundred at a time. */
async function childrenOf(folder) {
  const [reader, children] = [folder.createReader(), []];
  for (;;) {
    const some = await new Promise(reader.readEntries.bind(reader));
    if (!some.length) return children;
    children.push(...some);
  }
}

let last = Promise.resolve();

/** One after another, since two drops of one folder would each take it to be new. */
function inTurn(work) {
  last = last.then(work, work).catch((error) => {
    ignoreServerError(error);
    toast(error.message, { problem: true });
  });
  return last;
}

/** `list(found, problems, signal)` fills a map of the files by their paths. */
function takeIn(list) {
  const study = studyInView();
  return inTurn(async () => {
    const [found, problems] = [new Map(), []];
    const progress = showProgress("folder", "Listing the files");
    let outcome;
    try {
      await list(found, problems, progress.signal);
      if (progress.signal.aborted) return;
      const { drop, parcels } = await ask("drops", JSON.stringify(await listing(found, study)));
      outcome = await sendAll(drop, parcels, progress, async (paths, number) => {
        progress.text.textContent = `Adding ${paths[0]} (${number + 1} of ${parcels.length})`;
        const show = (share) => (progress.bar.value = (number + (share ?? 1)) / parcels.length);
        const url = address(`drops/${drop}/parcels/${number}`);
        const files = paths.map((path) => found.get(path));
        const reason = await sendParcel(files, url, progress.signal, show);
        if (reason) problems.push({ path: paths[0], reason });
      });
    } finally {
      progress.message.remove();
    }
    goTo({ study: outcome.study });
    await conclude(outcome, problems);
  });
}

async function listing(found, study) {
  const headers = [];
  for (const [path, file] of found)
    if (path.endsWith(".hea"))
      headers.push([path, await file.slice(0, HEADER_BYTES).text().catch(() => "")]);
  const sizes = Object.fromEntries([...found].map(([path, file]) => [path, file.size]));
  return { sizes, headers: Object.fromEntries(headers), study };
}

/** Returns why it was not taken, if that is no reason to stop. */
async function sendParcel(files, url, signal, onProgress) {
  const form = new FormData();
  for (const file of files) form.append("files", file);
  const size = files.reduce((sum, file) => sum + file.size, 0);
  try {
    await stream(files.length > 1 ? form : files[0], url, size, signal, onProgress);
  } catch (error) {
    if (error.status === CANCELLED) return "";
    if ([TOO_LARGE, 400, 500].includes(error.status)) return error.message;
    const reading = Promise.all(files.map((file) => file.slice(0, 1).arrayBuffer()));
    if (await reading.then(() => false, Boolean)) return UNREADABLE;
    throw error;
  }
  return "";
}

/** What has arrived stays, however it ends. */
async function sendAll(drop, items, { signal }, sendOne) {
  try {
    for (const [number, item] of items.entries()) if (!signal.aborted) await sendOne(item, number);
  } catch (error) {
    ask(`drops/${drop}/end`).catch(ignoreServerError);
    throw error;
  }
  return { ...(await ask(`drops/${drop}/finish`)), isStopped: signal.aborted };
}

async function conclude({ drop, summary, sheets, hasLabels, isStopped, problems }, more = []) {
  sync();
  if (!isStopped) {
    for (let number = 0; number < sheets; number += 1) await reviewSheet(drop, number);
    if (hasLabels) await reviewLabelFiles(drop);
  }
  await ask(`drops/${drop}/end`);
  if (summary || isStopped) toast(`${summary} ${isStopped ? STOPPED : ""}`.trim());
  listProblems([...problems, ...more]);
}

/** The message stays until it is dismissed, so the files can be seen to one by one. */
function listProblems(problems) {
  if (!problems.length) return;
  const items = problems.map(({ path, reason, recording }) => {
    const open = actionButton("Open", () => {
      closeDialogs();
      goTo(recording);
    });
    const about = [create("strong", {}, path), create("span", {}, reason)];
    return create("li", {}, ...about, recording ? open : "");
  });
  element("problem-list").replaceChildren(...items);
  const text = `${counted(problems.length, "file")} ${problems.length > 1 ? "need" : "needs"} a look.`;
  const show = actionButton("Show", () => openDialog("problems-dialog"));
  const message = announce("problems", "problem", text, show);
  element("forget-problems").onclick = () => message.remove();
}

/** Returns false if the file is no sheet. Without a `study`, it finds the one that it is about. */
export async function offerSheet(file, study, query = {}) {
  try {
    const url = address("drops/sheet", { name: file.name, study, ...query });
    const outcome = await send(file, url, file.name);
    if (!outcome.drop) return false;
    await inTurn(() => {
      goTo({ study: outcome.study });
      return conclude(outcome);
    });
  } catch (error) {
    report(file, error);
  }
  return true;
}

/** Reads the `others` as the recording now is, and so too the study's files that come later. */
export const readAlike = (recording, others) =>
  inTurn(async () => {
    const { drop } = await ask(`recordings/${recording}/reading/alike`);
    const progress = showProgress("alike", "Reading the other files");
    const outcome = await sendAll(drop, others, progress, async (other, number) => {
      progress.bar.value = number / others.length;
      await ask(`drops/${drop}/readings/${other}`, null, { like: recording });
    }).finally(() => progress.message.remove());
    await conclude({ ...outcome, isStopped: false });
  });

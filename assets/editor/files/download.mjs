// The export window's summary and its download.
import { announce, closeDialogs, openDialog, toast } from "../page/dialogs.mjs";
import { measuredChannels, offerChannels } from "../measuring/choosing.mjs";
import { isMeasuring } from "../measuring/measured.mjs";
import { onFrame, oneAtATime } from "../model/events.mjs";
import { flush } from "../model/outbox.mjs";
import { counted, create, element, publish } from "../page/page.mjs";
import { isAccepted, isExcluded, isKept, isSecond, isSpare, isStretch } from "../model/regions.mjs";
import { address, getJson, ignoreServerError, request } from "../server/server.mjs";
import { select, state, studyRoute } from "../model/state.mjs";

const INCLUDES = {
  kept: (region) => isKept(region) || isExcluded(region),
  accepted: isAccepted,
  everything: (region) => !isSpare(region) && !isSecond(region) && !isStretch(region),
};

let chosen = { format: "csv", selection: "kept", scope: "one" };

const signing = create("input", { type: "checkbox" });
const SIGNING = "Who decided, and when (label CSV)";
element("export-authors").append(create("label", { className: "switch" }, signing, SIGNING));

const measuring = create("input", { type: "checkbox", onchange: offerMeasurements });
element("export-measuring").prepend(create("label", { className: "switch" }, measuring, "Add measurements"));
offerChannels(element("export-channels"));

function offerMeasurements() {
  element("export-measuring").hidden = chosen.format !== "csv";
  element("export-channels").hidden = element("export-summary-file").hidden = !isMeasured();
}

const isMeasured = () => measuring.checked && chosen.format === "csv";

const reach = () =>
  ({ one: { recording: state.recording }, study: { study: state.study?.id } })[chosen.scope] ?? {};

function offerScopes() {
  const isStudy = !state.recording || state.study?.recordings > 1;
  const options = {
    ...(state.recording && { one: "This recording" }),
    ...(isStudy && { study: "This study" }),
    all: "All recordings",
  };
  const scope = state.recording && chosen.scope in options ? chosen.scope : Object.keys(options)[0];
  chosen = { ...chosen, scope };
  window.dash_clientside.set_props("export-scope", { options, value: scope });
  if (!state.recording) publish("timed", true);
  element("export-authors").hidden = !state.isShared;
  element("do-report").hidden = !isStudy;
  summarise();
}

export async function saveReport() {
  await flush();
  await saveAs(address(studyRoute("report")));
}

export function chooseExport(format, selection, scope) {
  chosen = { format, selection, scope };
  offerMeasurements();
  summarise();
  if (element("export-dialog").open) tellWhatIsLeft();
}

async function askWhatIsLeft() {
  element("export-left").textContent = "";
  await flush();
  const { text, finished } = await getJson("left", reach());
  Object.assign(element("export-left"), { textContent: text, className: finished ? "" : "open" });
}

const askInTurn = oneAtATime(askWhatIsLeft);
const tellWhatIsLeft = () => askInTurn().catch(ignoreServerError);

export function openExport() {
  if (state.inHand) select(null); // the page must show what the file will hold
  offerScopes();
  measuring.checked ||= isMeasuring();
  offerMeasurements();
  openDialog("export-dialog");
  tellWhatIsLeft();
}

function summarise() {
  const count = state.regions.filter(INCLUDES[chosen.selection]).length;
  const here = `${counted(count, "region")} from ${state.name}`;
  element("export-summary").textContent = { one: here, study: `From ${state.study?.name}` }[chosen.scope] ?? "From all recordings";
}

function fileName(response) {
  const header = response.headers.get("Content-Disposition");
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(header);
  return encoded ? decodeURIComponent(encoded[1]) : /filename="?([^"]+)/.exec(header)[1];
}

export async function saveAs(url) {
  const { response, body } = await request(url, "blob");
  const link = create("a", { href: URL.createObjectURL(body), download: fileName(response) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  const problems = response.headers.get("Export-Problems");
  if (problems) toast(decodeURIComponent(problems), { problem: true });
}

export const download = () => save(chosen.format);

async function save(format) {
  await flush();
  if (state.unsent) return toast("Export waits until your edits are saved.", { problem: true });
  const { selection } = chosen;
  const measured = isMeasured() ? { measure: 1, channel: measuredChannels() } : {};
  const authors = signing.checked && state.isShared ? 1 : null;
  const writing = announce("export", "plain", "Writing the export…");
  await saveAs(address("export", { format, selection, authors, ...measured, ...reach() })).finally(() => writing.remove());
  closeDialogs();
}

element("export-summary-file").addEventListener("click", () =>
  save("summary").catch((error) => toast(error.message, { problem: true })),
);
onFrame("regions", summarise);

// The window that shows how a file is read, and reads it another way. Nothing is stored until then.
import { closeDialogs, openDialog, toast } from "../page/dialogs.mjs";
import { COLUMN_OPTIONS, buildFields, choiceTitle, inWords, showFields } from "./fields.mjs";
import { previewLabels } from "./importing.mjs";
import { readAlike } from "./folders.mjs";
import { onLineChosen, showLines } from "./lines.mjs";
import { actionButton, counted, create, element, goTo, write } from "../page/page.mjs";
import { ask, lanes, onToggle, remark, remarksOn, table } from "./preview.mjs";
import { address, getJson, ignoreServerError, request } from "../server/server.mjs";
import { sync } from "../server/sync.mjs";

const ROLES = {
  channel: "Channel",
  only: "The only channel",
  time: "Time",
  fraction: "Fraction of a second",
  label: "Label",
  split: "Split the rows by this",
  unused: "Unused",
};
const RENAMING = ["names_line", "skip_lines", "separator", "encoding", "table", "audio"];
const COPIED = "The samples are not those of before, so this is a copy. Your regions stay on the first.";
const OUTDATED =
  "The stored recording was read by an earlier version. Reading it again gives the table and the " +
  "signal below.";

const keeping = (count) =>
  `If other samples would come under your ${counted(count, "region")}, you get a copy.`;

const dialog = element("reading-dialog");
let draft = null; // { recording, options, warnings, offer, alike, steps, waiting }, while it is open

const forAll = create("input", { type: "checkbox" });
const forAllChoice = create("label", { className: "switch", hidden: true }, forAll, "");
element("reading-others").append(forAllChoice);

/** The study's other files with this header are offered once there is a choice to pass on. */
async function showAlike(own) {
  const count = (await own.alike).length;
  own.first ??= inWords(own.options);
  const isMended = Object.keys(own.options).some((option) => option !== "audio");
  own.isChosen = isMended || inWords(own.options) !== own.first;
  if (own !== draft) return;
  forAllChoice.hidden = !count || !own.isChosen;
  forAllChoice.lastChild.data = `Also the ${counted(count, "other file")} with this header`;
}

export const offerText = ({ name, options }) =>
  `${name} has the same header, and you chose ${inWords(options)}.`;

export async function offerFor(recording) {
  const reply = await getJson(`recordings/${recording}/reading/offer`).catch(ignoreServerError);
  return reply?.offer ?? null;
}

/** What the annotator has seen about a recording, and need not be told above the signal again. */
export const noted = (recording) => JSON.parse(localStorage.getItem(`noted ${recording}`)) ?? [];

export const note = (recording, texts) =>
  localStorage.setItem(`noted ${recording}`, JSON.stringify([...noted(recording), ...texts]));

function complain(error) {
  ignoreServerError(error);
  toast(error.message, { problem: true });
}

/** `others` are read the same way afterwards, and so is any like it that joins the study. */
export async function readAgain(recording, options, button, seen = [], others = null) {
  button.disabled = true;
  try {
    const result = await ask(`recordings/${recording}/reading`, JSON.stringify({ options }));
    note(result.recording, seen);
    closeDialogs();
    if (result.recording !== recording) toast(COPIED);
    goTo(result.recording);
    if (others) readAlike(result.recording, others);
    await sync();
  } catch (error) {
    complain(error);
  }
  button.disabled = false;
}

/** Changes are made in their order, and only the last of those that wait is shown. */
function change(edit, role) {
  const own = draft;
  own.waiting += 1;
  dialog.ariaBusy = "true";
  own.steps = own.steps.then(async () => {
    own.options = edit(own.options);
    if (role || !own.options || own.waiting === 1) await refresh(own, role).catch(complain);
    own.waiting -= 1;
    if (own === draft) dialog.ariaBusy = String(own.waiting > 0);
  });
}

async function refresh(own, role) {
  const body = JSON.stringify({ options: own.options, role });
  const shown = await ask(`recordings/${own.recording}/reading/preview`, body);
  const offer = await own.offer;
  const { options, warnings, labelsFor, fileName } = shown;
  Object.assign(own, { options, warnings, labelsFor, fileName });
  await showAlike(own);
  if (own === draft && own.waiting === 1) show(shown, offer);
}

function choose(option, value) {
  change((earlier) => {
    const options = { ...earlier, [option]: value };
    if (value === null) delete options[option];
    if (RENAMING.includes(option)) for (const name of COLUMN_OPTIONS) delete options[name];
    if (option.endsWith("_line") && options.names_line >= options.first_line)
      delete options[option === "names_line" ? "first_line" : "names_line"];
    return options;
  });
}

function columnHead({ name, role, note: about }, place) {
  const listed = Object.entries(ROLES).map(([value, text]) => new Option(text, value));
  const select = create("select", { id: `role-${place}`, ariaLabel: `Role of ${name}` }, ...listed);
  select.value = role;
  select.addEventListener("change", () => change((options) => options, [name, select.value]));
  const title = create("span", { className: "name", title: name }, name);
  return create("div", { className: "column" }, title, select, create("small", {}, about));
}

function showTable({ columns, rows, moreColumns }) {
  const focused = document.activeElement.id;
  const roles = columns.map(({ role }) => role);
  const content = columns.length ? table(columns.map(columnHead), rows, roles) : nothing("table");
  element("reading-table").replaceChildren(content);
  if (focused.startsWith("role-")) element(focused)?.focus();
  const more = moreColumns ? ` Not shown: ${counted(moreColumns, "more column")}.` : "";
  write(element("reading-table-hint"), columns.length ? `Give each column its role.${more}` : "");
}

const nothing = (noun) => create("p", { className: "caption" }, `No ${noun} can be read yet.`);

function showResult({ plot, report, isPartial }) {
  element("reading-plot").replaceChildren(...(plot ? lanes(plot) : [nothing("signal")]));
  const some = plot?.channels > plot?.names.length ? `, ${plot.names.length} of the channels` : "";
  write(element("reading-plot-hint"), plot ? `The first ${counted(plot.samples, "sample")}${some}` : "");
  const facts = (report?.facts ?? []).flatMap(([title, text]) => [
    create("dt", {}, title),
    create("dd", {}, text),
  ]);
  element("reading-report").replaceChildren(report ? create("dl", {}, ...facts) : "");
  write(element("reading-report-hint"), report && isPartial ? "Of the top of the file only" : "");
}

function showRemarks(shown, offer) {
  const [option, choices] = shown.question ?? ["", []];
  const title = (choice) =>
    choice === "none" ? `No ${option.replace("_", " ")}` : choiceTitle(option, choice);
  const answers = choices
    .slice(0, 8) // all are in the option's field
    .map((choice) => actionButton(title(choice), () => choose(option, choice)));
  const remarks = remarksOn(shown, ...answers);
  if (shown.isOutdated) remarks.unshift(remark(OUTDATED, "doubt"));
  if (offer && inWords(offer.options) !== inWords(shown.options)) {
    const take = actionButton("Use the same choices", () => change(() => offer.options));
    remarks.unshift(remark(offerText(offer), "offer", take));
  }
  element("reading-remarks").replaceChildren(...remarks);
}

function show(shown, offer) {
  const [button, chosen] = [element("read-again"), inWords(shown.options)];
  dialog.classList.toggle("empty", !shown.lines.length && !shown.columns.length);
  showRemarks(shown, offer);
  showLines(shown);
  showTable(shown);
  showResult(shown);
  showFields(shown);
  write(element("reading-effect"), shown.ownRegions ? keeping(shown.ownRegions) : "");
  write(element("reading-choices"), chosen || "Everything is worked out from the file.");
  element("clear-choices").disabled = !chosen;
  const isInstruments = !shown.lines.length && shown.columns.length > 0;
  element("import-instead").hidden = !shown.labelsFor || isInstruments;
  if (!dialog.contains(document.activeElement)) button.focus(); // an answer's button is gone
}

/** The mistaken recording goes to the bin first, or the file's rows would find it by its name. */
async function importAsLabels({ recording, labelsFor, fileName }) {
  const { body } = await request(address(`recordings/${recording}/original`), "blob");
  await request(address(`recordings/${recording}`), "json", { method: "DELETE" });
  goTo(labelsFor);
  previewLabels([{ file: new File([body], fileName), owner: labelsFor }]);
}

function begin() {
  const recording = location.pathname.split("/").pop();
  const [offer, steps] = [offerFor(recording), Promise.resolve()];
  const alike = getJson(`recordings/${recording}/reading/alike`)
    .catch(ignoreServerError)
    .then((reply) => reply?.alike ?? []);
  draft = { recording, options: null, offer, alike, steps, waiting: 0 };
  [forAll.checked, forAllChoice.hidden] = [true, true];
  for (const part of dialog.querySelectorAll(".pane-body, .remarks")) part.replaceChildren();
  change((options) => options);
}

buildFields(choose);
onLineChosen(choose);
onToggle(dialog, (isOpen) => (isOpen ? begin() : (draft = null)));
element("clear-choices").addEventListener("click", () => change(() => ({})));
element("import-instead").addEventListener("click", () => importAsLabels(draft).catch(complain));
element("read-again").addEventListener("click", async ({ currentTarget }) => {
  const own = draft;
  await own.steps;
  const others = own.isChosen && forAll.checked ? await own.alike : null;
  readAgain(own.recording, own.options, currentTarget, own.warnings, others);
});

// A refused file opens in the window, once for each visit.
let refused = null;

function openIfRefused() {
  const now = element("unread").querySelector("[data-refused]")?.dataset.refused;
  if (now && now !== refused && !document.querySelector("dialog[open]")) openDialog(dialog.id);
  refused = now;
}

const changes = { subtree: true, childList: true, attributeFilter: ["data-refused"] };
new MutationObserver(openIfRefused).observe(element("unread"), changes);
openIfRefused();

// The window that shows each label file on its recording's signal before it is taken.
import { announce, closeDialogs, openDialog, toast } from "../page/dialogs.mjs";
import { actionButton, counted, create, element, goTo, write } from "../page/page.mjs";
import { showExtras, usualExtras } from "./extras.mjs";
import { ask, lanes, lineRows, onToggle, remark, remarksOn, table } from "./preview.mjs";
import { address, ignoreServerError } from "../server/server.mjs";
import { isProposed, isSpare } from "../model/regions.mjs";
import { chooseLabel, state } from "../model/state.mjs";
import { sync } from "../server/sync.mjs";
import { report, send } from "../server/transfer.mjs";

const USUAL = { status: "weak", unit: "" };
const EITHER = "This file could also be a recording. Take it as labels, or open it as a recording?";
const HEADS = ["Label", "Start sample", "End sample", "Start time", "Status"];
const MOST_ROUTES = 8;
const NOTHING = { lines: [], rows: [], spans: [], warnings: [], count: 0 };

const dialog = element("import-dialog");
let options = USUAL;
let waiting = []; // { file, owner, observation }; the first is shown
let asked = 0;
let extras = usualExtras(); // also for the files that wait, where they have the same columns

const here = create("input", { type: "checkbox", onchange: () => showFirst() });
const hereChoice = create("label", { className: "switch", hidden: true }, here, "");

const observations = create("select", {
  onchange: () => {
    waiting[0].observation = observations.value || undefined;
    showFirst();
  },
});
const observationChoice = create(
  "label",
  { className: "field", hidden: true },
  create("span", { className: "field-title" }, "Observation"),
  observations,
);

const queryFor = (
  { file, path = file.name, observation },
  chosen = options,
  isHere = here.checked,
) => ({
  ...chosen,
  observation,
  ...{ columns: JSON.stringify(extras.columns), exclude_bad: extras.exclude_bad },
  ...{ name: path, here: isHere, window: state.window, author: state.author },
});

/** Says where the rows go, unless all go to the recording that is open. */
function showRoutes(routes = [], owner) {
  const isElsewhere = routes.some(({ id }) => id !== owner);
  const each = routes.slice(0, MOST_ROUTES).map(({ name, rows }) => `${rows} to ${name}`);
  if (routes.length > MOST_ROUTES) each.push(`the rest to ${routes.length - MOST_ROUTES} more`);
  write(element("import-routes"), isElsewhere ? `Rows: ${each.join(", ")}.` : "");
  hereChoice.hidden = !here.checked && !(isElsewhere && routes.length === 1);
  hereChoice.lastChild.data = "Put them into the open recording instead";
}

function showObservations(names = []) {
  observationChoice.hidden = !names.length;
  const choices = names.map((name) => new Option(name, name));
  observations.replaceChildren(new Option("Each recording's first", ""), ...choices);
  observations.value = waiting[0]?.observation ?? "";
}

async function openAsRecording(file) {
  try {
    const url = address("uploads", { name: file.name, as: "recording" });
    goTo((await send(file, url, file.name)).recording);
    sync();
  } catch (error) {
    report(file, error);
  }
}

/** With no recording for them, labels can only wait. The question stays until it is answered. */
export function askWithoutRecording(file) {
  const text = `${file.name} looks like labels. Open their recording and drop it again, or:`;
  const open = actionButton("Open it as a recording", () => openAsRecording(file));
  const message = announce(file.name, "problem", text, open, actionButton("Dismiss", () => {}));
  message.addEventListener("click", () => message.remove());
}

export function chooseImport(status, unit) {
  options = { status, unit };
  showFirst();
}

export const wantsSecondOpinion = () => dialog.open && options.status === "second";

/** A second opinion changes no label and has a strip of its own, so it needs no preview. */
export function previewLabels(files) {
  if (!files.length) return;
  waiting = files;
  if (wantsSecondOpinion()) return take(files.length);
  if (!dialog.open) closeDialogs();
  showFirst();
  if (!dialog.open) openDialog(dialog.id);
  element("take-labels").focus();
}

async function showFirst() {
  const [first] = waiting;
  const own = (asked += 1);
  dialog.classList.toggle("previewing", Boolean(first));
  element("do-import-labels").hidden = Boolean(first);
  element("take-labels").hidden = element("open-as-recording").hidden = !first;
  element("skip-labels").hidden = element("take-all-labels").hidden = waiting.length < 2;
  write(element("take-all-labels"), `Take all ${waiting.length} files`);
  write(element("import-file"), first?.file.name ?? "");
  if (!first) return show(NOTHING);
  dialog.ariaBusy = "true";
  const path = `recordings/${first.owner}/labels/preview`;
  const shown = await ask(path, first.file, queryFor(first)).catch((error) => {
    ignoreServerError(error);
    return { ...NOTHING, problem: error.message };
  });
  if (own === asked) show(shown);
}

function show(shown) {
  const { lines, rows, plot, spans, count, problem, recording = "" } = shown;
  const question = shown.kind === "either" ? [remark(EITHER, "offer")] : [];
  element("import-remarks").replaceChildren(...question, ...remarksOn(shown));
  showObservations(shown.observations);
  showExtras(element("import-extras"), shown, extras, showFirst);
  showRoutes(shown.routes, waiting[0]?.owner);
  element("import-lines").replaceChildren(...lineRows(lines));
  element("import-table").replaceChildren(table(HEADS, rows));
  element("import-plot").replaceChildren(...(plot ? lanes(plot, spans) : []));
  const some = count > rows.length ? `The first ${rows.length} of ` : "";
  write(element("import-table-hint"), some + counted(count, "row"));
  write(element("import-plot-hint"), recording && `All of ${recording}`);
  element("take-labels").disabled = Boolean(problem);
  dialog.ariaBusy = "false";
}

function advance(count) {
  const left = waiting.splice(0, count);
  here.checked = false;
  if (waiting.length) showFirst();
  else closeDialogs();
  return left;
}

async function take(count) {
  const queries = waiting.map((each, place) => queryFor(each, options, here.checked && !place));
  for (const [place, { file, owner }] of advance(count).entries()) {
    try {
      const url = address(`recordings/${owner}/labels`, queries[place]);
      const { remarks } = await send(file, url, file.name);
      toast(`${file.name}: ${remarks.join(" ")}`);
      await sync();
      const given = state.regions.filter((region) => !isProposed(region) && !isSpare(region) && region.label);
      if (!given.some((region) => region.label === state.label)) chooseLabel(given[0]?.label);
    } catch (error) {
      report(file, error);
    }
  }
}

// No choice outlives the window, where it would act unseen on the next file.
onToggle(dialog, (isOpen) => {
  if (isOpen) return;
  waiting = [];
  extras = usualExtras();
  here.checked = false;
  chooseImport(USUAL.status, USUAL.unit);
  for (const [name, value] of Object.entries(USUAL))
    window.dash_clientside.set_props(`import-${name}`, { value });
});
element("import-routes").after(hereChoice, observationChoice);
element("open-as-recording").addEventListener("click", () => openAsRecording(advance(1)[0].file));
element("take-labels").addEventListener("click", () => take(1));
element("take-all-labels").addEventListener("click", () => take(waiting.length));
element("skip-labels").addEventListener("click", () => advance(1));

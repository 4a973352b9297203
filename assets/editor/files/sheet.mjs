// The windows that show a study's sheet, and all of a folder's label files, before they are taken.
import { closeDialogs, openDialog, toast } from "../page/dialogs.mjs";
import { counted, create, element, write } from "../page/page.mjs";
import { showExtras, usualExtras } from "./extras.mjs";
import { ask, remark, remarksOn, table } from "./preview.mjs";
import { ignoreServerError } from "../server/server.mjs";
import { state } from "../model/state.mjs";
import { sync } from "../server/sync.mjs";

const ROLES = {
  file: "File",
  folder: "Folder",
  label: "Label",
  count: "Count",
  start: "Start",
  end: "End",
  duration: "Duration",
  attribute: "Attribute",
  unused: "Unused",
};
const SHARED_ROLES = ["folder", "attribute", "unused"];
const BATCH_HEADS = ["Label file", "Recording", "Rows", "Labels"];

const someOf = (shown, count, noun) =>
  (count > shown.length ? `The first ${shown.length} of ` : "") + counted(count, noun);

function showList(id, lines = [], count, noun) {
  element(id).replaceChildren(...lines.map((line) => create("div", {}, line)));
  write(element(`${id}-hint`), count ? someOf(lines, count, noun) : "");
}

/**
 * Opens the window `name` on what `path` would do, and settles once it is closed. `more()` gives
 * the choices besides its status and unit, and `show(reply, refresh)` fills its panes.
 */
function review(name, path, more, show) {
  const [dialog, take] = [element(`${name}-dialog`), element(`take-${name}`)];
  const [status, unit] = [element(`${name}-status`), element(`${name}-unit`)];
  const choices = () => JSON.stringify({ status: status.value, unit: unit.value, ...more() });
  let asked = 0;
  let taking = null;

  function tell({ summary, problem, warnings = [] }) {
    const lead = summary && !problem ? [remark(summary, "offer")] : [];
    element(`${name}-remarks`).replaceChildren(...lead, ...remarksOn({ problem, warnings }));
  }

  async function request(address) {
    [dialog.ariaBusy, take.disabled] = ["true", true];
    return ask(address, choices(), { author: state.author }).catch((error) => {
      ignoreServerError(error);
      return { problem: error.message };
    });
  }

  async function refresh() {
    const own = (asked += 1);
    const shown = await request(`${path}/preview`);
    if (own !== asked) return;
    tell(shown);
    if (shown.rows) show(shown, refresh);
    [dialog.ariaBusy, take.disabled] = ["false", Boolean(shown.problem)];
    if (own === 1) take.focus();
  }

  async function accept() {
    const reply = await request(path);
    [dialog.ariaBusy, take.disabled] = ["false", false];
    if (reply.problem && dialog.open) return tell(reply);
    closeDialogs();
    toast(reply.problem ?? reply.summary, { problem: Boolean(reply.problem) });
    sync();
  }

  [status.value, unit.value] = ["weak", ""];
  status.onchange = unit.onchange = refresh;
  take.onclick = () => (taking = accept());
  for (const part of dialog.querySelectorAll(".pane-body, .remarks")) part.replaceChildren();
  closeDialogs();
  openDialog(dialog.id);
  refresh();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      if (dialog.open) return; // the news of its last closing
      asked += 1;
      resolve(taking);
    };
  });
}

export function reviewSheet(drop, number) {
  const roles = new Map();

  function head(name, role, place, refresh) {
    const listed = Object.entries(ROLES).map(([value, text]) => new Option(text, value));
    const about = { id: `sheet-role-${place}`, ariaLabel: `Role of ${name}` };
    const select = create("select", about, ...listed);
    select.value = role;
    select.onchange = () => {
      for (const [other, own] of roles)
        if (own === select.value && !SHARED_ROLES.includes(own)) roles.set(other, "attribute");
      roles.set(name, select.value);
      refresh();
    };
    const title = create("span", { className: "name", title: name }, name);
    return create("div", { className: "column" }, title, select);
  }

  function show(shown, refresh) {
    const focused = document.activeElement.id;
    const heads = shown.names.map((name, place) => head(name, shown.roles[place], place, refresh));
    element("sheet-table").replaceChildren(table(heads, shown.rows, shown.roles));
    if (focused.startsWith("sheet-role-")) element(focused).focus();
    const rows = someOf(shown.rows, shown.rowCount, "row");
    write(element("sheet-table-hint"), `${rows}. An attribute is kept, to filter by and export.`);
    showList("sheet-rows", shown.unpairedRows, shown.unpairedRowCount, "row");
    showList("sheet-files", shown.unpairedFiles, shown.unpairedFileCount, "recording");
    element("sheet-choices").hidden = !shown.roles.includes("start");
    write(element("sheet-file"), shown.path);
  }

  element("sheet-choices").hidden = true;
  const more = () => ({ roles: Object.fromEntries(roles) });
  return review("sheet", `drops/${drop}/sheets/${number}`, more, show);
}

export function reviewLabelFiles(drop) {
  const extras = usualExtras();
  const more = () => ({ window: state.window, author: state.author, ...extras });
  element("batch-extras").replaceChildren();
  return review("batch", `drops/${drop}/labels`, more, (shown, refresh) => {
    showExtras(element("batch-extras"), shown, extras, refresh);
    element("batch-table").replaceChildren(table(BATCH_HEADS, shown.rows));
    write(element("batch-table-hint"), someOf(shown.rows, shown.rowCount, "pair"));
    showList("batch-notes", shown.remarks, shown.remarkCount, "remark");
  });
}

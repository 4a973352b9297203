// A study's page: its table, the search in it, and what is done to the selected rows.
import { on, oneAtATime } from "../model/events.mjs";
import { state, studyRoute } from "../model/state.mjs";
import { toast } from "../page/dialogs.mjs";
import { actionButton, counted, create, element, goTo, write } from "../page/page.mjs";
import { getNews, ignoreServerError, post } from "../server/server.mjs";
import { columns } from "./columns.mjs";

const LEAST_PAUSE_MILLISECONDS = 400;
const PAUSE_TIMES = 4; // the last load's time: a large table must not keep the server from searching
const ASKS = { "search for": "A label", assign: "A name, or several to split evenly" };
const TOLD = {
  "search for": (count, text) => `Searching ${count} for “${text}”.`,
  assign: (count, text) => (text ? `Assigned ${count}.` : `Nobody has those ${count} now.`),
  delete: (count) => `Deleted ${count}.`,
};

const action = element("study-action");
const search = create("input", { type: "search", placeholder: "Search", ariaLabel: "Search" });
const detail = create("input", { type: "text", id: "study-detail", autocomplete: "off" });
const suggestions = create("datalist", { id: "study-suggestions" });
let grid = null;
let shown = { rows: [], labels: [] };
let [shape, timer, notBefore] = ["", null, 0];

const isOnStudyPage = () => Boolean(state.studyPage);

const load = oneAtATime(async () => {
  const [{ studyPage }, began] = [state, performance.now()];
  if (!studyPage || !grid) return;
  const reply = await getNews(`studies/${studyPage}/table`);
  if (studyPage !== state.studyPage) return;
  show(reply);
  const now = performance.now();
  notBefore = now + Math.max(LEAST_PAUSE_MILLISECONDS, PAUSE_TIMES * (now - began));
  if (reply.isPartial) refresh();
});

function refresh() {
  timer ??= setTimeout(() => {
    timer = null;
    load().catch(ignoreServerError);
  }, notBefore - performance.now());
}

function show(reply) {
  const { rows, left, waiting } = (shown = reply);
  const attributes = [...new Set(rows.flatMap((row) => Object.keys(row.attributes)))];
  const hasAssignees = rows.some((row) => row.assignee);
  const next = JSON.stringify([attributes, hasAssignees, state.isShared]);
  if (next !== shape) grid.setGridOption("columnDefs", columns(attributes, hasAssignees));
  shape = next;
  grid.setGridOption("rowData", rows);
  action.querySelector("[value=assign]").hidden = !state.isShared && !hasAssignees;
  const searching = waiting ? `Searching, with ${waiting.toLocaleString("en")} to go.` : left;
  const held = reply.isSampling ? " A sample is open, so searches wait." : "";
  write(element("study-left"), `${counted(rows.length, "recording")}. ${searching}${held}`);
  element("stop-searching").hidden = !waiting;
  element("study-table").ariaBusy = Boolean(waiting || reply.isPartial);
}

function showActing() {
  const [{ length }, asks] = [grid.getSelectedRows(), ASKS[action.value]];
  element("study-acting").hidden = !length;
  write(element("chosen-count"), `${length.toLocaleString("en")} selected`);
  Object.assign(detail, { hidden: !asks, placeholder: asks ?? "", ariaLabel: asks ?? "" });
  const people = [state.author, ...shown.rows.flatMap((row) => [row.assignee, ...row.openBy])];
  const known = action.value === "assign" ? people : shown.labels.map(({ name }) => name);
  suggestions.replaceChildren(...[...new Set(known)].filter(Boolean).map((text) => new Option(text)));
}

async function act(what, recordings, text = "") {
  try {
    await post(studyRoute("actions"), { what, recordings, text });
    const undo = what === "delete" ? actionButton("Undo", () => act("restore", recordings)) : null;
    const told = TOLD[what]?.(counted(recordings.length, "recording"), text);
    if (told) toast(told, { action: undo });
    grid.deselectAll();
    await load();
  } catch (error) {
    ignoreServerError(error);
    toast(error.message, { problem: true });
  }
}

const ids = (rows) => rows.map(({ id }) => id);
const apply = () => act(action.value, ids(grid.getSelectedRows()), detail.value.trim());

element("study-search").append(search);
action.after(detail, suggestions);
detail.setAttribute("list", suggestions.id);
detail.addEventListener("keydown", ({ key }) => key === "Enter" && apply());
element("study-apply").addEventListener("click", apply);
element("stop-searching").addEventListener("click", () =>
  act("stop", ids(shown.rows.filter((row) => row.isWaiting))),
);
action.addEventListener("change", () => {
  detail.value = "";
  showActing();
});
search.addEventListener("input", () => grid?.setGridOption("quickFilterText", search.value));
on("library reconnected", () => isOnStudyPage() && refresh());
on("status", () => {
  if (!isOnStudyPage() || !state.study) return;
  write(element("study-title"), state.study.name);
  document.title = `${state.study.name} · Extract Labeler`;
});

let last = null; // the study that the table holds, whose search and filters stay while it is left

on("screen", () => {
  if (!isOnStudyPage() || !grid) return;
  if (last !== state.studyPage) {
    search.value = "";
    grid.updateGridOptions({ rowData: [], quickFilterText: "" });
    grid.setFilterModel(null);
  }
  [last, element("study-table").ariaBusy] = [state.studyPage, true];
  load().catch(ignoreServerError);
});

window.dash_ag_grid.getApiAsync("study-table").then((api) => {
  [grid, last] = [api, state.studyPage];
  grid.addEventListener("selectionChanged", showActing);
  // A row that the search hides must not be acted on unseen.
  grid.addEventListener("filterChanged", () => {
    const hidden = grid.getSelectedNodes().filter((node) => !node.displayed);
    grid.setNodesSelected({ nodes: hidden, newValue: false });
  });
  grid.addEventListener("rowDoubleClicked", ({ data }) => goTo(data.id));
  grid.addEventListener("cellKeyDown", ({ data, event }) => event.key === "Enter" && goTo(data.id));
  load().catch(ignoreServerError);
});

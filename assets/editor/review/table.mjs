// The region table's rows, and what is clicked or typed in it.
import { columns } from "./columns.mjs";
import { toast } from "../page/dialogs.mjs";
import { on, onFrame, onPause } from "../model/events.mjs";
import { compare, list, listed } from "../model/queue.mjs";
import { commit } from "../model/outbox.mjs";
import { element } from "../page/page.mjs";
import { isWeak } from "../model/regions.mjs";
import { annotate, relabel } from "./review.mjs";
import { offerUnits, typedEdge, typedSample } from "./times.mjs";
import { setEdge } from "../signal/shaping.mjs";
import { selected, state, update } from "../model/state.mjs";
import { show, startOver } from "./stepping.mjs";

let grid = null;
let rows = [];
let shape = "";
let markedId = null;

export function sortBy(key) {
  grid?.applyColumnState({ state: [{ colId: key, sort: "asc" }], defaultState: { sort: null } });
}

export function editNote() {
  if (["doubts", "disagreements"].includes(state.listing)) list("instances");
  fill();
  const row = grid?.getRowNode(state.selectedId);
  if (row) grid.startEditingCell({ rowIndex: row.rowIndex, colKey: "note" });
}

function fill() {
  if (!grid) return;
  const nextRows = state.order.chosen ? listed() : listed().toSorted(compare);
  const columnDefs = columns(nextRows);
  const nextShape = JSON.stringify([columnDefs, state.labels]);
  if (nextShape !== shape) grid.setGridOption("columnDefs", columnDefs);
  offerUnits();
  if (nextRows.length !== rows.length || nextRows.some((row, place) => row !== rows[place])) {
    grid.setGridOption("rowData", (rows = nextRows));
  }
  if (state.listing === "weak" || nextShape !== shape) grid.refreshCells({ force: true });
  shape = nextShape;
  if (markedId !== state.selectedId) markSelected();
  element("region-table").ariaBusy = false;
}

/** The grid's own selection goes round through Dash, and a quick change comes back stale. */
function markSelected() {
  const row = grid.getRowNode(state.selectedId);
  for (const id of new Set([markedId, state.selectedId])) {
    const changed = grid.getRowNode(id);
    changed?.updateData(changed.data);
  }
  markedId = row ? state.selectedId : null;
  if (row) grid.ensureNodeVisible(row);
}

function followSelection() {
  if (!grid) return;
  const isWeakSelected = Boolean(selected() && isWeak(selected()));
  if (isWeakSelected && state.listing === "instances") list("weak");
  if (!isWeakSelected && state.listing === "weak") list("instances");
  markSelected();
}

/** The grid tells of a click on a timer, so a quick key would go to the region before. */
function showClicked({ target }) {
  const row = grid.getRowNode(target.closest("[row-id]")?.getAttribute("row-id"));
  if (row) show(state.byId.get(row.id) ?? row.data);
}

async function takeTyped({ data, column, newValue }) {
  const [region, key, text] = [
    state.byId.get(data.id) ?? data,
    column.getId(),
    `${newValue ?? ""}`,
  ];
  if (key === "label") {
    relabel(
      state.labels.findIndex((label) => label.name === text),
      region,
    );
  } else if (key === "note") {
    annotate("write a note", region, { note: text.trim() });
  } else if (key === "expected") {
    const expected = text.trim() ? Number(text) : null;
    if (expected === null || Number.isInteger(expected)) {
      commit("count a span", [[region, { ...region, expected }]]);
    } else {
      toast("The count must be a whole number.", { problem: true });
    }
  } else if (column.getColDef().context) {
    column.getColDef().context.take(region, text);
  } else if (text !== typedEdge(region, key)) {
    setEdge(region, key, await typedSample(text));
  }
}

function takeOrder() {
  const sorted = grid.getColumnState().find((column) => column.sort);
  const order = { key: sorted?.colId ?? "start", descending: sorted?.sort === "desc" };
  const rank = sorted && grid.getColumn(sorted.colId).getColDef().context?.rank;
  update({ order: { ...order, rank, chosen: Boolean(sorted) } });
  element("do-order").setAttribute("aria-pressed", state.order.key === "confidence");
  if (state.order.key === "confidence" && state.listing === "instances") startOver();
}

// Thousands of rows take a few frames, so an edit's answer is let in first.
onPause("regions recording saving", 20, () => (state.unsent || !state.waiting.length) && fill());
on("listing", fill);
on(
  "plotted",
  (key) => grid?.getColumn(`measured:${key}`) && grid.ensureColumnVisible(`measured:${key}`),
);
onFrame("measured", () => {
  fill();
  grid?.refreshCells({ force: true });
  if (state.order.rank) grid.refreshClientSideRowModel("sort");
});
on("regions", () => grid && (element("region-table").ariaBusy = true));
onFrame("selection", followSelection);

window.dash_ag_grid.getApiAsync("region-table").then((api) => {
  grid = api;
  grid.setGridOption("rowClassRules", { selected: ({ data }) => data.id === state.selectedId });
  element("region-table").addEventListener("click", showClicked);
  grid.addEventListener("cellEditingStopped", ({ column }) => {
    if (column.getId() === "note") element("regions").focus();
  });
  grid.addEventListener("sortChanged", takeOrder);
  grid.addEventListener("cellEditRequest", (event) =>
    takeTyped(event).catch((error) => toast(error.message, { problem: true })),
  );
  fill();
});

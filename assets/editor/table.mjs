// The region table's rows, and what is clicked or typed in it.
import { columns } from "./columns.mjs";
import { toast } from "./dialogs.mjs";
import { on, onFrame, onPause } from "./events.mjs";
import { commit, outbox } from "./outbox.mjs";
import { element } from "./page.mjs";
import { isKept, isWeak } from "./regions.mjs";
import { relabel, show, startOver } from "./review.mjs";
import { getJson } from "./server.mjs";
import { setEdge } from "./shaping.mjs";
import { route, selected, state } from "./state.mjs";

let grid = null;
let listsWeak = false;
let shape = "";
let markedId = null;

export function sortBy(key) {
  grid?.applyColumnState({ state: [{ colId: key, sort: "asc" }], defaultState: { sort: null } });
}

export function listWeak(wanted = !listsWeak) {
  listsWeak = wanted;
  fill();
}

function fill() {
  if (!grid) return;
  const weak = state.regions.filter(isWeak);
  listsWeak &&= weak.length > 0;
  element("do-list-weak").hidden = !weak.length;
  element("do-list-weak").setAttribute("aria-pressed", listsWeak);
  const columnDefs = columns(listsWeak);
  const nextShape = JSON.stringify([columnDefs, state.labels]);
  if (nextShape !== shape) grid.setGridOption("columnDefs", columnDefs);
  grid.setGridOption("rowData", listsWeak ? weak : state.regions.filter(isKept));
  if (listsWeak || nextShape !== shape) grid.refreshCells({ force: true });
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
  if (isWeakSelected !== listsWeak) listWeak(isWeakSelected);
  markSelected();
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
  } else if (key === "expected") {
    const expected = text.trim() ? Number(text) : null;
    if (expected === null || Number.isInteger(expected)) {
      commit("count a span", [[region, { ...region, expected }]]);
    } else {
      toast("The count must be a whole number.", { problem: true });
    }
  } else if (key.endsWith("Time")) {
    const { sample } = await getJson(route("sample"), { time: text });
    setEdge(region, key.replace("Time", ""), sample);
  } else {
    setEdge(region, key, text.trim() ? Number(text) : NaN);
  }
}

function takeOrder() {
  const sorted = grid.getColumnState().find((column) => column.sort);
  state.order = { key: sorted?.colId ?? "start", descending: sorted?.sort === "desc" };
  element("do-order").setAttribute("aria-pressed", state.order.key === "confidence");
  if (state.order.key === "confidence") startOver();
}

// Thousands of rows take a few frames, so an edit's answer is let in first.
onPause("regions recording saving", 20, () => (outbox.problem || !outbox.edits.length) && fill());
on("regions", () => grid && (element("region-table").ariaBusy = true));
onFrame("selection", followSelection);

window.dash_ag_grid.getApiAsync("region-table").then((api) => {
  grid = api;
  grid.setGridOption("rowClassRules", { selected: ({ data }) => data.id === state.selectedId });
  grid.addEventListener("cellClicked", ({ data }) => show(state.byId.get(data.id)));
  grid.addEventListener("sortChanged", takeOrder);
  grid.addEventListener("cellEditRequest", (event) =>
    takeTyped(event).catch((error) => toast(error.message, { problem: true })),
  );
  fill();
});

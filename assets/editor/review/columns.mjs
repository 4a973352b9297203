// The region table's columns.
import { SORT_VALUES, isKept, isMark, isWeak } from "../model/regions.mjs";
import { labelOf, state } from "../model/state.mjs";
import { quantities, valueOf, valueText } from "../measuring/measured.mjs";
import { attributeColumns } from "./attributes.mjs";
import { edgeText, edgeTooltip, lengthText, typedEdge } from "./times.mjs";

const sortable = (key, headerName, more) => ({
  colId: key,
  headerName,
  valueGetter: ({ data }) => SORT_VALUES[key](data),
  cellDataType: false,
  flex: 1,
  minWidth: 70,
  ...more,
});

const CONFIDENCE = {
  minWidth: 104,
  valueFormatter: ({ value }) => (value ? value.toFixed(3) : ""),
};
const isOwn = ({ data }) => isKept(data) || isWeak(data);
const TYPED = { editable: isOwn, cellDataType: false, cellClass: "typed ag-right-aligned-cell" };

const span = (properties, ...children) =>
  window.React.createElement("span", properties, ...children);

function labelCell({ data, value }) {
  const style = { background: labelOf(data.label)?.colour };
  return span({}, span({ className: "swatch", style }), value);
}

const statusCell = ({ value }) => span({ className: `status ${value}` }, value);

const noteCell = ({ data, value }) =>
  span({}, data.unsure ? span({ className: "status unsure" }, "unsure") : null, value);

const ruler = new OffscreenCanvas(1, 1).getContext("2d");
ruler.font = "12.5px system-ui, sans-serif";

/** Rounded up, so that the columns stay as they are from one edit to the next. */
const textWidth = (text) => 8 * Math.ceil(ruler.measureText(text.replace(/\d/g, "0")).width / 8);

/** Those that some row has. The duration is there already, as the length. */
function measuredColumns(rows) {
  const isUsed = ({ key, title }) =>
    title !== "Duration" && rows.some((row) => valueOf(key, row) !== null);
  return quantities()
    .filter(isUsed)
    .map(({ key, title, unit }) => ({
      ...sortable(`measured:${key}`, title, { type: "rightAligned", headerTooltip: title }),
      minWidth: 24 + textWidth(title.padEnd(8, "0")),
      valueGetter: ({ data }) => valueOf(key, data),
      valueFormatter: ({ value }) => valueText(value, unit === "s" ? unit : ""),
      context: { rank: (region) => valueOf(key, region) ?? -Infinity },
    }));
}

export function columns(rows) {
  const listsWeak = state.listing === "weak";
  const hasReasons = ["doubts", "disagreements"].includes(state.listing);
  const number = { type: "rightAligned" };
  const latest = state.regions.findLast((region) => region.endTime) ?? state.regions.at(-1);
  const timeWidth = 20 + textWidth(latest ? edgeText(latest, "start") : "");
  const arePoints = rows.length > 0 && rows.every(isMark);
  const edge = (key, headerName, hide) =>
    sortable(key, headerName, {
      ...{ ...number, ...TYPED, minWidth: Math.max(76, timeWidth), hide },
      equals: () => false, // its time comes after its sample
      valueFormatter: ({ data }) => edgeText(data, key),
      tooltipValueGetter: ({ data }) => edgeTooltip(data, key),
      cellEditorParams: ({ data }) => ({ value: typedEdge(data, key) }),
    });
  const length = { ...number, hide: arePoints, valueFormatter: ({ data }) => lengthText(data) };
  const measured = measuredColumns(rows);
  const status = { cellRenderer: statusCell, pinned: measured.length ? "right" : null, width: 96 };
  const choice = {
    editable: state.labels.length > 1 && isOwn,
    cellEditor: "agSelectCellEditor",
    cellEditorParams: { values: state.labels.map((label) => label.name) },
  };
  const count = { field: "expected", headerName: "About how many", sortable: false, flex: 1.5 };
  return [
    sortable("label", "Label", { cellRenderer: labelCell, flex: 1.3, minWidth: 84, ...choice }),
    edge("start", "Start", false),
    edge("end", "End", arePoints),
    sortable("length", "Length", length),
    ...attributeColumns(),
    ...measured,
    sortable("confidence", "Confidence", { ...number, ...CONFIDENCE, hide: listsWeak }),
    { ...count, ...number, ...TYPED, editable: ({ data }) => !isMark(data), hide: !listsWeak },
    sortable("status", "Status", { ...status, minWidth: listsWeak ? 120 : 96 }),
    { field: "why", headerName: "Why", sortable: false, flex: 2, minWidth: 210, hide: !hasReasons },
    {
      ...{ colId: "note", headerName: "Note", sortable: false, flex: 1.5, minWidth: 70 },
      ...{ editable: true, cellDataType: false, cellRenderer: noteCell, hide: hasReasons },
      ...{ field: "note", tooltipField: "note", equals: () => false }, // it shows the flag too
    },
  ];
}

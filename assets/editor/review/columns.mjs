// The region table's columns.
import { SORT_VALUES, clamp, isKept, isMark, isWeak } from "../model/regions.mjs";
import { labelOf, state } from "../model/state.mjs";

const sortable = (key, headerName, more) => ({
  colId: key,
  headerName,
  valueGetter: ({ data }) => SORT_VALUES[key](data),
  cellDataType: false,
  flex: 1,
  minWidth: 70,
  ...more,
});

const WIDE_TIME = 150; // pixels: two such columns leave no room for the length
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

/** A numeric time as the axis shows it, to one sample. The tooltip and the export have it whole. */
function shortTime(text = "") {
  const { timeline, samples } = state.signal ?? {};
  if (!timeline?.numeric || !text) return text;
  const { numeric, origin, seconds } = timeline;
  const digits = clamp(Math.ceil(Math.log10(samples / seconds.at(-1)) - 0.01), 0, 9);
  const time = (Number(text) - numeric.first) * numeric.tick + (origin?.seconds ?? 0);
  return `${time.toFixed(digits)} s`;
}

export function columns() {
  const listsWeak = state.listing === "weak";
  const hasReasons = ["doubts", "disagreements"].includes(state.listing);
  const number = { type: "rightAligned" };
  const latest = state.regions.findLast((region) => region.endTime);
  const timeWidth = 20 + textWidth(shortTime(latest?.endTime));
  const time = (field, headerName) => ({
    ...{
      field,
      headerName,
      sortable: false,
      flex: 1,
      minWidth: Math.max(84, timeWidth),
      ...number,
      ...TYPED,
    },
    valueFormatter: ({ value }) => shortTime(value),
    tooltipField: field,
    hide: !state.signal?.timeline || (hasReasons && field === "endTime"),
  });
  const choice = {
    editable: state.labels.length > 1 && isOwn,
    cellEditor: "agSelectCellEditor",
    cellEditorParams: { values: state.labels.map((label) => label.name) },
  };
  const count = { field: "expected", headerName: "About how many", sortable: false, flex: 1.5 };
  return [
    sortable("label", "Label", { cellRenderer: labelCell, flex: 1.3, minWidth: 84, ...choice }),
    sortable("start", "Start", { ...number, ...TYPED }),
    sortable("end", "End", { ...number, ...TYPED }),
    time("startTime", "Start time"),
    time("endTime", "End time"),
    sortable("length", "Length", { ...number, hide: timeWidth > WIDE_TIME }),
    sortable("confidence", "Confidence", { ...number, ...CONFIDENCE, hide: listsWeak }),
    { ...count, ...number, ...TYPED, editable: ({ data }) => !isMark(data), hide: !listsWeak },
    sortable("status", "Status", { cellRenderer: statusCell, minWidth: listsWeak ? 120 : 96 }),
    { field: "why", headerName: "Why", sortable: false, flex: 2, minWidth: 210, hide: !hasReasons },
    {
      ...{ colId: "note", headerName: "Note", sortable: false, flex: 1.5, minWidth: 70 },
      ...{ editable: true, cellDataType: false, cellRenderer: noteCell, hide: hasReasons },
      ...{ field: "note", tooltipField: "note", equals: () => false }, // it shows the flag too
    },
  ];
}

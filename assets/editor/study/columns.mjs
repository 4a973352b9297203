// The columns of a study's table.
import { state } from "../model/state.mjs";

const make = (tag, properties, ...children) =>
  window.React.createElement(tag, properties, ...children);

const nameCell = ({ data }) => make("a", { href: `/recordings/${data.id}` }, data.name);

/** Each run of one letter in the digest's strip is a bar. */
function stripCell({ value }) {
  const bars = [...value.matchAll(/Aa*|Pp*|a+|p+|r+/g)].map(({ 0: run, index }) =>
    make("rect", { key: index, className: run[0].toLowerCase(), x: index, width: run.length - 0.4, height: 1 }),
  );
  const box = { viewBox: `0 0 ${value.length || 1} 1`, preserveAspectRatio: "none" };
  return make("svg", { className: "strip", "aria-hidden": true, ...box }, bars);
}

function needCell({ data }) {
  const text = data.isWaiting ? "Searching…" : data.need;
  const kind = data.isUrgent && !data.isWaiting ? "urgent" : "caption";
  return make("span", { className: kind }, text, data.isApart ? " (kept out of learning)" : "");
}

const foundText = ({ data }) => (data.expected ? `${data.found} of ~${data.expected}` : data.found);

const whoText = ({ data: { assignee, openBy } }) =>
  [...new Set([...openBy, assignee])]
    .filter(Boolean)
    .map((name) => (openBy.includes(name) ? `${name} (open)` : name))
    .join(", ");

const byName = new Intl.Collator("en", { numeric: true }).compare;
const text = (headerName, more) => ({ headerName, comparator: byName, flex: 1, minWidth: 90, ...more });
const number = { filter: "agNumberColumnFilter", getQuickFilterText: () => "" };

/** `attributes` are the names of the sheet's other columns. */
export const columns = (attributes, hasAssignees) => [
  text("Recording", { field: "name", cellRenderer: nameCell, tooltipField: "name", flex: 2.2, initialSort: "asc" }),
  ...attributes.map((name) =>
    text(name, { colId: `attribute ${name}`, valueGetter: ({ data }) => data.attributes[name] ?? "" }),
  ),
  text("Labels", { field: "labels", tooltipField: "labels", flex: 1.3 }),
  { headerName: "Found", field: "found", valueFormatter: foundText, width: 100, ...number, equals: () => false },
  {
    ...{ headerName: "Reviewed", colId: "reviewed", width: 110, ...number },
    valueGetter: ({ data }) => Math.floor(100 * data.reviewed),
    valueFormatter: ({ value }) => `${value}%`,
  },
  {
    ...{ headerName: "Regions", field: "strip", cellRenderer: stripCell, width: 150 },
    ...{ sortable: false, filter: false, getQuickFilterText: () => "" },
  },
  text("Needs", {
    ...{ field: "need", cellRenderer: needCell, tooltipField: "need", flex: 3.6, equals: () => false },
    comparator: (_a, _b, first, second) => first.data.place - second.data.place,
  }),
  text("Who", { colId: "who", valueGetter: whoText, hide: !state.isShared && !hasAssignees, minWidth: 120 }),
];

// The table's column for each attribute, whose header filters the rows.
import { emit, on } from "../model/events.mjs";
import { wantedValues } from "../model/filters.mjs";
import { list } from "../model/queue.mjs";
import { isKept } from "../model/regions.mjs";
import { labelOf, state } from "../model/state.mjs";
import { setValue } from "./review.mjs";

const ANY = "any";
const make = (...parts) => window.React.createElement(...parts);

function filter(name, choice) {
  if (choice === ANY) wantedValues.delete(name);
  else wantedValues.set(name, JSON.parse(choice));
  list(wantedValues.size ? "filtered" : "instances");
  emit("listing");
}

function Header({ name, values }) {
  const [, redraw] = window.React.useState();
  const option = (value, text) => make("option", { key: value, value }, text);
  const properties = {
    "aria-label": `Filter by ${name}`,
    className: wantedValues.has(name) ? "filter set" : "filter",
    value: wantedValues.has(name) ? JSON.stringify(wantedValues.get(name)) : ANY,
    onChange: ({ target }) => {
      filter(name, target.value);
      redraw({});
    },
  };
  const some = [...values, ""].map((own) =>
    option(JSON.stringify(own), `${name}: ${own || "none"}`),
  );
  return make("select", properties, option(ANY, name), ...some);
}

const valuesIn = (label, name) => new Map(Object.entries(labelOf(label)?.fields ?? {})).get(name);

export function attributeColumns() {
  const names = new Set(state.labels.flatMap((label) => Object.keys(label.fields)));
  return [...names].map((name) => ({
    colId: `attribute:${name}`,
    headerName: name,
    headerComponent: Header,
    headerComponentParams: {
      name,
      values: [...new Set(state.labels.flatMap(({ id }) => valuesIn(id, name) ?? []))],
      isFiltered: state.listing === "filtered", // so that the header is drawn again
    },
    valueGetter: ({ data }) => data.attributes?.[name] ?? "",
    editable: ({ data }) => isKept(data) && Boolean(valuesIn(data.label, name)),
    cellEditor: "agSelectCellEditor",
    cellEditorParams: ({ data }) => ({ values: ["", ...valuesIn(data.label, name)] }),
    context: { take: (region, value) => setValue(region, name, value) },
    ...{ cellDataType: false, sortable: false, flex: 1, minWidth: 104 },
  }));
}

on("listing recording", () => state.listing !== "filtered" && wantedValues.clear());
